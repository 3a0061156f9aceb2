#include <weft/results.hpp>

#include <algorithm>
#include <utility>

#include <weft/statistics.hpp>

#include "modelling/result_tree.hpp"
#include "modelling/table_row.hpp"

namespace weft {

using detail::ResultTree;

void Results::add_term(std::string_view key, std::int64_t term) {
  tree_->leaf(key, ResultTree::Use::sum, 1).sums[0].add(term);
}

void Results::add_term(std::string_view key, std::uint64_t term) {
  tree_->leaf(key, ResultTree::Use::sum, 1).sums[0].add(term);
}

void Results::add_term(std::string_view key, double term) {
  tree_->leaf(key, ResultTree::Use::sum, 1).sums[0].add(term);
}

// Means and variances cannot be pooled in any order without rounding; sums of powers can.
void Results::add(std::string_view key, const Tally& tally) {
  auto& leaf = tree_->leaf(key, ResultTree::Use::tally, ResultTree::tally_sums);
  detail::ExactSum total;
  total.add_product(static_cast<double>(tally.count_), tally.mean_);
  leaf.sums[ResultTree::tally_count].add(tally.count_);
  leaf.sums[ResultTree::tally_total].add(total);
  leaf.sums[ResultTree::tally_squares].add(tally.squares_);
  leaf.sums[ResultTree::tally_squares].add_product(std::move(total), tally.mean_);
  leaf.include(tally.min_, tally.max_);
}

void Results::add(std::string_view key, const TimeAverage& average) {
  TimeAverage closed = average;
  closed.set(std::max(end_time_, closed.changed_), closed.level_);
  auto& leaf = tree_->leaf(key, ResultTree::Use::time_average, ResultTree::average_sums);
  leaf.sums[ResultTree::average_area].add(closed.area_);
  leaf.sums[ResultTree::average_span].add(closed.changed_ - closed.start_);
  leaf.include(closed.min_, closed.max_);
}

void Results::add(std::string_view key, const Histogram& histogram) {
  const auto counts = histogram.counts();
  if (counts.empty()) return;
  auto& sums = tree_->histogram(key, histogram.low(), histogram.high(), counts.size()).sums;
  sums[ResultTree::histogram_below].add(histogram.below());
  sums[ResultTree::histogram_above].add(histogram.above());
  for (std::size_t i = 0; i < counts.size(); ++i)
    sums[ResultTree::histogram_bins + i].add(counts[i]);
}

void Results::add(std::string_view key, const Quantiles& quantiles) {
  auto& leaf = tree_->leaf(key, ResultTree::Use::quantiles, 0);
  for (const auto& [bin, samples] : quantiles.bins_) leaf.bins[bin] += samples;
  leaf.include(quantiles.min_, quantiles.max_);
}

void Results::record_row(std::string_view table, const detail::RowView& row) {
  if (const auto fault = detail::table_name_fault(table)) throw RunError(*fault);
  if (rows_ != nullptr && *rows_) (*rows_)(table, row);
}

void Results::store(std::string_view key, std::vector<detail::Scalar> values, bool is_list) {
  const auto use = is_list ? ResultTree::Use::list : ResultTree::Use::value;
  tree_->leaf(key, use, 0).values = std::move(values);
}

Results Results::group(std::string_view name) {
  return {tree_->group(name), end_time_, horizon_, rows_};
}

void Results::warn(std::string message) { tree_->warn(std::move(message)); }

std::optional<double> Results::number(std::string_view key) const { return tree_->number(key); }

}  // namespace weft
