#include "inspect/checker.hpp"

#include <chrono>
#include <ctime>
#include <thread>

#include "inspect/check_sampler.hpp"
#include "inspect/field_values.hpp"
#include "inspect/replayer.hpp"
#include "modelling/call_object.hpp"
#include "modelling/result_tree.hpp"

namespace weft::detail {
namespace {

using Carry = Replayer::Carry;

constexpr std::string_view outside_advice =
    "The handler depends on something that a rollback does not restore: a member of the object, a "
    "static or a global, rand(), the clock, or data behind a pointer that copies of the state "
    "share. Keep what changes in the state, by value, and draw from context.random().";
constexpr std::string_view member_advice =
    "The object changes data outside its state: a member, perhaps one set in initialize, or a "
    "static. Move it into the state, or set it in the constructor from the id and the parameters.";
constexpr std::string_view later_advice =
    "The model depends on the clock, or on a static or a global that an earlier run has changed. "
    "Keep what changes in the state, and use context.now() and context.random().";

std::string unlisted_advice(const Value& value) {
  return fmt::format(
      "A member of {} is missing from its `fields`. List it, and hold it by value if it is behind "
      "a pointer.",
      value.weft_type().name);
}

void await_next_second(ClockWait wait) {
  const std::time_t start = std::time(nullptr);
  while (wait == ClockWait::yes && std::time(nullptr) == start) {
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
}

// What the second run must match.
struct CheckTrace {
  static constexpr std::size_t most_fingerprints = std::size_t{1} << 24;

  std::vector<std::uint32_t> fingerprints;  // of the first calls of handlers
  std::uint64_t digest = 0;
  Json::Value results;
};

// The results that the objects report, and the rows that they record, under "table NAME".
Json::Value results_of(const Blueprint& blueprint, std::span<const LogicalProcess> lps,
                       Time end_time, TableTypes table_types = {}) {
  ResultTree tree;
  std::vector<TableRow> rows;
  for (const LogicalProcess& lp : lps) {
    const RowSink keep = [&](std::string_view table, const RowView& row) {
      table_types.admit(rows.emplace_back(TableRow::of(table, end_time, lp.kernel.id, row)));
    };
    Results results =
        blueprint.submodels().results_of(lp.kernel.id, Results(tree, end_time, end_time, &keep));
    call_object(blueprint, lp.kernel.id, end_time, "finalize",
                [&] { lp.object->finalize(results); });
  }
  Json::Value json = tree.to_json();
  Json::Value tables;
  for (const TableRow& row : rows) tables["table " + row.table].append(row.line());
  for (const std::string& name : tables.getMemberNames()) json[name].swap(tables[name]);
  return json;
}

std::vector<std::string> result_differences(const Json::Value& first, const Json::Value& later) {
  std::vector<std::string> lines;
  if (first != later) FieldValues(first).compare(FieldValues(later), "result", lines);
  return lines;
}

class FirstCheck final : public Observer {
 public:
  FirstCheck(const Blueprint& blueprint, const Settings& settings, CheckTrace& trace,
             double budget_bytes)
      : blueprint_(blueprint),
        replayer_(blueprint, settings),
        sampler_(blueprint.size(), budget_bytes),
        trace_(trace),
        promises_(blueprint.size()) {}

  void before(LogicalProcess& lp, const Envelope* cause) override {
    replayer_.begin(lp, cause);
    repeats_ = sampler_.chooses(lp, cause);
    if (repeats_) {
      replayer_.save_state();
      replayer_.require_intact_copy("a copy of the state differs from the state",
                                    "The state's copy constructor must copy every member.");
    }
    if (cause == nullptr) return;
    if (static_cast<std::uint32_t>(cause->event().weft_hash()) != cause->hash) {
      replayer_.fail("the event has changed since it was sent", {},
                     "It shares data through a pointer, or does not copy all of it. Hold values.");
    }
    take_promise(lp, cause->key.time);
  }

  void after(LogicalProcess& lp, const Envelope* cause, const Effects& effects) override {
    first_.record(lp, effects, repeats_);
    if (trace_.fingerprints.size() < CheckTrace::most_fingerprints) {
      trace_.fingerprints.push_back(first_.fingerprint());
    }
    if (repeats_) repeat_call(lp, cause);
    if (cause != nullptr) require_promise_kept(lp.kernel.id, effects);
  }

  std::uint64_t events_repeated() const { return events_repeated_; }

  void check_finalize(LogicalProcess& lp, Time end_time) {
    replayer_.begin(lp, nullptr, "finalize");
    replayer_.save_state();
    const Json::Value first = results_of(blueprint_, {&lp, 1}, end_time);
    const auto require = [&](LogicalProcess& other, std::string_view finding,
                             std::string_view advice) {
      const auto lines = result_differences(first, results_of(blueprint_, {&other, 1}, end_time));
      if (!lines.empty()) replayer_.fail(finding, lines, advice);
    };
    require(lp, "it reported something else when it was called again", outside_advice);
    require(replayer_.new_object(Carry::by_copy),
            "a new object with the same state reported something else", member_advice);
    if (const State* state = lp.object->weft_state()) {
      require(replayer_.new_object(Carry::by_fields),
              "it reported something else once its state had passed through `fields`",
              unlisted_advice(*state));
    }
  }

 private:
  // The latest time that an object has promised to send nothing before.
  struct Promise {
    Time earliest_output = 0;
    Time earliest_input = 0;
  };

  void repeat_call(LogicalProcess& lp, const Envelope* cause) {
    sampler_.charge(lp, cause);
    events_repeated_ += cause != nullptr ? 1 : 0;
    replayer_.require_intact_copy(
        "the handler changed a saved copy of the state",
        "Copies of the state share data through a pointer, so a rollback cannot restore it. Hold "
        "that data by value.");
    require_same(replayer_.repeat(), "it did something else when it was rolled back and run again",
                 outside_advice);
    const Behaviour& moved = replayer_.repeat_on_new_object(Carry::by_fields, Carry::by_fields);
    if (!first_.same_as(moved)) explain_loss(replayer_.differences(first_, moved), lp, cause);
  }

  void require_same(const Behaviour& later, std::string_view finding, std::string_view advice) {
    if (first_.same_as(later)) return;
    replayer_.fail(finding, replayer_.differences(first_, later), advice);
  }

  // The call that differed had a new object, and a state and an event that had passed through
  // `fields`. Tries these three one at a time, to name the one that matters.
  [[noreturn]] void explain_loss(const std::vector<std::string>& differences, LogicalProcess& lp,
                                 const Envelope* cause) {
    require_same(replayer_.repeat_on_new_object(Carry::by_copy, Carry::by_copy),
                 "a new object with the same state did something else", member_advice);
    if (cause != nullptr) {
      require_same(replayer_.repeat_on_new_object(Carry::by_copy, Carry::by_fields),
                   "it did something else once the event had passed through `fields`",
                   unlisted_advice(cause->event()));
    }
    if (const State* state = lp.object->weft_state()) {
      require_same(replayer_.repeat_on_new_object(Carry::by_fields, Carry::by_copy),
                   "it did something else once its state had passed through `fields`",
                   unlisted_advice(*state));
    }
    replayer_.fail("it did something else when it was run a third time", differences,
                   outside_advice);
  }

  // No later event of this object is before `now`, so the promise binds for the rest of the run.
  void take_promise(const LogicalProcess& lp, Time now) {
    Time promised = 0;
    Time earlier = 0;
    call_object(blueprint_, lp.kernel.id, lp.kernel.now, "earliest_output", [&] {
      promised = lp.object->earliest_output(now);
      earlier = lp.object->earliest_output(lp.kernel.now);
    });
    if (!(earlier <= promised)) {
      replayer_.fail(fmt::format("earliest_output({}) is {}, but earliest_output({}) is {}",
                                 lp.kernel.now, earlier, now, promised),
                     {}, "earliest_output must be a time that does not fall as its input rises.");
    }
    Promise& promise = promises_[lp.kernel.id];
    if (promised > promise.earliest_output) promise = {promised, now};
  }

  void require_promise_kept(ObjectId id, const Effects& effects) const {
    const Promise& promise = promises_[id];
    const Time earliest = blueprint_.grid().sound_output(promise.earliest_output);
    for (const Envelope* sent : effects.sends) {
      if (sent->receiver == id || sent->key.time >= earliest) continue;
      replayer_.fail(
          "it broke the promise of earliest_output",
          {fmt::format("earliest_output({}) returned {}", promise.earliest_input,
                       promise.earliest_output),
           fmt::format("it sent {} to {} for time {}", sent->event().weft_type().name,
                       blueprint_.describe(sent->receiver), sent->key.time)},
          "The promise covers all later events too, and conservative engines rely on it. Return an "
          "earlier time.");
    }
  }

  const Blueprint& blueprint_;
  Replayer replayer_;
  CheckSampler sampler_;
  bool repeats_ = false;  // whether the sampler chose the present call
  std::uint64_t events_repeated_ = 0;
  CheckTrace& trace_;
  std::vector<Promise> promises_;
  Behaviour first_;
};

// Finds what changes too slowly to show between two calls in a row.
class SecondCheck final : public Observer {
 public:
  SecondCheck(const Blueprint& blueprint, const Settings& settings, const CheckTrace& trace,
              ClockWait wait, double budget_bytes)
      : replayer_(blueprint, settings),
        sampler_(blueprint.size(), budget_bytes),
        expected_(trace.fingerprints),
        wait_(wait) {}

  void before(LogicalProcess& lp, const Envelope* cause) override {
    replayer_.begin(lp, cause);
    is_chosen_ = !expected_.empty() && sampler_.chooses(lp, cause);
    if (is_chosen_) replayer_.save_state();
  }

  void after(LogicalProcess& lp, const Envelope* cause, const Effects& effects) override {
    if (expected_.empty()) return;
    if (is_chosen_) sampler_.charge(lp, cause);
    behaviour_.record(lp, effects, is_chosen_);
    if (behaviour_.fingerprint() != expected_.front()) {
      // Only a hash is left of the first run. If a clock is the cause, waiting shows the details.
      std::vector<std::string> details;
      if (is_chosen_) {
        await_next_second(wait_);
        details = replayer_.differences(behaviour_, replayer_.repeat());
      }
      replayer_.fail("it did something else in a second run of the whole model", details,
                     later_advice);
    }
    expected_ = expected_.subspan(1);
  }

 private:
  Replayer replayer_;
  CheckSampler sampler_;  // chooses the same calls as in the first run
  bool is_chosen_ = false;
  std::span<const std::uint32_t> expected_;
  ClockWait wait_;
  Behaviour behaviour_;
};

}  // namespace

CheckExtent check_model(const Blueprint& blueprint, const Settings& settings, const Reach& reach,
                        ClockWait wait, double budget_bytes) {
  CheckTrace trace;
  CheckExtent extent;
  Time end_time = 0;
  {
    FirstCheck check(blueprint, settings, trace, budget_bytes);
    ObservedRun run(blueprint, settings);
    extent = {run.run(check, reach), check.events_repeated()};
    if (extent.stop == Extent::Stop::interrupted) return extent;
    end_time = extent.stop == Extent::Stop::end_time  ? reach.end_time
               : extent.stop == Extent::Stop::stopped ? extent.stop_time
                                                      : extent.final_time;
    trace.digest = run.objects().digest();
    trace.results = results_of(blueprint, run.objects().lps(), end_time, run.table_types());
    for (LogicalProcess& lp : run.objects().lps()) check.check_finalize(lp, end_time);
  }

  await_next_second(wait);
  SecondCheck check(blueprint, settings, trace, wait, budget_bytes);
  ObservedRun run(blueprint, settings);
  if (run.run(check, reach).stop == Extent::Stop::interrupted) {
    extent.stop = Extent::Stop::interrupted;
    return extent;
  }
  const bool same_digest = run.objects().digest() == trace.digest;
  auto lines =
      result_differences(trace.results, results_of(blueprint, run.objects().lps(), end_time));
  if (!same_digest) lines.emplace_back("the digest");
  if (lines.empty()) return extent;
  throw RunError(
      check_report("a second run of the whole model ended otherwise", lines, later_advice));
}

}  // namespace weft::detail
