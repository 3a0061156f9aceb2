#include "study/pages/sweep_page.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/format.h>

#include "core/probe.hpp"
#include "report/page/chart.hpp"
#include "report/page/page.hpp"
#include "study/estimate.hpp"
#include "study/pages/measurement_page.hpp"
#include "study/pages/page_parts.hpp"

namespace weft::detail {
namespace {

constexpr std::size_t most_bars_drawn = 240;

struct Measure {
  const char* title;
  const char* unit;
  const char* statistic;
  double scale;  // 0 to divide by the cell's baseline
};

constexpr Measure rate_measure{"Rate", "committed events/s", "events_per_second", 1};
constexpr Measure sweep_measures[] = {
    rate_measure,
    {"Speed-up", "rate over the baseline's", "events_per_second", 0},
    {"Efficiency", "% of processed events that commit", "efficiency", 100},
    {"Peak memory", "MiB", "peak_memory_bytes", 1.0 / (1 << 20)}};

// A line for each combination of the other axes, or for the fastest few if they are many.
LineChart plot_against(const Summary& summary, std::size_t axis, const Measure& measure) {
  std::vector<std::size_t> others = summary.axes();
  std::erase(others, axis);
  struct Line {
    Series series;
    double best_rate = 0;
  };
  std::map<Choice, Line> lines;
  for (const auto& [choice, cell] : summary.cells()) {
    Choice rest = choice;
    rest[axis] = 0;
    Line& line = lines[rest];
    line.series.name = summary.study().label(choice, others);
    line.best_rate = std::max(line.best_rate, cell.rate().mean());
    const Tally samples = cell.statistic(measure.statistic);
    const double scale = measure.scale != 0 ? measure.scale : 1 / cell.baseline_rate;
    line.series.points.push_back(
        {static_cast<double>(choice[axis]), scale * samples.mean(), scale * margin_of(samples)});
  }

  const Factor& factor = summary.study().factors[axis];
  LineChart chart{measure.title, factor.key, measure.unit, value_names(factor)};
  double least_rate = 0;
  if (lines.size() > most_lines_drawn) {
    chart.title += fmt::format(", for the fastest {} of {} lines", most_lines_drawn, lines.size());
    std::vector<double> rates;
    rates.reserve(lines.size());
    for (const auto& [rest, line] : lines) rates.push_back(line.best_rate);
    std::sort(rates.rbegin(), rates.rend());
    least_rate = rates[most_lines_drawn - 1];
  }
  for (const auto& [rest, line] : lines) {
    if (line.best_rate >= least_rate && chart.series.size() < most_lines_drawn) {
      chart.series.push_back(line.series);
    }
  }
  return chart;
}

HeatMap heat_map_of(const Summary& summary, std::size_t across, std::size_t down) {
  const Factor& x = summary.study().factors[across];
  const Factor& y = summary.study().factors[down];
  HeatMap map{summary.axes().size() > 2 ? "Events/s, at the best of the other keys" : "Events/s",
              x.key, y.key, value_names(x), value_names(y)};
  map.values.assign(x.values.size() * y.values.size(), -never);
  for (const auto& [choice, cell] : summary.cells()) {
    double& value = map.values[choice[down] * x.values.size() + choice[across]];
    value = std::max(value, cell.rate().mean());
  }
  return map;
}

void add_sweep_finding(Page& page, const Summary& summary) {
  const std::vector<Contest>& contests = summary.contests();
  page.finding(
      summary.headline(),
      contests.size() == 1 ? summary.verdict(contests[0])
      : contests.empty()
          ? "See the list of runs below."
          : "The table gives the lead in each workload, and whether it exceeds the noise.");
  add_alarms(page, summary);
  if (contests.size() < 2) return;
  TableRows rows = {{"workload", "the fastest setting"}};
  for (const Contest& contest : contests)
    rows.push_back({contest.workload, summary.verdict(contest)});
  add_table(page, rows);
}

void add_plots(Page& page, const Summary& summary) {
  const std::vector<std::size_t>& axes = summary.axes();
  for (const std::size_t axis : axes) {
    page.heading("Against " + summary.study().factors[axis].key);
    if (axis == axes[0]) {
      page.paragraph(
          "Error bars are 95% confidence intervals of the mean. The baseline for speed-up is the "
          "workload's sequential run if there is one, and else the first setting listed.");
    }
    for (const Measure& measure : sweep_measures) {
      page.chart(draw(plot_against(summary, axis, measure)));
    }
  }
  if (axes.size() > 1) page.heading("Two keys at once");
  for (std::size_t i = 0; i < axes.size(); ++i) {
    for (std::size_t j = i + 1; j < axes.size(); ++j) {
      page.chart(draw(heat_map_of(summary, axes[i], axes[j])));
    }
  }
}

void add_time_split(Page& page, const Summary& summary) {
  std::size_t drawn = 0;
  for (const Contest& contest : summary.contests()) {
    BarChart chart{contest.workload.empty() ? "The fastest first" : contest.workload,
                   "ns per committed event, over all partitions",
                   {activity_names.begin(), activity_names.end()}};
    for (const Cell* cell : contest.ranking) {
      const double events = cell->statistic("events_committed").mean();
      BarChart::Bar bar{summary.setting_of(*cell), {}};
      for (const char* activity : activity_names) {
        bar.values.push_back(cell->statistic(fmt::format("time_{}_seconds", activity)).mean() /
                             events * 1e9);
      }
      const double whole = std::accumulate(bar.values.begin(), bar.values.end(), 0.0);
      if (!(whole < never) || drawn == most_bars_drawn) continue;
      if (drawn++ == 0) page.heading("Where the time went");
      chart.bars.push_back(std::move(bar));
    }
    page.chart(draw(chart));
  }
}

void add_intervals(Page& page, const Summary& summary) {
  if (summary.intervals().empty()) return;
  page.heading("The model's results over the seeds");
  TableRows rows = {{"result", "mean", "95% confidence interval", "seeds", "workload"}};
  for (const auto& [workload, name, samples] : summary.intervals()) {
    const double margin = margin_of(samples);
    rows.push_back(
        {name, fmt::format("{:.6g}", samples.mean()),
         fmt::format("{:.6g} to {:.6g}", samples.mean() - margin, samples.mean() + margin),
         std::to_string(samples.count()), workload.empty() ? "the base's" : workload});
  }
  add_table(page, rows);
}

void add_rankings(Page& page, const Summary& summary) {
  page.heading("Every setting");
  TableRows rows = {{"setting", "events/s", "speed-up", "efficiency", "peak MiB", "runs"}};
  for (const Contest& contest : summary.contests()) {
    for (const Cell* cell : contest.ranking) {
      const Tally rate = cell->rate();
      rows.push_back(
          {contest.workload + (contest.workload.empty() ? "" : ", ") + summary.setting_of(*cell),
           short_number(rate.mean()) +
               (rate.count() > 1 ? " ± " + short_number(margin_of(rate)) : ""),
           cell->baseline_rate > 0 ? fmt::format("{:.2f}", rate.mean() / cell->baseline_rate) : "",
           fmt::format("{:.1f}%", 100 * cell->statistic("efficiency").mean()),
           short_number(cell->statistic("peak_memory_bytes").mean() / (1 << 20)),
           std::to_string(rate.count())});
    }
  }
  add_table(page, rows);
}

}  // namespace

std::string sweep_page(const Summary& summary) {
  if (!summary.study().measures.empty()) return measurement_page(summary);
  Page page(summary.study().title);
  add_sweep_finding(page, summary);
  add_intervals(page, summary);
  if (!summary.cells().empty()) {
    add_plots(page, summary);
    add_time_split(page, summary);
    add_rankings(page, summary);
  }
  add_failures(page, summary);
  return page.html();
}

std::string rate_picture(const Summary& summary) {
  if (summary.axes().empty() || !summary.study().measures.empty()) return {};
  LineChart chart = plot_against(summary, summary.axes()[0], rate_measure);
  chart.title.replace(0, std::string_view(rate_measure.title).size(), summary.study().title);
  return draw(chart);
}

}  // namespace weft::detail
