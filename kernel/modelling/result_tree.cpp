#include "modelling/result_tree.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include <fmt/format.h>

#include "modelling/quantile_bins.hpp"

namespace weft::detail {

namespace {

std::string_view describe_use(ResultTree::Use use) {
  constexpr std::array names{"a group", "a set value",   "a set list",  "a sum",
                             "a Tally", "a TimeAverage", "a Histogram", "Quantiles"};
  return names.at(static_cast<std::size_t>(use));
}

bool is_set_once(ResultTree::Use use) {
  return use == ResultTree::Use::value || use == ResultTree::Use::list;
}

Scalar scalar_of(const ExactSum& sum) {
  const auto whole = sum.whole();
  if (!whole) return sum.rounded();
  if (*whole > INT64_MAX) return static_cast<std::uint64_t>(*whole);
  return static_cast<std::int64_t>(*whole);
}

Json::Value json_of_scalar(const Scalar& scalar) {
  if (const auto* real = std::get_if<double>(&scalar); real != nullptr && !std::isfinite(*real)) {
    if (std::isnan(*real)) return Json::nullValue;
    return *real > 0 ? "Infinity" : "-Infinity";
  }
  // Json::Value tells 1 from 1U, and its parser prefers the first.
  if (const auto* whole = std::get_if<std::uint64_t>(&scalar);
      whole != nullptr && *whole <= INT64_MAX) {
    return static_cast<std::int64_t>(*whole);
  }
  return std::visit([](const auto& held) { return Json::Value(held); }, scalar);
}

std::optional<double> number_of_scalar(const Scalar& scalar) {
  if (const auto* real = std::get_if<double>(&scalar)) return *real;
  if (const auto* whole = std::get_if<std::int64_t>(&scalar)) return static_cast<double>(*whole);
  if (const auto* whole = std::get_if<std::uint64_t>(&scalar)) return static_cast<double>(*whole);
  return std::nullopt;
}

// The sum of (x - mean)^2 is sum(x^2) - 2 mean sum(x) + count mean^2. Nothing is rounded before the
// terms have cancelled.
double sample_variance(ExactSum squares, const ExactSum& total, double count, double mean) {
  ExactSum cross;
  cross.add_product(total, mean);
  squares.add_product(cross, -2);
  ExactSum mean_squared;
  mean_squared.add_product(mean, mean);
  squares.add_product(mean_squared, count);
  return std::max(squares.divided_by(count - 1), 0.0);
}

std::uint64_t samples_in(const ResultTree::Leaf& leaf) {
  std::uint64_t count = 0;
  for (const auto& [bin, samples] : leaf.bins) count += samples;
  return count;
}

// The share that a name stands for: 0.05 for "p05", 0.5 for "p50" and 0.999 for "p999". "p5" and
// "p100" could each be read in two ways, and stand for none.
std::optional<double> share_named(std::string_view name) {
  if (name.size() < 3 || name.size() > 12 || name[0] != 'p' ||
      name.find_first_not_of("0123456789", 1) != name.npos ||
      (name.size() > 3 && name.back() == '0')) {
    return std::nullopt;
  }
  double digits = 0;
  double scale = 1;
  for (const char digit : name.substr(1)) {
    digits = 10 * digits + (digit - '0');
    scale *= 10;
  }
  return digits / scale;
}

}  // namespace

// Adding 0 turns -0 into 0. They compare equal, so otherwise the first to come would stay.
void ResultTree::Leaf::include(double other_low, double other_high) {
  low = std::min(low, other_low + 0.0);
  high = std::max(high, other_high + 0.0);
}

ResultTree& ResultTree::child(std::string_view name, Use use) {
  auto found = children_.lower_bound(name);
  if (found == children_.end() || found->first != name) {
    ResultTree node;
    node.path_ = depth_ == 0 ? std::string(name) : fmt::format("{}.{}", path_, name);
    node.depth_ = depth_ + 1;
    node.use_ = use;
    if (node.depth_ > max_depth) {
      throw RunError(fmt::format("result \"{}\" nests more than {} deep", node.path_, max_depth));
    }
    return children_.emplace_hint(found, name, std::move(node))->second;
  }
  ResultTree& node = found->second;
  if (is_set_once(use) && is_set_once(node.use_)) {
    throw RunError(fmt::format(
        "result \"{}\" is set twice; use add() to sum it, or give each object its own key",
        node.path_));
  }
  if (use != node.use_) {
    throw RunError(fmt::format("result \"{}\" is used both as {} and as {}", node.path_,
                               describe_use(std::min(use, node.use_)),
                               describe_use(std::max(use, node.use_))));
  }
  return node;
}

ResultTree& ResultTree::descend(std::string_view key, Use use) {
  ResultTree* node = this;
  for (std::string_view rest = key;;) {
    const std::size_t dot = rest.find('.');
    if (rest.empty() || dot == 0) {
      throw RunError(fmt::format("result key \"{}\" has an empty part", key));
    }
    if (dot == std::string_view::npos) return node->child(rest, use);
    node = &node->group(rest.substr(0, dot));
    rest.remove_prefix(dot + 1);
  }
}

ResultTree& ResultTree::group(std::string_view name) { return child(name, Use::group); }

ResultTree::Leaf& ResultTree::leaf(std::string_view key, Use use, std::size_t sums) {
  Leaf& found = descend(key, use).leaf_;
  found.sums.resize(sums);
  return found;
}

ResultTree::Leaf& ResultTree::histogram(std::string_view key, double low, double high,
                                        std::size_t bins) {
  ResultTree& node = descend(key, Use::histogram);
  node.require_bins(low, high, histogram_bins + bins);
  node.leaf_.sums.resize(histogram_bins + bins);
  node.leaf_.include(low, high);
  return node.leaf_;
}

void ResultTree::require_bins(double low, double high, std::size_t sums) const {
  if (!leaf_.sums.empty() &&
      (low != leaf_.low || high != leaf_.high || sums != leaf_.sums.size())) {
    throw RunError(fmt::format("result \"{}\" is given histograms with different bins", path_));
  }
}

std::map<std::string_view, Scalar> ResultTree::figures() const {
  constexpr double missing = std::numeric_limits<double>::quiet_NaN();
  const auto& sums = leaf_.sums;
  const double low = leaf_.low <= leaf_.high ? leaf_.low : missing;
  const double high = leaf_.low <= leaf_.high ? leaf_.high : missing;
  switch (use_) {
    case Use::value:
      return {{"", leaf_.values.at(0)}};
    case Use::sum:
      return {{"", scalar_of(sums.at(0))}};
    case Use::tally: {
      const double count = sums.at(tally_count).rounded();
      const double mean =
          count == 0 ? missing : std::clamp(sums.at(tally_total).divided_by(count), low, high);
      const double variance =
          count < 2 ? missing
                    : sample_variance(sums.at(tally_squares), sums.at(tally_total), count, mean);
      return {{"count", scalar_of(sums.at(tally_count))},
              {"mean", mean},
              {"variance", variance},
              {"min", low},
              {"max", high}};
    }
    case Use::time_average: {
      const double span = sums.at(average_span).rounded();
      const double mean = span == 0 ? missing : sums.at(average_area).rounded() / span;
      return {{"mean", mean}, {"min", low}, {"max", high}};
    }
    case Use::histogram:
      return {{"low", low},
              {"high", high},
              {"below", scalar_of(sums.at(histogram_below))},
              {"above", scalar_of(sums.at(histogram_above))}};
    case Use::quantiles: {
      const std::uint64_t count = samples_in(leaf_);
      std::map<std::string_view, Scalar> all{{"count", count}, {"min", low}, {"max", high}};
      for (const std::string_view name : {"p50", "p90", "p95", "p99", "p999"}) {
        all[name] = quantile_of(leaf_.bins, count, low, high, *share_named(name));
      }
      return all;
    }
    default:
      return {};
  }
}

std::optional<double> ResultTree::number(std::string_view key) const {
  if (const auto share = use_ == Use::quantiles ? share_named(key) : std::nullopt) {
    return quantile_of(leaf_.bins, samples_in(leaf_), leaf_.low, leaf_.high, *share);
  }
  if (use_ != Use::group) {
    const auto all = figures();
    const auto found = all.find(key);
    return found == all.end() ? std::nullopt : number_of_scalar(found->second);
  }
  // A group's name may hold dots, so any dot may be the one that ends it.
  for (std::size_t dot = key.find('.');; dot = key.find('.', dot + 1)) {
    const bool last = dot == std::string_view::npos;
    if (const auto found = children_.find(key.substr(0, dot)); found != children_.end()) {
      if (const auto figure = found->second.number(last ? "" : key.substr(dot + 1))) return figure;
    }
    if (last) return std::nullopt;
  }
}

std::vector<std::pair<std::string, Scalar>> ResultTree::scalars() const {
  std::vector<std::pair<std::string, Scalar>> all;
  list_scalars(all);
  return all;
}

void ResultTree::list_scalars(std::vector<std::pair<std::string, Scalar>>& scalars) const {
  for (const auto& [name, node] : children_) node.list_scalars(scalars);
  for (auto& [name, figure] : figures()) {
    scalars.emplace_back(name.empty() ? path_ : fmt::format("{}.{}", path_, name),
                         std::move(figure));
  }
}

Json::Value ResultTree::to_json() const {
  Json::Value json(use_ == Use::list ? Json::arrayValue : Json::objectValue);
  for (const auto& [name, node] : children_) json[name] = node.to_json();
  for (const auto& [name, figure] : figures()) {
    (name.empty() ? json : json[std::string(name)]) = json_of_scalar(figure);
  }
  if (use_ == Use::list) {
    for (const Scalar& value : leaf_.values) json.append(json_of_scalar(value));
  } else if (use_ == Use::histogram) {
    for (std::size_t i = histogram_bins; i < leaf_.sums.size(); ++i) {
      json["counts"].append(json_of_scalar(scalar_of(leaf_.sums[i])));
    }
  }
  return json;
}

std::set<std::string> ResultTree::warnings() const {
  std::set<std::string> all = warnings_;
  for (const auto& [name, node] : children_) all.merge(node.warnings());
  return all;
}

void ResultTree::merge(const ResultTree& other) {
  warnings_.insert(other.warnings_.begin(), other.warnings_.end());
  const Leaf& theirs = other.leaf_;
  if (use_ == Use::histogram) require_bins(theirs.low, theirs.high, theirs.sums.size());
  leaf_.values = theirs.values;
  leaf_.sums.resize(theirs.sums.size());
  for (std::size_t i = 0; i < theirs.sums.size(); ++i) leaf_.sums[i].add(theirs.sums[i]);
  for (const auto& [bin, samples] : theirs.bins) leaf_.bins[bin] += samples;
  leaf_.include(theirs.low, theirs.high);
  for (const auto& [name, node] : other.children_) child(name, node.use_).merge(node);
}

}  // namespace weft::detail
