#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>

namespace weft::detail {

// Named statistics of a partition or a run. When partitions' statistics are combined, amounts are
// summed and the greatest of each gauge is kept. An amount named "..._rounds" is combined like a
// gauge, since all partitions take part in the same rounds.
class Counters {
 public:
  // Adds to an amount.
  void add(const std::string& name, double value) { values_[name] += value; }
  void count(const std::string& name, std::uint64_t value) {
    add(name, static_cast<double>(value));
  }
  // Sets a gauge: a level such as a peak or a mean.
  void gauge(const std::string& name, double value);
  // Takes in another partition's statistics.
  void combine(const Counters& other);

  // 0 for a name never given.
  double operator[](const std::string& name) const;
  const std::map<std::string, double>& all() const { return values_; }

  void fields(auto& visit) {
    visit("values", values_);
    visit("gauges", gauges_);
  }

 private:
  std::map<std::string, double> values_;
  std::set<std::string> gauges_;
};

}  // namespace weft::detail
