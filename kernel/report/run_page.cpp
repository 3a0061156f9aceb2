#include "report/run_page.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include "config/json_text.hpp"
#include "report/page/chart.hpp"
#include "report/page/page.hpp"
#include "report/results_section.hpp"

namespace weft::detail {
namespace {

constexpr std::size_t most_partitions_drawn = 16;

// What to try when an activity takes most of the time that does not go to events.
constexpr std::array<const char*, activity_names.size()> remedies = {
    "",
    "Try a longer time_warp.state_period, a smaller state, or declaring lookahead.",
    "Try a narrower time_warp.window, or a partitioner that keeps the objects below with their "
    "receivers.",
    "Try a longer time_warp.gvt_period or, with a conservative engine, more lookahead.",
    "Try a partitioner that keeps objects with those they send to.",
    "Partitions wait for each other or for a thread. Try fewer of them, or a more even load."};

// A line for each partition, of `value(previous sample, sample)`.
template <class Value>
LineChart over_time(const Recording& recording, std::string title, std::string unit, Value value) {
  LineChart chart{std::move(title), "wall time (s)", std::move(unit)};
  for (const auto& [id, track] : recording.tracks()) {
    if (chart.series.size() == most_partitions_drawn) break;
    Series& series = chart.series.emplace_back(Series{fmt::format("partition {}", id)});
    const std::vector<Sample>& samples = track.timeline.samples();
    for (std::size_t i = 1; i < samples.size(); ++i) {
      series.points.push_back({samples[i].seconds, value(samples[i - 1], samples[i])});
    }
  }
  return chart;
}

void add_finding(Page& page, const Recording& recording, const Json::Value& result) {
  TimeSplit spent{};
  for (const auto& [id, track] : recording.tracks()) {
    for (std::size_t i = 0; i < spent.size(); ++i) spent[i] += track.total.spent[i];
  }
  const double whole = std::max(std::accumulate(spent.begin(), spent.end(), 0.0), 1e-12);
  const auto worst =
      static_cast<std::size_t>(std::max_element(spent.begin() + 1, spent.end()) - spent.begin());
  page.finding(
      fmt::format("{:.0f}% of the time went to executing events", 100 * spent[0] / whole),
      spent[worst] < 0.1 * whole
          ? "No other activity took a tenth of it."
          : fmt::format("The largest other share is {}, at {:.0f}%. {}", activity_names[worst],
                        100 * spent[worst] / whole, remedies[worst]));
  const Json::Value& statistics = result["statistics"];
  const auto figure = [&](const char* name) { return short_number(statistics[name].asDouble()); };
  page.figures({{figure("events_per_second"), "events/s"},
                {figure("events_committed"), "events committed"},
                {figure("run_seconds"), "seconds"},
                {fmt::format("{:.1f}%", 100 * statistics["efficiency"].asDouble()), "efficiency"},
                {figure("rollbacks"), "rollbacks"}});
  if (statistics["ranks"].asUInt() > 1) {
    page.paragraph("The plots cover the partitions of the first process only.");
  }
  if (recording.tracks().size() > most_partitions_drawn) {
    page.paragraph(fmt::format("Only the first {} partitions are drawn; output.trace has them all.",
                               most_partitions_drawn));
  }
}

void add_threads(Page& page, const Json::Value& result) {
  if (!result.isMember("threads_reason")) return;
  const Json::Value& statistics = result["statistics"];
  std::vector<ChartPoint> steps;
  for (const Json::Value& change : statistics["threads_over_time"]) {
    if (!steps.empty()) steps.push_back({change["seconds"].asDouble(), steps.back().y});
    steps.push_back({change["seconds"].asDouble(), change["threads"].asDouble()});
  }
  steps.push_back({statistics["run_seconds"].asDouble(), steps.back().y});
  page.heading("Threads");
  page.paragraph(
      fmt::format("The run ended on {}: {}.", steps.back().y, result["threads_reason"].asString()));
  page.chart(
      draw(LineChart{"Threads in use", "wall time (s)", "threads", {}, {{"threads", steps}}}));
}

void add_progress(Page& page, const Recording& recording) {
  page.heading("Progress");
  LineChart clocks = over_time(recording, "GVT and the partitions' clocks", "virtual time",
                               [](const Sample&, const Sample& at) { return at.clock; });
  const LineChart gvt =
      over_time(recording, "", "", [](const Sample&, const Sample& at) { return at.gvt; });
  clocks.series.push_back({"GVT", gvt.series.at(0).points, /*is_reference=*/true});
  page.chart(draw(clocks));
  page.chart(draw(over_time(recording, "Lead of each clock over GVT", "virtual time",
                            [](const Sample&, const Sample& at) { return at.clock - at.gvt; })));
  page.chart(draw(over_time(recording, "Events processed", "per second",
                            [](const Sample& from, const Sample& to) {
                              return (to.processed - from.processed) / (to.seconds - from.seconds);
                            })));
  page.chart(draw(over_time(
      recording, "The adaptive window", "events past the slowest clock",
      [](const Sample&, const Sample& at) { return at.window > 0 ? at.window : never; })));
  page.chart(draw(over_time(recording, "Memory for events and saved states", "MiB",
                            [](const Sample&, const Sample& at) { return at.bytes / (1 << 20); })));

  BarChart split{"Where the time went", "seconds", {activity_names.begin(), activity_names.end()}};
  for (const auto& [id, track] : recording.tracks()) {
    if (split.bars.size() == most_partitions_drawn) break;
    const TimeSplit& spent = track.total.spent;
    split.bars.push_back({fmt::format("partition {}", id), {spent.begin(), spent.end()}});
  }
  page.chart(draw(split));
}

void add_rollbacks(Page& page, const Recording& recording, const Blueprint& blueprint) {
  page.heading("Rollbacks");
  BarChart lengths{"Lengths of rollbacks, in events undone", "rollbacks"};
  for (const auto& [id, track] : recording.tracks()) {
    for (std::size_t i = 0; i < track.probe.lengths().size(); ++i) {
      if (track.probe.lengths()[i] == 0) continue;
      while (lengths.bars.size() <= i) {
        const std::uint64_t top = std::uint64_t{1} << lengths.bars.size();
        lengths.bars.push_back(
            {top <= 2 ? std::to_string(top) : fmt::format("{} to {}", top / 2 + 1, top), {0}});
      }
      lengths.bars[i].values[0] += static_cast<double>(track.probe.lengths()[i]);
    }
  }
  if (lengths.bars.empty()) return page.paragraph("Nothing was rolled back.");

  page.chart(draw(
      over_time(recording, "Rollbacks", "per second", [](const Sample& from, const Sample& to) {
        return (to.rollbacks - from.rollbacks) / (to.seconds - from.seconds);
      })));
  page.chart(draw(lengths));
  BarChart rollback_sources{"Objects that caused most rollbacks",
                            "stragglers and antimessages sent"};
  for (const Probe::RollbackSource& culprit : recording.rollback_sources(12)) {
    rollback_sources.bars.push_back(
        {blueprint.describe(culprit.object), {static_cast<double>(culprit.rollbacks)}});
  }
  page.chart(draw(rollback_sources));
}

}  // namespace

std::string run_page(const Recording& recording, const Json::Value& result,
                     const Blueprint& blueprint, const SeriesSketch* series) {
  const Json::Value& config = result["config"];
  Page page(fmt::format("A run of {}: {}, digest {}", config["model"]["name"].asString(),
                        config["engine"].asString(), result["digest"].asString()));
  add_model_results(page, result["results"], series);
  add_finding(page, recording, result);
  if (result.isMember("advice")) page.paragraph(result["advice"].asString());
  add_threads(page, result);
  add_progress(page, recording);
  add_rollbacks(page, recording, blueprint);
  page.listing("The config as used", format_json(config));
  return page.html();
}

}  // namespace weft::detail
