#pragma once

#include <map>
#include <memory>
#include <span>
#include <string>

#include <json/value.h>
#include <weft/model.hpp>

#include "config/config.hpp"
#include "job/launch.hpp"
#include "job/run_output.hpp"
#include "modelling/blueprint.hpp"
#include "modelling/result_tree.hpp"
#include "runtime/run.hpp"
#include "transport/ranks/network.hpp"

namespace weft::detail {

// A model built from a config, ready to be run any number of times.
class Job {
 public:
  // Builds `model`, which must outlive the job. Throws InputError for a bad parameter or input
  // file, and RunError for anything else that the model throws. A job for one of several ranks can
  // only be run by them all, and with the config's partitioner.
  Job(Config config, Model& model, const Membership& membership = {});

  const Config& config() const { return config_; }
  const Settings& settings() const { return config_.settings; }
  // The blueprint has been sealed.
  const Blueprint& blueprint() const { return *blueprint_; }
  // The config's `model` section, with defaults and absolute paths.
  const Json::Value& parameters() const { return parameters_; }
  // The files that the model's parameters name, by their keys.
  const std::map<std::string, std::string>& input_files() const { return input_files_; }

  // Makes `objects` wait until their events are certain, and with `sequential` also chooses the
  // sequential engine.
  void restrict_speculation(std::span<const ObjectId> objects, bool sequential);

  // Runs under any settings that have the config's seed, and returns the result object. It writes
  // nothing, and finalizes each object after `hooks.finalize` has seen it. Of several ranks, only
  // the leader gets the results.
  Json::Value run(const Settings& settings, const RunHooks& hooks) const;

  // Runs as the config says, writing its output files and checkpoints and to `console`. With a
  // `resume_file` it continues from that checkpoint. Of several ranks, only the leader writes.
  Json::Value run_and_write(const Console& console, RunHooks hooks,
                            const std::string& resume_file = {}, const Launch& launch = {}) const;

  // The two halves of run(), between which the run may be advanced. Both take the same settings and
  // hooks.
  std::unique_ptr<PausedRun> start(const Settings& settings, const RunHooks& hooks) const;
  Json::Value finish(PausedRun& run, const Settings& settings, const RunHooks& hooks) const;

  struct Reading {
    Outcome outcome;
    ResultTree results;  // the leader's alone
  };
  // The results of a run with an end_time of `run.time()`. Every rank must call it.
  Reading read(PausedRun& run, ProcessGroup& group) const;

 private:
  void summarize(Reading& reading, const RowSink& rows) const;

  Config config_;
  const Model* model_;
  std::unique_ptr<Blueprint> blueprint_;
  Json::Value parameters_;
  std::map<std::string, std::string> input_files_;
  double build_seconds_ = 0;
};

}  // namespace weft::detail
