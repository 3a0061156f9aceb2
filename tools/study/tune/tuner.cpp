#include "study/tune/tuner.hpp"

#include <algorithm>
#include <atomic>

#include <fmt/format.h>

#include "base/machine.hpp"
#include "cli/command.hpp"
#include "config/options.hpp"
#include "report/page/chart.hpp"
#include "study/child_process.hpp"
#include "study/study.hpp"

namespace weft::detail {
namespace {

constexpr double trials_in_budget = 100;
constexpr double fewest_trials_in_budget = 25;  // when runs are lengthened for a big model
// With fewer, a run is mostly the cost of starting and ending each object.
constexpr double enough_events_per_object = 10;
constexpr double search_share = 0.7;  // of the budget; the rest is for confirming
constexpr double least_gain = 1.03;
constexpr double slowest_worth_waiting_for = 3;  // times as long as the config as given
constexpr std::uint64_t most_confirmations = 12;

// The result of a run that is interrupted, once time has advanced, when it has had enough of its
// seconds and events. It stops short of the events at `most_seconds`.
Json::Value run_for_a_while(const Job& job, double seconds, double events, double most_seconds) {
  const auto start = std::chrono::steady_clock::now();
  std::atomic<bool> interrupt = false;
  RunHooks hooks;
  hooks.interrupt = &interrupt;
  hooks.progress = [&](const Progress& progress) {
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    const bool has_events = static_cast<double>(progress.events_committed) >= events;
    if (elapsed.count() >= (has_events ? seconds : most_seconds) && progress.time > 0) {
      interrupt = true;
    }
  };
  Settings settings = job.settings();
  settings.checkpoint = {};
  return job.run(settings, hooks);
}

std::vector<Json::Value> thread_counts(std::uint32_t cores) {
  std::vector<Json::Value> counts = {cores};
  for (std::uint32_t count = cores / 2; count > 0; count /= 2) counts.emplace_back(count);
  return counts;
}

}  // namespace

std::string describe_changes(const Changes& changes) {
  std::string text;
  for (const auto& [key, value] : changes) {
    text += fmt::format("{}{}={}", text.empty() ? "" : ", ", key, value_text(value));
  }
  return text.empty() ? "the config as given" : text;
}

Config with_changes(Config config, const Changes& changes) {
  for (const auto& [key, value] : changes) find_option(key)->store(config, value);
  return config;
}

std::string coverage_caveat(Time horizon, Time end_time, double events, ObjectId objects) {
  if (horizon >= end_time) return "";
  std::string text = fmt::format(
      "\nThe runs covered virtual time up to {:.4g}{}: {} events of {} objects.", horizon,
      end_time == never ? "" : fmt::format(" of {:g}", end_time), short_number(events), objects);
  if (events < enough_events_per_object * objects) {
    text +=
        "\nThat is too little of a model this big: the runs timed little but its start, so do "
        "not rely on this verdict. Raise --budget, or compare whole runs with a sweep.";
  }
  return text;
}

Tuner::Tuner(const Job& job, double seconds)
    : job_(job), budget_(seconds), horizon_(job.settings().end_time) {}

double Tuner::elapsed() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

double Tuner::enough_events() const { return enough_events_per_object * job_.blueprint().size(); }

// Every short run ends at one virtual time, so that all do the same work and give one digest.
void Tuner::calibrate() {
  const double wanted = budget_ / trials_in_budget;
  const double longest = budget_ / fewest_trials_in_budget;
  const ChildEnd end = call_in_child(
      [&] { return run_for_a_while(job_, wanted, enough_events(), longest); }, {budget_});
  if (end.status == ChildEnd::Status::refused) throw InputError(end.error);
  if (end.status == ChildEnd::Status::failed) throw RunError(end.error);
  if (end.status == ChildEnd::Status::timed_out) {
    throw RunError("the budget is too short for even one run of this config; raise --budget");
  }
  const Json::Value& statistics = end.answer["statistics"];
  events_ = statistics["events_committed"].asDouble();
  if (events_ == 0) throw RunError("this config runs no event, so there is nothing to tune");
  const double share =
      std::max(wanted / statistics["run_seconds"].asDouble(), 2 * enough_events() / events_);
  const Time reached = end.answer["final_time"].asDouble();
  trial_seconds_ = elapsed();
  if (end.answer["stop_reason"] == "interrupted" && reached > 0) horizon_ = reached;
  // Progress comes only so often, so a small budget is overshot. Events need not be spread evenly
  // over time, so the share that is kept aims at twice enough.
  if (share < 0.5 && reached > 0) horizon_ = reached * std::max(share, 0.1);
}

std::optional<double> Tuner::measure(const Changes& changes) {
  Settings settings = with_changes(job_.config(), changes).settings;
  settings.end_time = horizon_;
  settings.checkpoint = {};
  const double before = elapsed();
  const double left = std::max(budget_ - before, 0.0) + trial_seconds_;
  const ChildEnd end = call_in_child(
      [&] { return job_.run(settings, {}); },
      {changes.empty() ? left : std::min(left, slowest_worth_waiting_for * trial_seconds_ + 0.1)});

  const std::string name = describe_changes(changes);
  if (end.status != ChildEnd::Status::ok) {
    const bool too_slow = end.status == ChildEnd::Status::timed_out;
    if (changes.empty() && !too_slow) throw RunError(end.error);
    write_note(fmt::format("{:>8}  {}{}", too_slow ? "too slow" : "failed", name,
                           too_slow ? "" : ": " + end.error));
    return std::nullopt;
  }
  const std::string digest = end.answer["digest"].asString();
  if (digest_.empty()) digest_ = digest;
  if (digest != digest_) {
    throw RunError(fmt::format(
        "DIGESTS DIFFER: {} gave {}, but the first run gave {}. The check command finds why", name,
        digest, digest_));
  }
  events_ = end.answer["statistics"]["events_committed"].asDouble();
  if (changes.empty()) trial_seconds_ = elapsed() - before;
  const double rate = end.answer["statistics"]["events_per_second"].asDouble();
  write_note(fmt::format("{:>6}/s  {}", short_number(rate), name));
  return rate;
}

// A machine's speed drifts, so a promising challenger must win again, side by side.
bool Tuner::beats(const Changes& challenger, const Changes& holder) {
  const auto run = [&](const Changes& changes) {
    const double rate = measure(changes).value_or(0);
    rates_[changes].add(rate);
    return rate;
  };
  if (!rates_.contains(challenger)) run(challenger);
  if (!rates_.contains(holder)) run(holder);
  if (rates_[challenger].mean() <= least_gain * rates_[holder].mean()) return false;
  const double to_beat = least_gain * run(holder);
  return run(challenger) > to_beat;
}

void Tuner::challenge(Changes challenger) {
  std::erase_if(challenger, [&](const auto& change) {
    return value_text(find_option(change.first)->load(job_.config())) == value_text(change.second);
  });
  if (challenger == best_) return;
  if (elapsed() > search_share * budget_) {
    ran_out_ = true;
  } else if (beats(challenger, best_)) {
    best_ = challenger;
  }
}

void Tuner::try_choices(const std::string& key) {
  std::vector<Json::Value> choices;
  for (const std::string& word : find_option(key)->rule.words) {
    // The sequential engine meets the best of the parallel settings at the end of the search.
    if (word != "sequential") choices.emplace_back(word);
  }
  try_values(key, choices);
}

void Tuner::try_values(const std::string& key, const std::vector<Json::Value>& values) {
  for (const Json::Value& value : values) {
    Changes challenger = best_;
    challenger[key] = value;
    if (key == "threads") challenger["partitions"] = value;
    challenge(challenger);
  }
}

Changes Tuner::search() {
  calibrate();
  const auto now = [&] { return with_changes(job_.config(), best_).settings; };
  const std::uint32_t cores = std::min(usable_cores(), max_threads);
  const Changes sequential = {{"engine", "sequential"}};
  rates_[{}].add(measure({}).value_or(0));
  challenge(sequential);

  // The parallel engines get their tuning even if they lose at first, and meet the winner again.
  const Changes first_winner = best_;
  best_.clear();
  if (now().is_sequential()) best_["engine"] = "time-warp";
  if (now().partitions == 1 && cores > 1) best_["threads"] = best_["partitions"] = cores;
  Changes defaults = best_;
  for (const Option& option : options()) {
    if (option.section() == "time_warp") defaults[std::string(option.key)] = option.load({});
  }
  defaults["adapt"] = false;
  challenge(defaults);
  if (now().partitions > 1) {
    try_choices("engine");
    try_choices("partitioner");
    const std::uint32_t threads = now().threads;
    try_values("partitions", {threads, 2 * threads, 4 * threads});
  }
  if (now().partitions > 1 && now().engine == "time-warp") {
    try_values("time_warp.state_period", {1, 4, 16, 64});
    try_choices("time_warp.cancellation");
    try_choices("time_warp.gvt");
    try_values("time_warp.gvt_period", {64, 1024, 8192});
    try_values("time_warp.window", {"unbounded"});
  }
  if (now().engine == "null-message") {
    try_choices("null_message.policy");
  }
  try_values("threads", thread_counts(cores));
  if (best_ != first_winner && !beats(best_, first_winner)) best_ = first_winner;
  return best_;
}

Tuner::Comparison Tuner::confirm(const Changes& changes) {
  Comparison comparison;
  for (std::uint64_t round = 0; round < most_confirmations; ++round) {
    if (elapsed() + (round < 2 ? 0 : 2 * trial_seconds_) > budget_) break;
    for (const bool tuned : {round % 2 == 0, round % 2 != 0}) {
      const std::optional<double> rate = measure(tuned ? changes : Changes());
      // Settings that fail now and then must lose, but the given ones may only be cut short.
      if (rate || tuned) (tuned ? comparison.tuned : comparison.given).add(rate.value_or(0));
    }
  }
  return comparison;
}

}  // namespace weft::detail
