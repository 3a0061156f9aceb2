#include "study/measurement.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include <fmt/format.h>

#include "config/json_text.hpp"
#include "study/estimate.hpp"
#include "study/scalars.hpp"

namespace weft::detail {
namespace {

// Numbers are compared with the next larger, and the least with the greatest, since small steps can
// add up. Other values have no order, so all pairs are compared, or each with the first if they
// are many.
std::vector<std::pair<std::size_t, std::size_t>> pairs_to_compare(const Factor& factor) {
  constexpr std::size_t most_for_all_pairs = 8;
  const std::vector<std::size_t> order = value_order(factor);
  std::vector<std::pair<std::size_t, std::size_t>> pairs;
  if (is_numeric(factor)) {
    for (std::size_t i = 1; i < order.size(); ++i) pairs.emplace_back(order[i - 1], order[i]);
    if (order.size() > 2) pairs.emplace_back(order.front(), order.back());
    return pairs;
  }
  for (std::size_t i = 0; i < (order.size() <= most_for_all_pairs ? order.size() : 1); ++i) {
    for (std::size_t j = i + 1; j < order.size(); ++j) pairs.emplace_back(i, j);
  }
  return pairs;
}

bool is_all_zero(const Tally& differences) {
  return differences.min() == 0 && differences.max() == 0;
}

}  // namespace

Tally tally_of(const SeedSamples& samples) {
  Tally tally;
  for (const auto& [seed, value] : samples) tally.add(value);
  return tally;
}

bool is_numeric(const Factor& factor) {
  return std::all_of(factor.values.begin(), factor.values.end(),
                     [](const Json::Value& value) { return value.isDouble(); });
}

std::vector<std::size_t> value_order(const Factor& factor) {
  std::vector<std::size_t> order(factor.values.size());
  std::iota(order.begin(), order.end(), 0);
  if (!is_numeric(factor)) return order;
  std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    return factor.values[a].asDouble() < factor.values[b].asDouble();
  });
  return order;
}

std::string estimate_text(const Tally& samples) {
  if (samples.count() < 2) return fmt::format("{:.5g}", samples.mean());
  // The mean is given to about the last digit of its margin.
  const double margin = margin_of(samples);
  if (margin >= 100 && margin < 1e9) return fmt::format("{:.0f} ± {:.0f}", samples.mean(), margin);
  const double ratio = margin > 0 ? std::abs(samples.mean()) / margin : 1e3;
  const int digits = 3 + static_cast<int>(std::log10(std::clamp(ratio, 1.0, 1e9)));
  return fmt::format("{:.{}g} ± {:.3g}", samples.mean(), digits, margin);
}

const char* noise_verdict(const Tally& differences) {
  if (differences.count() < 2) return "one seed cannot show the noise";
  if (is_all_zero(differences)) return "the same for every seed";
  return differs_from_zero(differences) ? "exceeds the noise" : "within the noise";
}

Measurement::Measurement(const Study& study, const std::vector<SweepRun>& runs) : study_(study) {
  if (study.measures.empty()) return;
  for (const std::string& key : study.measures) results_.push_back({key});
  const std::vector<std::size_t> axes = study.axes();
  for (const SweepRun& run : runs) {
    if (!run.is_ok()) continue;
    has_runs_ = true;
    const std::map<std::string, double> numbers = numbers_of(run.result["results"]);
    reported_.insert(numbers.begin(), numbers.end());
    for (MeasuredResult& result : results_) {
      const auto found = numbers.find(result_key(result.key, numbers));
      if (found == numbers.end()) continue;
      // A repeat is the same sample again.
      result.samples[only_factors(run.choice, axes)][study.seed_index(run.choice)] = found->second;
    }
  }
  for (MeasuredResult& result : results_) {
    for (const std::size_t axis : axes) compare_along(result, axis);
  }
}

void Measurement::compare_along(MeasuredResult& result, std::size_t axis) const {
  std::map<Choice, std::map<std::size_t, const SeedSamples*>> lines;  // by the other keys' values
  for (const auto& [choice, samples] : result.samples) {
    Choice rest = choice;
    rest[axis] = 0;
    lines[rest][choice[axis]] = &samples;
  }
  const auto pairs = pairs_to_compare(study_.factors[axis]);
  for (const auto& [rest, line] : lines) {
    for (const auto& [from, to] : pairs) {
      if (!line.contains(from) || !line.contains(to)) continue;
      Comparison comparison{axis, rest, rest, {}};
      comparison.from[axis] = from;
      comparison.to[axis] = to;
      for (const auto& [seed, value] : *line.at(to)) {
        const auto other = line.at(from)->find(seed);
        if (other != line.at(from)->end()) comparison.differences.add(value - other->second);
      }
      if (comparison.differences.count() != 0) result.comparisons.push_back(std::move(comparison));
    }
  }
}

std::string Measurement::finding(const MeasuredResult& result, std::size_t axis) const {
  const Factor& factor = study_.factors[axis];
  std::size_t compared = 0;
  bool has_noise = false;
  bool is_constant = true;
  std::size_t rises = 0;
  std::size_t falls = 0;
  for (const Comparison& comparison : result.comparisons) {
    if (comparison.axis != axis) continue;
    const Tally& differences = comparison.differences;
    ++compared;
    has_noise = has_noise || differences.count() > 1;
    is_constant = is_constant && is_all_zero(differences);
    if (differs_from_zero(differences)) ++(differences.mean() > 0 ? rises : falls);
  }
  const auto say = [&](std::string_view verb, std::string_view rest = {}) {
    return fmt::format("{} {} {}{}", result.key, verb, factor.key, rest);
  };
  if (compared == 0) return say("has too few runs to compare across");
  if (is_constant) return say("does not change with");
  if (!has_noise) return say("differs with", ", but one seed cannot show the noise");
  if (rises + falls == 0) return say("differs with", " only within the noise");

  std::string rest;
  if (study_.axes().size() == 1) {
    const auto [least, most] = std::minmax_element(
        result.samples.begin(), result.samples.end(), [](const auto& a, const auto& b) {
          return tally_of(a.second).mean() < tally_of(b.second).mean();
        });
    const auto at = [&](const auto& point) {
      return fmt::format("{:.3g} at {}", tally_of(point->second).mean(),
                         value_text(factor.values[point->first[axis]]));
    };
    const bool starts_high = is_numeric(factor) && rises == 0;
    rest = fmt::format(", from {} to {}", at(starts_high ? most : least),
                       at(starts_high ? least : most));
  }
  if (!is_numeric(factor)) return say("depends on", rest);
  return say(falls == 0 ? "rises with" : rises == 0 ? "falls with" : "rises and falls with", rest);
}

std::vector<std::string> Measurement::findings() const {
  std::vector<std::string> sentences;
  for (const MeasuredResult& result : results_) {
    if (result.samples.empty()) {
      sentences.push_back("No run has the result " + result.key);
    } else if (study_.axes().empty()) {
      const Tally samples = tally_of(result.samples.begin()->second);
      sentences.push_back(fmt::format("{} is {}{}", result.key, estimate_text(samples),
                                      samples.count() > 1 ? "" : ", for one seed"));
    } else {
      for (const std::size_t axis : study_.axes()) sentences.push_back(finding(result, axis));
    }
  }
  return sentences;
}

std::string Measurement::headline() const { return findings().front(); }

std::string Measurement::describe(const Comparison& comparison) const {
  const Factor& factor = study_.factors[comparison.axis];
  std::vector<std::size_t> others = study_.axes();
  std::erase(others, comparison.axis);
  return fmt::format("{} from {} to {}{}{}", factor.key,
                     value_text(factor.values[comparison.from[comparison.axis]]),
                     value_text(factor.values[comparison.to[comparison.axis]]),
                     others.empty() ? "" : ", with ", study_.label(comparison.from, others));
}

std::vector<std::string> Measurement::lines() const {
  std::vector<std::string> text = findings();
  text.erase(text.begin());
  for (const MeasuredResult& result : results_) {
    for (const auto& [choice, samples] : result.samples) {
      const std::string setting = study_.label(choice, study_.axes());
      text.push_back(fmt::format(
          "{}{}{} = {} ({})", setting, setting.empty() ? "" : ": ", result.key,
          estimate_text(tally_of(samples)),
          samples.size() > 1 ? fmt::format("95% confidence, {} seeds", samples.size()) : "1 seed"));
    }
    for (const Comparison& comparison : result.comparisons) {
      text.push_back(fmt::format("{}: {} changes by {} ({})", describe(comparison), result.key,
                                 estimate_text(comparison.differences),
                                 noise_verdict(comparison.differences)));
    }
  }
  return text;
}

void Measurement::refuse_unknown_keys() const {
  for (std::size_t i = 0; has_runs_ && i < results_.size(); ++i) {
    if (!results_[i].samples.empty()) continue;
    throw InputError(fmt::format("{}: measure: no run has a number {}{}", study_.measure_origins[i],
                                 excerpt(results_[i].key),
                                 hint_for_result(results_[i].key, reported_)));
  }
}

}  // namespace weft::detail
