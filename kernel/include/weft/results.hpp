#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include <weft/types.hpp>

namespace weft {

namespace detail {
class ResultTree;
}

// The model's part of the result. A dot in a key nests: "calls.blocked".
class Results {
 public:
  Results(detail::ResultTree& tree, Time end_time) : tree_(&tree), end_time_(end_time) {}

  // Sums over all objects. The sum is exact, then rounded once, so layout cannot change it.
  template <class Number>
  void add(std::string_view key, Number value);

  // Stores a bool, a number, text, or a std::vector of one of these. Setting a key twice, or one
  // that is also added to, is an error.
  template <class T>
  void set(std::string_view key, const T& value);

  // The results nested under `name`, which is taken whole, dots included.
  Results group(std::string_view name);

  // In Model::summarize: the number at `key`, if there is one.
  std::optional<double> number(std::string_view key) const;

  // The config's end_time, or the final time if the run drained.
  Time end_time() const { return end_time_; }

 private:
  detail::ResultTree* tree_;
  Time end_time_;
};

}  // namespace weft
