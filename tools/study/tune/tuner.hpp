#pragma once

#include <chrono>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <json/value.h>
#include <weft/statistics.hpp>

#include "job/job.hpp"

namespace weft::detail {

// New values for some of a config's settings, by their keys.
using Changes = std::map<std::string, Json::Value>;

// "key=value, ...", or "the config as given".
std::string describe_changes(const Changes& changes);
Config with_changes(Config config, const Changes& changes);

// Lines that say what runs of `events` up to `horizon` covered, and whether that is too little to
// stand for the whole run. Each starts with a line break. Empty if they reached `end_time`.
std::string coverage_caveat(Time horizon, Time end_time, double events, ObjectId objects);

// Looks for faster settings with short runs, each in a process of its own. It reports each on
// standard error. Its functions throw RunError if the config as given fails or a digest differs.
class Tuner {
 public:
  // Events per second of runs that had no part in the search.
  struct Comparison {
    Tally given;
    Tally tuned;
  };

  // `job` must outlive it. The budget of `seconds` starts now.
  Tuner(const Job& job, double seconds);

  // Changes one setting at a time, and keeps each change that wins twice.
  Changes search();
  // Runs the two by turns, for what is left of the budget.
  Comparison confirm(const Changes& changes);

  // The end of the short runs in virtual time.
  Time horizon() const { return horizon_; }
  // What each of them commits.
  double events() const { return events_; }
  std::size_t settings_tried() const { return rates_.size(); }
  // Whether the budget left some settings untried.
  bool ran_out() const { return ran_out_; }

 private:
  void calibrate();
  std::optional<double> measure(const Changes& changes);
  bool beats(const Changes& challenger, const Changes& holder);
  // Tries each word that the setting accepts.
  void try_choices(const std::string& key);
  void try_values(const std::string& key, const std::vector<Json::Value>& values);
  void challenge(Changes challenger);
  double elapsed() const;
  double enough_events() const;

  const Job& job_;
  const double budget_;
  const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  Time horizon_;
  double events_ = 0;
  double trial_seconds_ = 0;  // what a short run of the config as given takes, with its set-up
  std::string digest_;
  std::map<Changes, Tally> rates_;
  Changes best_;
  bool ran_out_ = false;
};

}  // namespace weft::detail
