#pragma once

#include <cstdint>
#include <map>
#include <string>

namespace weft::detail {

// Named statistics of a partition or a run. A name that starts with "peak_" or ends in "_rounds" is
// combined across partitions by taking the greatest; all others are summed.
class Counters {
 public:
  // Adds to a statistic of one partition; one whose name starts with "peak_" is raised instead.
  void add(const std::string& name, double value);
  void count(const std::string& name, std::uint64_t value) {
    add(name, static_cast<double>(value));
  }
  // Takes in another partition's statistics.
  void combine(const Counters& other);

  // 0 for a name never added.
  double operator[](const std::string& name) const;
  const std::map<std::string, double>& all() const { return values_; }

 private:
  std::map<std::string, double> values_;
};

}  // namespace weft::detail
