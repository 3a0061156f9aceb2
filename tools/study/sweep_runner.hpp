#pragma once

#include <chrono>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "cli/program.hpp"
#include "study/child_process.hpp"
#include "study/journal.hpp"
#include "study/study.hpp"

namespace weft::detail {

struct SweepRun {
  Choice choice;
  std::size_t repeat;      // from 1
  std::string status;      // "ok", "failed" or "timeout"
  std::string error = {};  // unless it is ok
  Json::Value result = {};
  std::string folder = {};  // of its own output files, inside the sweep's; empty if it has none

  bool is_ok() const { return status == "ok"; }
};

// Does a study's runs one at a time, and takes from the journal those done before.
class SweepRunner {
 public:
  // Throws InputError, before it makes `folder`, if a setting is bad or the model refuses every
  // combination; and Interrupted if a signal comes while it is finding that out.
  SweepRunner(const Program& program, const Study& study, std::string folder);

  // Each repeat is a round of all combinations in a new order, so that a machine's drift favours
  // none. Returns false if it is interrupted.
  bool run_all();

  // Those that have ended, by combination and then repeat.
  std::vector<SweepRun> runs() const;

 private:
  void refuse_if_hopeless();
  // Builds the model of a combination, once, and answers with its full config and its id.
  const ChildEnd& prepare(std::size_t index);
  void write_new_warnings(const Json::Value& resolved);
  SweepRun run_one(std::size_t index, std::size_t repeat);
  void show_progress(const Choice& choice) const;
  void clear_progress() const;

  const Program& program_;
  const Study& study_;
  const std::string folder_;
  const std::vector<Choice> choices_;
  std::vector<std::optional<ChildEnd>> prepared_;  // by combination
  std::set<std::string> warnings_;                 // those written so far
  std::optional<Journal> journal_;
  std::vector<SweepRun> runs_;
  std::size_t reused_ = 0;
  const bool has_terminal_;
  const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace weft::detail
