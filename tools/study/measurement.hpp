#pragma once

#include <map>
#include <string>
#include <vector>

#include <weft/statistics.hpp>

#include "study/sweep_runner.hpp"

namespace weft::detail {

// A result's value for each seed, by the seed's index in the study.
using SeedSamples = std::map<std::size_t, double>;

Tally tally_of(const SeedSamples& samples);

// Two combinations that differ in one key, compared seed by seed.
struct Comparison {
  std::size_t axis;
  Choice from;
  Choice to;
  Tally differences;  // the value at `to` less that at `from`, for each seed that both have
};

// One of the results that a study measures.
struct MeasuredResult {
  std::string key;
  std::map<Choice, SeedSamples> samples = {};  // by combination, with the first seed
  std::vector<Comparison> comparisons = {};
};

// What a study's runs show about the results that it measures. The study must outlive it.
class Measurement {
 public:
  Measurement(const Study& study, const std::vector<SweepRun>& runs);

  const std::vector<MeasuredResult>& results() const { return results_; }

  // The first of the findings.
  std::string headline() const;
  // A sentence for each result and each key that varies, or for each result if none does.
  std::vector<std::string> findings() const;
  // The other findings, the means and the comparisons, for a terminal.
  std::vector<std::string> lines() const;

  // "KEY from A to B", and the values of the other keys.
  std::string describe(const Comparison& comparison) const;

  // Throws InputError if runs finished and none has one of the results.
  void refuse_unknown_keys() const;

 private:
  void compare_along(MeasuredResult& result, std::size_t axis) const;
  std::string finding(const MeasuredResult& result, std::size_t axis) const;

  const Study& study_;
  std::vector<MeasuredResult> results_;
  std::map<std::string, double> reported_;  // every number that some run has, by its key
  bool has_runs_ = false;
};

// Whether all of a factor's values are numbers.
bool is_numeric(const Factor& factor);
// The indices of its values, by size if they are numbers and otherwise as listed.
std::vector<std::size_t> value_order(const Factor& factor);

// "1.25 ± 0.03", or only the mean if there is one sample.
std::string estimate_text(const Tally& samples);
// What differences show: "exceeds the noise", "within the noise", and so on.
const char* noise_verdict(const Tally& differences);

}  // namespace weft::detail
