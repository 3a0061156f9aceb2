#include "core/counters.hpp"

#include <algorithm>

namespace weft::detail {

void Counters::add(const std::string& name, double value) {
  double& held = values_[name];
  held = name.starts_with("peak_") ? std::max(held, value) : held + value;
}

void Counters::combine(const Counters& other) {
  for (const auto& [name, value] : other.values_) {
    if (name.ends_with("_rounds")) {
      values_[name] = std::max(values_[name], value);
    } else {
      add(name, value);
    }
  }
}

double Counters::operator[](const std::string& name) const {
  const auto found = values_.find(name);
  return found == values_.end() ? 0 : found->second;
}

}  // namespace weft::detail
