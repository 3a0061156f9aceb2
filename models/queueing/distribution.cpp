#include "queueing/distribution.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>

namespace weft::models::queueing {
namespace {

using Arguments = const double*;

struct Family {
  std::string_view name;
  std::size_t arguments;
  std::string_view form;
  bool (*accepts)(Arguments);
  Time (*draw)(Random&, Arguments);
  int least = -1;  // the argument that bounds every draw from below, if one does
};

bool both_positive(Arguments a) { return a[0] > 0 && a[1] > 0; }

Time normal_from_zero(Random& random, Arguments a) {
  for (;;) {
    const Time span = random.normal(a[0], a[1]);
    if (span >= 0) return span;
  }
}

constexpr Family families[] = {
    {"exponential", 1, "a mean above 0", [](Arguments a) { return a[0] > 0; },
     [](Random& random, Arguments a) { return random.exponential(a[0]); }},
    {"uniform", 2, "[low, high] with 0 <= low < high",
     [](Arguments a) { return 0 <= a[0] && a[0] < a[1]; },
     [](Random& random, Arguments a) { return random.uniform(a[0], a[1]); }, 0},
    {"triangular", 3, "[low, mode, high] with 0 <= low <= mode <= high and low < high",
     [](Arguments a) { return 0 <= a[0] && a[0] <= a[1] && a[1] <= a[2] && a[0] < a[2]; },
     [](Random& random, Arguments a) { return random.triangular(a[0], a[1], a[2]); }, 0},
    {"erlang", 2, "[stages, mean] with 1 to 1000000 whole stages and a mean above 0",
     [](Arguments a) { return both_positive(a) && a[0] <= 1e6 && a[0] == static_cast<int>(a[0]); },
     [](Random& random, Arguments a) { return random.gamma(a[0], a[1] / a[0]); }},
    {"hyperexponential", 3, "[probability, mean, other mean] with both means above 0",
     [](Arguments a) { return 0 <= a[0] && a[0] <= 1 && both_positive(a + 1); },
     [](Random& random, Arguments a) {
       return random.exponential(random.bernoulli(a[0]) ? a[1] : a[2]);
     }},
    {"gamma", 2, "[shape, scale], both above 0", both_positive,
     [](Random& random, Arguments a) { return random.gamma(a[0], a[1]); }},
    {"weibull", 2, "[shape, scale], both above 0", both_positive,
     [](Random& random, Arguments a) { return random.weibull(a[0], a[1]); }},
    {"pareto", 2, "[shape, scale], both above 0", both_positive,
     [](Random& random, Arguments a) { return random.pareto(a[0], a[1]); }, 1},
    {"normal", 2, "[mean, deviation], both above 0", both_positive, normal_from_zero},
    {"lognormal", 2, "[mu, sigma] with sigma above 0", [](Arguments a) { return a[1] > 0; },
     [](Random& random, Arguments a) { return random.lognormal(a[0], a[1]); }},
};

std::string family_names() {
  std::string names;
  for (const Family& family : families) names += fmt::format("{}, ", family.name);
  return names + "sequence";
}

}  // namespace

Distribution::Distribution(Parameters& parameters, std::string_view key) {
  if (parameters.kind(key) != Parameters::Kind::section) {
    plus_ = parameters.require<Time>(key, {}, non_negative);
    return;
  }
  Parameters section = parameters.section(key);
  plus_ = section.get<Time>("plus", 0, {}, non_negative);
  std::vector<std::string> names = section.keys();
  std::erase(names, "plus");
  if (names.size() != 1) parameters.fail(key, "must name exactly one of " + family_names());
  const std::string& name = names.front();

  if (name == "sequence") {
    numbers_ = section.require<std::vector<double>>(name, {}, non_negative);
    if (numbers_.empty()) section.fail(name, "needs at least one time");
    least_ = *std::min_element(numbers_.begin(), numbers_.end());
    return;
  }
  const Family* family = std::find_if(std::begin(families), std::end(families),
                                      [&](const Family& known) { return known.name == name; });
  if (family == std::end(families)) {
    section.fail(name, "is not a distribution; use one of " + family_names());
  }
  numbers_ = section.kind(name) == Parameters::Kind::list
                 ? section.require<std::vector<double>>(name)
                 : std::vector{section.require<double>(name)};
  if (numbers_.size() != family->arguments || !family->accepts(numbers_.data())) {
    section.fail(name, fmt::format("must be {}", family->form));
  }
  family_ = family->draw;
  if (family->least >= 0) least_ = numbers_[family->least];
}

bool Distribution::always_zero() const {
  return family_ == nullptr && plus_ + *std::max_element(numbers_.begin(), numbers_.end()) == 0;
}

void Distribution::declare_times(Builder& builder) const {
  builder.decimal_time(plus_);
  for (const Time time : numbers_) builder.decimal_time(time);
}

std::string distributions_help() {
  std::string text;
  for (const Family& family : families) text += fmt::format("\n  {}: {}", family.name, family.form);
  return text + "\n  sequence: a list of times, used in order and repeated";
}

}  // namespace weft::models::queueing
