#include "base/counters.hpp"

#include <algorithm>

namespace weft::detail {

void Counters::gauge(const std::string& name, double value) {
  gauges_.insert(name);
  values_[name] = value;
}

void Counters::combine(const Counters& other) {
  gauges_.insert(other.gauges_.begin(), other.gauges_.end());
  for (const auto& [name, value] : other.values_) {
    if (name.ends_with("_rounds") || gauges_.contains(name)) {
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
