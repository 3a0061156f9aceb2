#include "report/report.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "base/machine.hpp"
#include "config/json_text.hpp"

namespace weft::detail {
namespace {

constexpr int result_format = 1;

double efficiency_of(double committed, double processed) {
  return processed > 0 ? committed / processed : 1;
}

// Without the events before the checkpoint that the run resumed.
double committed_this_time(const Counters& counters) {
  return counters["events_committed"] - counters["events_resumed"];
}

Json::Value counters_json(const Counters& counters) {
  Json::Value json;
  for (const char* name : {"events_committed", "events_processed", "rollbacks", "antimessages",
                           "states_saved", "events_coasted", "gvt_rounds", "null_messages"}) {
    json[name] = 0;
  }
  for (const auto& [name, value] : counters.all()) {
    const Json::Value number = value;
    json[name] = number.isInt64() ? Json::Value(number.asInt64()) : number;
  }
  json["efficiency"] = efficiency_of(committed_this_time(counters), counters["events_processed"]);
  return json;
}

Json::Value statistics_json(const Outcome& outcome) {
  Counters whole = outcome.statistics;
  whole.gauge("peak_memory_bytes",
              std::max(whole["peak_memory_bytes"], static_cast<double>(peak_resident_bytes())));
  const double seconds = whole["run_seconds"];
  whole.add("events_per_second",
            seconds > 0 ? std::round(committed_this_time(whole) / seconds) : 0);
  const double messages = whole["events_processed"] + whole["antimessages"];
  whole.add("remote_share", messages > 0 ? std::min(1.0, whole["remote_messages"] / messages) : 0);
  Json::Value json = counters_json(whole);
  Json::Value& partitions = json["partitions"] = Json::arrayValue;
  for (const Counters& partition : outcome.partitions) partitions.append(counters_json(partition));
  Json::Value& changes = json["threads_over_time"] = Json::arrayValue;
  for (const ThreadLog::Entry& entry : outcome.threads_over_time) {
    Json::Value& change = changes.append(Json::objectValue);
    change["seconds"] = entry.seconds;
    change["time"] = entry.time;
    change["threads"] = entry.threads;
  }
  return json;
}

std::string rate_text(double per_second) {
  if (per_second >= 1e6) return fmt::format("{:.1f}M events/s", per_second / 1e6);
  if (per_second >= 1e3) return fmt::format("{:.1f}k events/s", per_second / 1e3);
  return fmt::format("{:.0f} events/s", per_second);
}

std::string duration_text(double seconds) {
  if (seconds < 120) return fmt::format("{:.0f} s", std::ceil(seconds));
  if (seconds < 7200) return fmt::format("{:.0f} min", seconds / 60);
  return fmt::format("{:.3g} h", seconds / 3600);
}

std::string counted(const Json::Value& count, std::string_view noun) {
  return fmt::format("{} {}{}", count.asUInt64(), noun, count.asUInt64() == 1 ? "" : "s");
}

std::string adaptation_summary(const Json::Value& result) {
  const Json::Value& statistics = result["statistics"];
  const Json::Value& changes = statistics["threads_over_time"];
  const std::string last = counted(changes[changes.size() - 1]["threads"], "thread");
  const double lookahead = statistics["assumed_lookahead"].asDouble();
  return fmt::format(
      "  adapt    ended on {}, {:.1f} on average: {}{}\n", last,
      statistics["mean_threads"].asDouble(), result["threads_reason"].asString(),
      lookahead > 0 ? fmt::format("; it bet on a lookahead of {:.3g}", lookahead) : "");
}

void flatten_results(const Json::Value& value, const std::string& key,
                     std::vector<std::string>& rows) {
  if (value.isObject()) {
    for (const std::string& name : value.getMemberNames()) {
      flatten_results(value[name], key.empty() ? name : fmt::format("{}.{}", key, name), rows);
    }
  } else if (value.type() == Json::realValue && !value.isInt64()) {
    rows.push_back(fmt::format("{} = {:.6g}", excerpt(key), value.asDouble()));
  } else {
    rows.push_back(fmt::format("{} = {}", excerpt(key), excerpt(format_json_line(value))));
  }
}

std::string results_summary(const Json::Value& results) {
  constexpr std::size_t most_rows = 24;
  std::vector<std::string> rows;
  flatten_results(results, "", rows);
  if (rows.size() > most_rows) {
    rows[most_rows - 1] = fmt::format("and {} more; see --json", rows.size() - most_rows + 1);
    rows.resize(most_rows);
  }
  std::string text;
  for (const std::string& row : rows) {
    text += fmt::format("  {:<9}{}\n", text.empty() ? "results" : "", row);
  }
  return text;
}

}  // namespace

Json::Value answer_object(const Outcome& outcome, Json::Value results) {
  Json::Value result;
  result["format"] = result_format;
  result["stop_reason"] = outcome.stop_reason == StopReason::end_time  ? "end_time"
                          : outcome.stop_reason == StopReason::drained ? "drained"
                          : outcome.stop_reason == StopReason::stopped ? "stopped"
                                                                       : "interrupted";
  result["final_time"] = outcome.final_time;
  result["digest"] = fmt::format("{:016x}", outcome.digest);
  result["results"] = results.isNull() ? Json::Value(Json::objectValue) : std::move(results);
  return result;
}

Json::Value result_object(const Outcome& outcome, Json::Value results, Json::Value config) {
  Json::Value result = answer_object(outcome, std::move(results));
  result["statistics"] = statistics_json(outcome);
  if (!outcome.threads_reason.empty()) result["threads_reason"] = outcome.threads_reason;
  if (!outcome.advice.empty()) result["advice"] = outcome.advice;
  result["config"] = std::move(config);
  return result;
}

std::string result_text(const Json::Value& result) {
  return format_json(result,
                     {"format", "stop_reason", "final_time", "digest", "results", "statistics"});
}

std::string summary_text(const Json::Value& result) {
  const Json::Value& config = result["config"];
  const Json::Value& statistics = result["statistics"];
  const std::string reason = result["stop_reason"].asString();
  std::string text = fmt::format(
      "{} {} after {}, the last at time {:.9g}\n", config["model"]["name"].asString(),
      reason == "end_time"                         ? "reached end_time"
      : reason == "drained" || reason == "stopped" ? reason
                                                   : "was interrupted",
      counted(statistics["events_committed"], "event"), result["final_time"].asDouble());

  const bool adapted = result.isMember("threads_reason");
  text += fmt::format("  engine   {}", config["engine"].asString());
  if (config["engine"] != "sequential") {
    text += (adapted ? " on up to " : " on ") + counted(config["threads"], "thread");
  }
  if (config["engine"] != "sequential" && statistics["ranks"].asUInt64() > 1) {
    text += " in each of " + counted(statistics["ranks"], "rank");
  }
  if (config["engine"] == "time-warp") {
    text += fmt::format(", {}, {:.1f}% efficiency", counted(statistics["rollbacks"], "rollback"),
                        100 * statistics["efficiency"].asDouble());
  }
  text += fmt::format(
      "\n  speed    {} for {:.3f} s, after {:.3f} s of set-up; peak memory {} MiB\n",
      rate_text(statistics["events_per_second"].asDouble()), statistics["run_seconds"].asDouble(),
      statistics["setup_seconds"].asDouble(), statistics["peak_memory_bytes"].asUInt64() >> 20);
  if (adapted) text += adaptation_summary(result);
  if (result.isMember("advice"))
    text += fmt::format("  advice   {}\n", result["advice"].asString());
  text += fmt::format("  digest   {}\n", result["digest"].asString());
  return text + results_summary(result["results"]);
}

std::string progress_text(const Progress& first, const Progress& latest, double seconds,
                          Time end_time) {
  const auto committed = static_cast<double>(latest.events_committed);
  const double gained = committed - static_cast<double>(first.events_committed);
  const double efficiency = efficiency_of(committed, static_cast<double>(latest.events_processed));
  const Time time = std::min(latest.time, end_time);
  std::string text = fmt::format("time {:.6g}, {}, {:.1f}% efficiency", time,
                                 rate_text(seconds > 0 ? gained / seconds : 0), 100 * efficiency);
  if (end_time == never || end_time == 0) return text;
  text = fmt::format("{:.0f}%: {}", std::floor(100 * (time / end_time)), text);
  if (time <= first.time) return text;
  const double seconds_left = seconds * (end_time - time) / (time - first.time);
  return fmt::format("{}, {} left", text, duration_text(seconds_left));
}

}  // namespace weft::detail
