#include "modelling/copying_advice.hpp"

#include <algorithm>
#include <map>
#include <vector>

#include <fmt/format.h>

namespace weft::detail {
namespace {

// Sums the containers that a save copies, by dotted field. An array's elements share their names.
class ContainerWeights final : public Inspector {
 public:
  struct Weight {
    std::size_t elements = 0;
    std::size_t bytes = 0;
    std::string_view instead;
  };

  std::map<std::string, Weight> by_field;

  bool wants_weights() const override { return true; }
  void weigh(std::size_t elements, std::size_t bytes, std::string_view instead) override {
    Weight& weight = by_field[paths_.back()];
    weight = {weight.elements + elements, weight.bytes + bytes, instead};
  }

  bool enter(std::string_view name, Kind /*kind*/, const std::type_info& /*type*/) override {
    const std::string& outer = paths_.back();
    paths_.push_back(fmt::format("{}{}{}", outer, outer.empty() || name.empty() ? "" : ".", name));
    return true;
  }
  void leave() override { paths_.pop_back(); }
  void whole(std::uint64_t /*bits*/, bool /*is_signed*/, std::size_t /*size*/) override {}
  void real(double /*value*/, std::size_t /*size*/) override {}
  void text(std::string_view /*value*/) override {}

 private:
  std::vector<std::string> paths_{""};
};

std::string size_with_unit(std::size_t bytes) {
  if (bytes < 1024) return fmt::format("{} bytes", bytes);
  const double kib = static_cast<double>(bytes) / 1024;
  return kib < 1024 ? fmt::format("{:.1f} KiB", kib) : fmt::format("{:.1f} MiB", kib / 1024);
}

}  // namespace

std::optional<std::string> copying_advice(const Value& state) {
  // Below this, copying a container costs no more than logging its changes.
  constexpr std::size_t least_bytes = 512;

  ContainerWeights weights;
  state.weft_inspect(weights);
  const auto largest = std::ranges::max_element(
      weights.by_field, {}, [](const auto& field) { return field.second.bytes; });
  if (largest == weights.by_field.end() || largest->second.bytes < least_bytes) return std::nullopt;
  const auto& [field, weight] = *largest;
  return fmt::format(
      "Each save of {} copies its field {} ({} element{}, {}). Make that a {}, which saves only "
      "what changes.",
      state.weft_type().name, field, weight.elements, weight.elements == 1 ? "" : "s",
      size_with_unit(weight.bytes), weight.instead);
}

}  // namespace weft::detail
