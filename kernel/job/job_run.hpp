#pragma once

#include <memory>
#include <optional>
#include <string>

#include "checkpoint/restore.hpp"
#include "job/job.hpp"
#include "transport/ranks/process_group.hpp"

namespace weft::detail {

// One run of a job as its config says, with its output files and checkpoints. It rests at a cut
// between calls. Of several ranks, all make the same calls and only the leader writes.
class JobRun {
 public:
  // Opens the output and initializes the objects, or restores them from a `resume_file`. The job
  // must outlive the run.
  JobRun(const Job& job, const Console& console, RunHooks hooks, const std::string& resume_file,
         const Launch& launch);
  JobRun(const JobRun&) = delete;
  // A run that has not been finished keeps the output that it has committed.
  ~JobRun();

  // False once it has finished or failed. No call below may follow.
  bool is_alive() const { return run_ != nullptr; }

  // As in PausedRun. After advance_to, the files hold all that has committed.
  Time time() const { return run_->time(); }
  bool is_over() const { return run_->is_over(); }
  void advance_to(Time time);
  void send(ObjectId to, Time time, const Event& event, Priority priority);

  // The answer of a run with an end_time of time(): a result object with no statistics or config.
  Json::Value answer_so_far();
  // Runs to the end, completes the output and returns the result object.
  Json::Value finish();

 private:
  void identify_and_resume(const std::string& resume_file);
  void open_output(const Console& console, const std::string& resume_file);
  void connect_output();
  void sample(PausedRun& run);
  // Calls `work`, and ends the run if that throws.
  template <class Work>
  void guarded(Work work);
  void abandon(bool started);

  const Job& job_;
  const Launch launch_;
  RunHooks hooks_;
  ProcessGroup alone_;
  ProcessGroup& group_;
  Identity identity_;
  std::optional<CheckpointReader> resumed_;
  std::optional<RunOutput> output_;
  bool has_advanced_ = false;
  bool is_out_of_time_ = false;
  std::unique_ptr<PausedRun> run_;
};

}  // namespace weft::detail
