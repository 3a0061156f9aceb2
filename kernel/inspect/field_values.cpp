#include "inspect/field_values.hpp"

#include <map>

#include <fmt/format.h>

#include "config/json_text.hpp"

namespace weft::detail {

void FieldValues::compare(const FieldValues& later, std::string_view what,
                          std::vector<std::string>& lines) const {
  const auto differ = [&](std::string_view path, std::string_view was, std::string_view is) {
    lines.push_back(
        fmt::format("{} {}: {}, then {}", what, excerpt(path), excerpt(was), excerpt(is)));
  };
  std::multimap<std::string_view, std::string_view> unmatched(later.values_.begin(),
                                                              later.values_.end());
  for (const auto& [path, value] : values_) {
    const auto match = unmatched.lower_bound(path);
    if (match == unmatched.end() || match->first != path) {
      differ(path, value, "absent");
      continue;
    }
    if (match->second != value) differ(path, value, match->second);
    unmatched.erase(match);
  }
  for (const auto& [path, value] : unmatched) differ(path, "absent", value);
}

bool FieldValues::enter(std::string_view name, Kind kind, const std::type_info& /*type*/) {
  std::string path(name);
  if (!open_.empty()) {
    Part& parent = open_.back();
    const std::size_t index = parent.parts++;
    const bool wraps = parent.kind == Kind::adaptor || parent.kind == Kind::optional ||
                       parent.kind == Kind::variant;
    path = parent.path;
    if (!wraps) path += name.empty() ? fmt::format("[{}]", index) : fmt::format(".{}", name);
  }
  open_.push_back({std::move(path), kind});
  return true;
}

void FieldValues::leave() {
  const Part& part = open_.back();
  if (part.kind == Kind::sequence || part.kind == Kind::keyed) {
    values_.emplace_back(part.path + ".size()", std::to_string(part.parts));
  }
  open_.pop_back();
}

void FieldValues::whole(std::uint64_t bits, bool is_signed, std::size_t /*size*/) {
  values_.emplace_back(open_.back().path, is_signed
                                              ? std::to_string(static_cast<std::int64_t>(bits))
                                              : std::to_string(bits));
}

void FieldValues::real(double value, std::size_t /*size*/) {
  values_.emplace_back(open_.back().path, fmt::format("{}", value));
}

void FieldValues::text(std::string_view value) {
  values_.emplace_back(open_.back().path, fmt::format("\"{}\"", value));
}

void FieldValues::list_json(const Json::Value& value, const std::string& path) {
  if (!value.isObject()) {
    values_.emplace_back(path, format_json_line(value));
    return;
  }
  for (const std::string& name : value.getMemberNames()) {
    list_json(value[name], path.empty() ? name : fmt::format("{}.{}", path, name));
  }
}

}  // namespace weft::detail
