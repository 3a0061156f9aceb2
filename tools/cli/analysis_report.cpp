#include "cli/analysis_report.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "cli/advice.hpp"
#include "config/json_text.hpp"

namespace weft::detail {
namespace {

double quotient(std::uint64_t part, std::uint64_t whole) {
  return whole == 0 ? 0 : static_cast<double>(part) / static_cast<double>(whole);
}

Json::Value time_or_null(Time time) { return time == never ? Json::Value() : Json::Value(time); }

Json::Value partitioning_json(const Analysis& analysis, const Job& job, const Layout& layout) {
  Config used = job.config();
  used.settings.partitioner = layout.partitioner;
  Counters cut;
  report_edge_cut(job.blueprint(), layout.placement, cut);
  Json::Value json;
  json["partitions"] = layout.placement.partitions();
  json["partitioner"] = settings_json(used)["partitioner"];
  json["edge_cut"] = static_cast<std::uint64_t>(cut["edge_cut"]);
  json["edge_cut_share"] = cut["edge_cut_share"];
  json["remote_events"] = analysis.remote_events;
  json["remote_share"] = quotient(analysis.remote_events, analysis.extent.events);
  return json;
}

Json::Value lookahead_json(const Analysis& analysis, const Blueprint& blueprint) {
  const Analysis::Delays& delays = analysis.delays;
  Json::Value json;
  if (blueprint.may_stop()) json["stop_notice"] = blueprint.stop_notice();
  json["declared"] = time_or_null(blueprint.grid().declared_lookahead(blueprint.least_lookahead()));
  json["least"] = time_or_null(delays.least);
  json["mean"] =
      time_or_null(delays.count == 0 ? never : delays.sum / static_cast<double>(delays.count));
  json["zero_delay_share"] = quotient(delays.zeros, delays.count);
  json["least_between_partitions"] = time_or_null(analysis.remote_delays.least);
  return json;
}

Json::Value load_json(const Analysis& analysis, const Blueprint& blueprint, std::uint64_t busiest) {
  const std::vector<std::uint64_t>& events = analysis.object_events;
  Json::Value json;
  for (const std::uint64_t count : analysis.partition_events)
    json["partition_events"].append(count);
  json["imbalance"] = quotient(busiest * analysis.partition_events.size(), analysis.extent.events);
  json["idle_objects"] = std::count(events.begin(), events.end(), 0);

  std::vector<ObjectId> ids(events.size());
  std::iota(ids.begin(), ids.end(), 0);
  const auto shown = std::min<std::ptrdiff_t>(5, std::ssize(ids));
  std::partial_sort(ids.begin(), ids.begin() + shown, ids.end(), [&](ObjectId a, ObjectId b) {
    return events[a] != events[b] ? events[a] > events[b] : a < b;
  });
  ids.resize(shown);
  Json::Value& objects = json["busiest_objects"] = Json::arrayValue;
  for (const ObjectId id : ids) {
    Json::Value& object = objects.append(Json::objectValue);
    object["id"] = id;
    object["name"] = blueprint.name_of(id);
    object["events"] = events[id];
    object["share"] = quotient(events[id], analysis.extent.events);
  }
  return json;
}

Json::Value states_json(const Analysis& analysis) {
  const auto sizes_json = [](const Analysis::StateSizes& sizes) {
    Json::Value json;
    json["objects"] = sizes.objects;
    json["total_bytes"] = sizes.total_bytes;
    json["mean_bytes"] = quotient(sizes.total_bytes, sizes.objects);
    json["max_bytes"] = sizes.most_bytes;
    return json;
  };
  Analysis::StateSizes all;
  Json::Value types = Json::objectValue;
  for (const auto& [name, sizes] : analysis.states) {
    const Analysis::Copying& copying = analysis.copying.at(name);
    Json::Value& type = types[name] = sizes_json(sizes);
    type["copied_bytes_per_event"] = quotient(copying.total_bytes, analysis.extent.events);
    type["advice"] = copying.advice ? Json::Value(*copying.advice) : Json::Value();
    all = {all.objects + sizes.objects, all.total_bytes + sizes.total_bytes,
           std::max(all.most_bytes, sizes.most_bytes)};
  }
  Json::Value json = sizes_json(all);
  json["types"] = types;
  return json;
}

double in_hundredths(double speedup) { return std::round(100 * speedup) / 100; }

Json::Value remedy_json(const Remedy& remedy) {
  constexpr std::array names = {"declare_lookahead", "cheapen_state", "split_object", "run_longer"};
  Json::Value json;
  json["change"] = names.at(static_cast<std::size_t>(remedy.change));
  json["speedup"] = in_hundredths(remedy.speedup);
  if (remedy.change == Remedy::Change::declare_lookahead) json["lookahead"] = remedy.lookahead;
  if (remedy.change == Remedy::Change::cheapen_state) json["type"] = remedy.state_type;
  if (remedy.change == Remedy::Change::split_object) json["object"] = remedy.object;
  return json;
}

Json::Value prediction_json(const SpeedupForecast& forecast, const CostRecord& record) {
  double events = 0;
  double handlers = 0;
  double saving = 0;
  double messages = 0;
  double copying = 0;
  for (const CostRecord::Stretch& stretch : record.stretches) {
    for (const CostRecord::Entry& event : stretch) {
      ++events;
      handlers += event.sample.nanoseconds;
      saving += event.kind != CostRecord::none ? record.kinds[event.kind].saving : 0;
      messages += event.sample.sender != event.sample.receiver ? 1 : 0;
      copying += event.copying;
    }
  }
  const Prediction& prediction = forecast.prediction;
  const KernelCosts& costs = forecast.costs;
  Json::Value json;
  json["handler_nanoseconds"] = std::round(handlers / std::max(events, 1.0));
  json["saving_nanoseconds"] = std::round(costs.history + saving / std::max(events, 1.0));
  json["message_nanoseconds"] = std::round(2 * (costs.message + copying / std::max(messages, 1.0)));
  json["round_trip_nanoseconds"] =
      forecast.round_trip ? Json::Value(std::round(*forecast.round_trip)) : Json::Value();
  json["replayed_speedup"] = in_hundredths(prediction.replayed_speedup);
  json["trial_speedup"] =
      forecast.trial ? Json::Value(in_hundredths(forecast.trial->speedup)) : Json::Value();
  json["threads"] = prediction.threads;
  json["best_change"] = prediction.remedy ? remedy_json(*prediction.remedy) : Json::Value();
  return json;
}

// Up to the number of threads from which it stays the same.
std::string speedups_text(const Json::Value& speedups) {
  const double most = speedups[std::to_string(Prediction::most_threads)].asDouble();
  std::string text;
  for (std::uint32_t threads = 2;; threads *= 2) {
    const double speedup = speedups[std::to_string(threads)].asDouble();
    text += fmt::format("{:.{}f} on {}{}", speedup, speedup < 10 ? 1 : 0, threads,
                        threads == 2 ? " threads" : "");
    if (speedup >= most) return text + (threads < Prediction::most_threads ? " or more" : "");
    text += threads == 32 ? fmt::format(",\n{:15}", "") : ", ";
  }
}

std::string delay_text(const Json::Value& delay) {
  return delay.isNull() ? "none" : fmt::format("{:.4g}", delay.asDouble());
}

// A paragraph as a bullet of lines that fit a terminal.
std::string bullet_text(std::string_view words) {
  constexpr std::size_t width = 88;
  std::string text;
  while (!words.empty()) {
    const std::size_t end = words.size() <= width ? words.npos : words.rfind(' ', width);
    text += fmt::format("  {} {}\n", text.empty() ? '-' : ' ', words.substr(0, end));
    words.remove_prefix(end == words.npos ? words.size() : end + 1);
  }
  return text;
}

}  // namespace

Json::Value analysis_json(const Analysis& analysis, const SpeedupForecast& forecast, const Job& job,
                          const Layout& layout) {
  const Extent& extent = analysis.extent;
  const std::uint64_t busiest =
      *std::max_element(analysis.partition_events.begin(), analysis.partition_events.end());
  constexpr std::array stop_names = {"drained", "end_time", "event_limit", "interrupted",
                                     "stopped"};
  Json::Value report;
  report["format"] = 1;
  report["stop_reason"] = stop_names.at(static_cast<std::size_t>(extent.stop));
  report["final_time"] = extent.final_time;
  report["events_committed"] = extent.events;
  report["objects"] = job.blueprint().size();
  report["critical_path"] = analysis.critical_path;
  report["average_parallelism"] = quotient(extent.events, analysis.critical_path);
  report["speedup_bound"] = quotient(extent.events, std::max(analysis.critical_path, busiest));
  report["speedup_in_order"] = quotient(extent.events, analysis.steps_in_order);
  report["handler_nanoseconds"] = std::round(analysis.handler_nanoseconds);
  for (const auto& [threads, speedup] : forecast.prediction.speedup) {
    report["predicted_speedup"][std::to_string(threads)] = in_hundredths(speedup);
  }
  report["prediction"] = prediction_json(forecast, analysis.record);
  report["partitioning"] = partitioning_json(analysis, job, layout);
  report["lookahead"] = lookahead_json(analysis, job.blueprint());
  report["load"] = load_json(analysis, job.blueprint(), busiest);
  report["states"] = states_json(analysis);
  report["traffic_dot"] = analysis.traffic.dot(job.blueprint(), layout.placement);
  for (const std::string& paragraph :
       advise(report, forecast.prediction, job.blueprint(), job.settings())) {
    report["advice"].append(paragraph);
  }
  return report;
}

std::string analysis_text(const Json::Value& report) {
  std::string text;
  const auto row = [&](std::string_view title, const std::string& figures) {
    text += fmt::format("  {:<13}{}\n", title, figures);
  };
  const Json::Value& layout = report["partitioning"];
  const Json::Value& lookahead = report["lookahead"];
  const Json::Value& load = report["load"];
  const Json::Value& prediction = report["prediction"];
  row("predicted", speedups_text(report["predicted_speedup"]));
  row("", prediction["trial_speedup"].isNull()
              ? "from a replay of the sequential run alone"
              : fmt::format("from a replay, and a trial on two threads that gave {:.2f}",
                            prediction["trial_speedup"].asDouble()));
  row("parallelism",
      fmt::format("{:.2f} on average; events on the longest chain: {}",
                  report["average_parallelism"].asDouble(), report["critical_path"].asUInt64()));
  row("partitions",
      fmt::format("{} ({}); {:.1f}% of events cross between them; edge cut {}",
                  layout["partitions"].asUInt(), layout["partitioner"].asString(),
                  100 * layout["remote_share"].asDouble(), layout["edge_cut"].asUInt64()));
  row("", fmt::format("with equal events, a speed-up of at most {:.2f} on these; {:.2f} in order",
                      report["speedup_bound"].asDouble(), report["speedup_in_order"].asDouble()));
  row("lookahead", fmt::format("least {}, mean {}, least between partitions {}; declared {}",
                               delay_text(lookahead["least"]), delay_text(lookahead["mean"]),
                               delay_text(lookahead["least_between_partitions"]),
                               delay_text(lookahead["declared"])));
  row("load", fmt::format("the busiest partition has {:.2f} times the mean; idle objects: {}",
                          load["imbalance"].asDouble(), load["idle_objects"].asUInt64()));
  for (const Json::Value& object : load["busiest_objects"]) {
    const std::string name = excerpt(object["name"].asString());
    row("", fmt::format("{:.1f}% of events at object {}{}", 100 * object["share"].asDouble(),
                        object["id"].asUInt(), name.empty() ? "" : fmt::format(" ({})", name)));
  }
  row("costs",
      fmt::format("on average {:.0f} ns for a handler, {:.0f} for a save, {:.0f} for a message",
                  prediction["handler_nanoseconds"].asDouble(),
                  prediction["saving_nanoseconds"].asDouble(),
                  prediction["message_nanoseconds"].asDouble()));
  const Json::Value& states = report["states"];
  row("states", fmt::format("{} bytes in all", states["total_bytes"].asUInt64()));
  for (const std::string& type : states["types"].getMemberNames()) {
    const Json::Value& sizes = states["types"][type];
    row("",
        fmt::format("{} of {}: {:.0f} bytes on average, {} at most", sizes["objects"].asUInt64(),
                    type, sizes["mean_bytes"].asDouble(), sizes["max_bytes"].asUInt64()));
  }
  row("traffic", "--dot FILE writes the graph");
  text += "\nAdvice\n";
  for (const Json::Value& paragraph : report["advice"]) text += bullet_text(paragraph.asString());
  return text;
}

}  // namespace weft::detail
