#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include <fmt/format.h>
#include <weft/event.hpp>
#include <weft/model.hpp>
#include <weft/types.hpp>

namespace weft {

// What a run gave: the object that `weft run --json` prints. Keys are dotted paths into it, such as
// "results.hops" or "statistics.rollbacks"; one that is absent throws std::out_of_range.
class RunResult {
 public:
  // "end_time", "drained", "stopped" or "interrupted".
  std::string stop_reason() const;
  // Of the last committed event.
  Time final_time() const;
  // Covers each object's committed events and its final state.
  std::string digest() const;

  bool has(std::string_view key) const;
  // Also throws std::out_of_range if what is there is not a finite number or a bool.
  double number(std::string_view key) const;
  // The whole result, or the part at `key`, as JSON text.
  std::string json(std::string_view key = {}) const;

  // The model's lines, if the run had neither on_line nor output.text to send them to.
  const std::vector<std::string>& lines() const;

 private:
  friend class Simulation;
  struct Data;

  explicit RunResult(std::shared_ptr<const Data> data);

  std::shared_ptr<const Data> data_;
};

// `weft run` as a library call. Simulations share nothing, so several can run at once.
//
//   auto result = weft::Simulation::from_file("relay.json").set("threads", 2).run<Relay>();
class Simulation {
 public:
  // Both throw InputError if the config is not JSON; its keys are checked by run(). Paths in `text`
  // are relative to the working directory. model.name may be left out.
  static Simulation from_file(const std::string& path);
  static Simulation from_json(std::string text);

  Simulation(Simulation&& other) noexcept;
  Simulation& operator=(Simulation&& other) noexcept;
  ~Simulation();

  // Overrides a setting or parameter as --set does: `value` is JSON or bare text.
  Simulation& set(std::string_view key, std::string_view value);
  template <class Number, class = std::enable_if_t<std::is_arithmetic_v<Number>>>
  Simulation& set(std::string_view key, Number value) {
    return set(key, fmt::format("{}", value));
  }

  // Gets each committed line, without its end, in event order: one call at a time, from any thread.
  Simulation& on_line(std::function<void(std::string_view)> receive);
  // Gets the warnings of the model and the run, which otherwise go to standard error.
  Simulation& on_warning(std::function<void(std::string_view)> receive);

  // Makes run() continue from a checkpoint, as --resume does. An empty path starts from time 0.
  Simulation& resume(std::string path);

  // Stops the current run, or else the next, at a consistent cut. This alone may be called during a
  // run: from any thread, a callback or a signal handler.
  void interrupt();

  // Builds a model that has not been built before, and runs it. Throws InputError for a bad config
  // or input file, and RunError if the model or the run fails. It may be called again.
  RunResult run(Model& model);
  template <class M>
  RunResult run() {
    M model;
    return run(model);
  }

  // Begins a run as run() does, and pauses it before its first event, for the calls below. A run
  // that was paused before is dropped. `model` must outlive the run.
  Simulation& start(Model& model);
  template <class M>
  Simulation& start() {
    return start_owned(std::make_unique<M>());
  }

  // The calls below throw RunError unless a run is paused. A bad argument is an InputError, which
  // changes nothing. Any other failure ends the run.

  // Executes the events before `time`, and pauses there. Returns false if the run can go no
  // further, having reached end_time, stopped or been interrupted. Pausing changes no answer.
  bool advance_to(Time time);
  // The time of the pause.
  Time now() const;
  // What a run with an end_time of now() would give, but for its statistics and config. Its lines
  // are those since the last call.
  RunResult results();
  // Delivers a copy of `event` at `time`, which is not before now(). Its sender is `to` itself.
  void send_at(ObjectId to, Time time, const Event& event, Priority priority = {});
  template <class E, class = std::enable_if_t<detail::is_bare_struct<E>>>
  void send_at(ObjectId to, Time time, const E& event, Priority priority = {}) {
    send_at(to, time, detail::Wrapped<E, Event>(event), priority);
  }
  // Runs on to the end, completes the output files and returns what run() would.
  RunResult finish();

 private:
  struct Data;

  explicit Simulation(std::unique_ptr<Data> data);
  Simulation& start_owned(std::unique_ptr<Model> model);

  std::unique_ptr<Data> data_;
};

}  // namespace weft
