#include "checkpoint/field_list.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include <fmt/format.h>

namespace weft::detail {
namespace {

std::pair<std::string_view, std::string_view> brackets_of(Kind kind) {
  switch (kind) {
    case Kind::record:
    case Kind::empty:
      return {"{", "}"};
    case Kind::array:
    case Kind::tuple:
    case Kind::bits:
      return {"(", ")"};
    case Kind::sequence:
      return {"[", "]"};
    case Kind::keyed:
      return {"sorted[", "]"};
    case Kind::optional:
      return {"optional(", ")"};
    case Kind::variant:
      return {"variant(", ")"};
    default:
      return {};
  }
}

class FieldLister final : public Inspector {
 public:
  bool wants_shape() const override { return true; }

  bool enter(std::string_view name, Kind kind, const std::type_info& type) override {
    const std::string label = name.empty() ? "" : fmt::format("{}: ", name);
    const auto again = std::find_if(open_.rbegin(), open_.rend(), [&](const Part& part) {
      return kind == Kind::record && *part.type == type;
    });
    if (again != open_.rend()) {
      add(fmt::format("{}^{}", label, again - open_.rbegin() + 1));
      return false;
    }
    open_.push_back({label, kind, &type, {}});
    return true;
  }
  void leave() override { add(close()); }
  void whole(std::uint64_t /*bits*/, bool is_signed, std::size_t size) override {
    add(fmt::format("{}{}", is_signed ? 'i' : 'u', 8 * size));
  }
  void real(double /*value*/, std::size_t size) override { add(fmt::format("f{}", 8 * size)); }
  void text(std::string_view /*value*/) override { add("text"); }

  // Ends the innermost open part, and returns its text.
  std::string close() {
    const auto [opening, closing] = brackets_of(open_.back().kind);
    std::string text = open_.back().label + std::string(opening);
    const char* separator = "";
    for (const auto& [inner, repeats] : open_.back().inner) {
      text.append(std::exchange(separator, ", ")).append(inner);
      if (repeats > 1) text += fmt::format(" x {}", repeats);
    }
    open_.pop_back();
    return text.append(closing);
  }

 private:
  struct Part {
    std::string label;
    Kind kind;
    const std::type_info* type;
    std::vector<std::pair<std::string, std::size_t>> inner;  // each member's text and count
  };

  void add(std::string text) {
    auto& inner = open_.back().inner;
    if (inner.empty() || inner.back().first != text) inner.emplace_back(std::move(text), 0);
    ++inner.back().second;
  }

  std::vector<Part> open_{{"", Kind::record, &typeid(void), {}}};
};

}  // namespace

std::string field_list_of(const Value& value) {
  FieldLister lister;
  value.weft_inspect(lister);
  return lister.close();
}

}  // namespace weft::detail
