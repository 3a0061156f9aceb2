#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <json/value.h>

#include <weft/results.hpp>

#include "modelling/exact_sum.hpp"

namespace weft::detail {

// What objects have reported through Results. Each node is a group of nodes or one result.
//
// Invariant: the contents do not depend on the order of the reports, nor on how they were split
// among trees that were then merged. One thread at a time may use a tree.
class ResultTree {
 public:
  static constexpr std::uint32_t max_depth = 100;

  enum class Use : std::uint8_t {
    group,
    value,
    list,
    sum,
    tally,
    time_average,
    histogram,
    quantiles
  };

  // The meaning of each entry of Leaf::sums. A histogram's bins follow its two outer counts.
  enum TallySum { tally_count, tally_total, tally_squares, tally_sums };
  enum AverageSum { average_area, average_span, average_sums };
  enum HistogramSum { histogram_below, histogram_above, histogram_bins };

  // One result. Merging adds the sums and the bins, and widens [low, high].
  struct Leaf {
    std::vector<Scalar> values;
    std::vector<ExactSum> sums;
    std::map<std::int32_t, std::uint64_t> bins;  // of Quantiles
    double low = never;
    double high = -never;

    void include(double other_low, double other_high);
    void fields(auto& visit) {
      visit("values", values);
      visit("sums", sums);
      visit("bins", bins);
      visit("low", low);
      visit("high", high);
    }
  };

  // The group called `name` in this one, made if need be.
  ResultTree& group(std::string_view name);
  // The result at a dotted key, made if need be. Throws RunError if the key has another use.
  Leaf& leaf(std::string_view key, Use use, std::size_t sums);
  // The same for a histogram, which must have these bins if it exists.
  Leaf& histogram(std::string_view key, double low, double high, std::size_t bins);

  void warn(std::string message) { warnings_.insert(std::move(message)); }
  // Those given here or in any group below, each once.
  std::set<std::string> warnings() const;

  std::optional<double> number(std::string_view key) const;
  // Every single value under its dotted key, in the order of the keys' parts. Lists and the counts
  // of histograms are left out.
  std::vector<std::pair<std::string, Scalar>> scalars() const;
  // An object, even if nothing was reported.
  Json::Value to_json() const;

  // Takes in another tree's reports. A conflict throws RunError, as it would have in one tree.
  void merge(const ResultTree& other);

  void fields(auto& visit) {
    visit("path", path_);
    visit("depth", depth_);
    visit("use", use_);
    visit("leaf", leaf_);
    visit("warnings", warnings_);
    visit("children", children_);
  }

 private:
  ResultTree& child(std::string_view name, Use use);
  ResultTree& descend(std::string_view key, Use use);
  void require_bins(double low, double high, std::size_t sums) const;
  // The single values in this result, by name. That of a sum or a set value has an empty name.
  std::map<std::string_view, Scalar> figures() const;
  void list_scalars(std::vector<std::pair<std::string, Scalar>>& scalars) const;

  std::string path_;  // for messages
  std::uint32_t depth_ = 0;
  Use use_ = Use::group;
  Leaf leaf_;
  std::set<std::string> warnings_;
  std::map<std::string, ResultTree, std::less<>> children_;
};

}  // namespace weft::detail
