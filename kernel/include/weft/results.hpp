#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include <weft/detail/row_view.hpp>
#include <weft/types.hpp>

namespace weft {

class Histogram;
class Quantiles;
class Tally;
class TimeAverage;

namespace detail {
class ResultTree;

using Scalar = std::variant<bool, std::int64_t, std::uint64_t, double, std::string>;

// `value` as the alternative of Scalar that holds it.
template <class T>
auto widen(const T& value) {
  if constexpr (std::is_same_v<T, bool>) {
    return value;
  } else if constexpr (std::is_floating_point_v<T>) {
    return static_cast<double>(value);
  } else if constexpr (std::is_integral_v<T>) {
    return std::conditional_t<std::is_signed_v<T>, std::int64_t, std::uint64_t>{value};
  } else if constexpr (std::is_convertible_v<const T&, std::string_view>) {
    return std::string(std::string_view(value));
  } else {
    static_assert(sizeof(T) == 0,
                  "weft: set() takes a bool, a number, text, or a std::vector of one of these. "
                  "Give a Tally, a TimeAverage or a Histogram to add(), and Quantiles too.");
    return false;
  }
}
}  // namespace detail

// The model's part of the result. A dot in a key nests: "calls.blocked". Using one key in two ways
// is a RunError. In JSON, NaN is null and the infinities are "Infinity" and "-Infinity".
class Results {
 public:
  // For the kernel.
  Results(detail::ResultTree& tree, Time end_time) : Results(tree, end_time, end_time) {}
  Results(detail::ResultTree& tree, Time end_time, Time horizon,
          const detail::RowSink* rows = nullptr)
      : tree_(&tree), end_time_(end_time), horizon_(horizon), rows_(rows) {}

  // Sums over all objects. The sum is exact, then rounded once, so layout cannot change it. A sum
  // of integers stays an integer if it fits in 64 bits.
  template <class Number>
  void add(std::string_view key, Number value) {
    static_assert(std::is_arithmetic_v<Number>,
                  "weft: add() takes a number, a Tally, a TimeAverage or a Histogram. Use set() "
                  "for text and lists.");
    if constexpr (std::is_same_v<Number, bool>) {
      add_term(key, std::int64_t{value});
    } else if constexpr (std::is_arithmetic_v<Number>) {
      add_term(key, detail::widen(value));
    }
  }

  // Pools the samples of all objects, as {count, mean, variance, min, max}.
  void add(std::string_view key, const Tally& tally);
  // Averages over all objects and over time up to end_time(), as {mean, min, max}.
  void add(std::string_view key, const TimeAverage& average);
  // Sums histograms with the same bins, as {low, high, counts, below, above}.
  void add(std::string_view key, const Histogram& histogram);
  // Pools the samples of all objects, as {count, min, max, p50, p90, p95, p99, p999}. number()
  // finds any other percentile too, as in "wait.p75".
  void add(std::string_view key, const Quantiles& quantiles);

  // Stores a bool, a number, text, or a std::vector of one of these. Setting a key twice, or one
  // that is also added to, is an error.
  template <class T>
  void set(std::string_view key, const T& value) {
    store(key, {detail::Scalar(detail::widen(value))}, false);
  }
  template <class T>
  void set(std::string_view key, const std::vector<T>& values) {
    std::vector<detail::Scalar> list;
    list.reserve(values.size());
    for (const auto& value : values) list.emplace_back(detail::widen<T>(value));
    store(key, std::move(list), true);
  }

  // As Context::record, with end_time() for the time. These rows follow those of the events, in the
  // order of the objects' ids. They are written at the end of the run only.
  template <class Row>
  void record(std::string_view table, const Row& row) {
    record_row(table, detail::RowView::of(row));
  }

  // The results nested under `name`, which is taken whole, dots included.
  Results group(std::string_view name);

  // In Model::summarize: the number at `key`, if there is one. It can be part of a statistic, as in
  // "wait.mean", and can lead through groups whose names hold dots.
  std::optional<double> number(std::string_view key) const;

  // The config's end_time; the final time if the run drained; the time reached if interrupted;
  // the end of the notice if the model stopped it.
  Time end_time() const { return end_time_; }
  // The same, but the config's end_time, if it sets one, even when the run drained before it.
  Time horizon() const { return horizon_; }

  // Tells the user of something odd in the results. Equal messages are shown once.
  void warn(std::string message);

 private:
  void add_term(std::string_view key, std::int64_t term);
  void add_term(std::string_view key, std::uint64_t term);
  void add_term(std::string_view key, double term);
  void store(std::string_view key, std::vector<detail::Scalar> values, bool is_list);
  void record_row(std::string_view table, const detail::RowView& row);

  detail::ResultTree* tree_;
  Time end_time_;
  Time horizon_;
  const detail::RowSink* rows_;  // null or empty if rows are not wanted
};

}  // namespace weft
