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

// Does a study's runs, `jobs` at a time, and takes from the journal those done before.
class SweepRunner {
 public:
  // Throws InputError, before it makes `folder`, if a setting is bad or the model refuses every
  // combination; and Interrupted if a signal comes while it is finding that out.
  SweepRunner(const Program& program, const Study& study, std::string folder, std::size_t jobs);

  // Each repeat is a round of all combinations in a new order, so that a machine's drift favours
  // none. Returns false if it is interrupted.
  bool run_all();

  // Those that have ended, by combination and then repeat.
  std::vector<SweepRun> runs() const;

 private:
  // One run. Its combination is prepared first, unless another run has had that done: a child
  // builds the model, and answers with the full config and its id.
  struct Task {
    std::size_t index;  // of the combination
    std::size_t repeat;
    bool is_running = false;  // its child is the run itself
    Json::Value output = {};  // that section of the run's config
    std::string folder = {};
  };

  std::vector<Task> plan_tasks() const;
  void refuse_if_hopeless();
  Json::Value resolve(std::size_t index) const;
  void take_prepared(std::size_t index, ChildEnd end);
  std::string id_of(const Task& task) const;
  // Starts the task's next child, or ends the task if it needs none.
  void advance(Task& task, std::size_t tag, Children& children);
  void take_run(const Task& task, ChildEnd end);
  void add_run(const Task& task, const Json::Value& entry);
  void write_run_note(const SweepRun& run);
  void warn_of_absent_measures(const SweepRun& run);
  void show_progress() const;
  void clear_progress() const;

  const Program& program_;
  const Study& study_;
  const std::string folder_;
  const std::vector<Choice> choices_;
  const std::size_t jobs_;
  std::vector<std::optional<ChildEnd>> prepared_;  // by combination
  std::set<std::string> warnings_;                 // those written so far
  std::optional<Journal> journal_;
  std::vector<SweepRun> runs_;
  std::size_t reused_ = 0;
  std::size_t latest_ = 0;  // the combination that was started last
  bool has_checked_measures_ = false;
  const bool has_terminal_;
  const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace weft::detail
