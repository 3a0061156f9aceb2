#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include <json/value.h>

#include "config/document.hpp"

namespace weft::detail {

inline constexpr std::size_t max_study_runs = 100'000;

// A key that a study varies.
struct Factor {
  enum class Kind {
    setting,   // changes only how fast the answer comes
    workload,  // changes the answer
    seed
  };

  std::string key;
  Kind kind;
  std::vector<Json::Value> values = {};
  std::vector<std::string> origins = {};  // "FILE:LINE" of each value
};

// One combination of values: an index into those of each factor.
using Choice = std::vector<std::size_t>;

// `choice` with the first value of every factor that is not in `factors`.
Choice only_factors(const Choice& choice, const std::vector<std::size_t>& factors);

struct Study {
  std::string title;
  std::string file;
  Document base;
  std::vector<Factor> factors = {};  // in the file's order
  std::size_t repeats = 3;
  double time_limit = 600;  // in seconds, for each run
  // The dotted keys of the model's results that the study is about; empty if it is about speed.
  std::vector<std::string> measures = {};
  std::vector<std::string> measure_origins = {};  // "FILE:LINE" of each

  // Every combination, with the last factor changing fastest.
  std::vector<Choice> choices() const;
  Document config_of(const Choice& choice) const;
  // The index of the value that `choice` has for the seed, or 0 if the seed does not vary.
  std::size_t seed_index(const Choice& choice) const;
  // The factors, other than the seed, that have more than one value.
  std::vector<std::size_t> axes() const;
  // "threads=2, seed=7", for the factors whose indices are in `shown`.
  std::string label(const Choice& choice, const std::vector<std::size_t>& shown) const;
  // The same for all factors, or "the base config" if nothing varies.
  std::string describe(const Choice& choice) const;
};

// Throws InputError with the file and line of a fault. The configs are not checked yet.
Study read_study(const std::string& path);

// Text as it is, and anything else as JSON.
std::string value_text(const Json::Value& value);

}  // namespace weft::detail
