#include "study/pages/measurement_page.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "report/page/chart.hpp"
#include "study/estimate.hpp"
#include "study/pages/page_parts.hpp"

namespace weft::detail {
namespace {

// Numbers lie to scale, on an axis from 0, unless that would crowd some of them together.
bool fits_number_axis(const Factor& factor) {
  if (!is_numeric(factor)) return false;
  const std::vector<std::size_t> order = value_order(factor);
  const auto value = [&](std::size_t place) { return factor.values[order[place]].asDouble(); };
  const double least_gap = value(order.size() - 1) / std::max<double>(40, 4 * order.size());
  for (std::size_t i = 1; i < order.size(); ++i) {
    if (value(i) - value(i - 1) < least_gap) return false;
  }
  return value(0) >= 0;
}

// Keeps an even spread of the lines, if there are too many to tell apart.
void thin_out_lines(LineChart& chart) {
  const std::size_t count = chart.series.size();
  if (count <= most_lines_drawn) return;
  std::vector<Series> kept;
  for (std::size_t i = 0; i < most_lines_drawn; ++i) {
    kept.push_back(std::move(chart.series[i * (count - 1) / (most_lines_drawn - 1)]));
  }
  chart.series = std::move(kept);
  chart.title += fmt::format(", for {} of {} lines", most_lines_drawn, count);
}

// A line for each combination of the other axes.
LineChart plot_result(const Study& study, const MeasuredResult& result, std::size_t axis,
                      std::string title) {
  const Factor& factor = study.factors[axis];
  const bool is_to_scale = fits_number_axis(factor);
  LineChart chart{std::move(title), factor.key, result.key};
  std::vector<double> x_of(factor.values.size());
  for (const std::size_t i : value_order(factor)) {
    x_of[i] = is_to_scale ? factor.values[i].asDouble() : chart.categories.size();
    if (!is_to_scale) chart.categories.push_back(value_text(factor.values[i]));
  }

  std::vector<std::size_t> others = study.axes();
  std::erase(others, axis);
  std::map<Choice, Series> lines;
  for (const auto& [choice, samples] : result.samples) {
    Series& line = lines[only_factors(choice, others)];
    line.name = study.label(choice, others);
    const Tally tally = tally_of(samples);
    line.points.push_back({x_of[choice[axis]], tally.mean(), margin_of(tally)});
  }
  for (auto& [rest, line] : lines) {
    std::sort(line.points.begin(), line.points.end(),
              [](const ChartPoint& a, const ChartPoint& b) { return a.x < b.x; });
    chart.series.push_back(std::move(line));
  }
  thin_out_lines(chart);
  return chart;
}

void add_measured_finding(Page& page, const Summary& summary) {
  const bool has_seeds = std::any_of(
      summary.study().factors.begin(), summary.study().factors.end(), [](const Factor& factor) {
        return factor.kind == Factor::Kind::seed && factor.values.size() > 1;
      });
  page.finding(summary.headline(),
               has_seeds ? "Each ± and each error bar is a 95% confidence interval of the mean "
                           "over the seeds. Settings are compared seed by seed."
                         : R"(One seed cannot show the noise. Add "seeds": 10 to the study.)");
  add_alarms(page, summary);
  const std::vector<std::string> findings = summary.measurement().findings();
  if (findings.size() < 2 || summary.cells().empty()) return;
  TableRows rows = {{"other findings"}};
  for (std::size_t i = 1; i < findings.size(); ++i) rows.push_back({findings[i]});
  add_table(page, rows);
}

void add_result_plots(Page& page, const Summary& summary) {
  for (const std::size_t axis : summary.axes()) {
    page.heading("Against " + summary.study().factors[axis].key);
    for (const MeasuredResult& result : summary.measurement().results()) {
      page.chart(draw(plot_result(summary.study(), result, axis, result.key)));
    }
  }
}

// A picture has room for about this many points of a line.
constexpr std::size_t most_points_drawn = 256;

Series plot_band(std::string name, const Band& band) {
  Series line{std::move(name)};
  line.is_band = true;
  const std::vector<Band::Point>& points = band.points();
  const std::size_t step = points.size() / most_points_drawn + 1;
  for (std::size_t i = (points.size() + step - 1) % step; i < points.size(); i += step) {
    const auto& [time, samples] = points[i];
    if (samples.count() != 0) line.points.push_back({time, samples.mean(), margin_of(samples)});
  }
  return line;
}

void add_bands(Page& page, const Summary& summary) {
  const Study& study = summary.study();
  bool has_heading = false;
  for (std::size_t i = 0; i < summary.bands().size(); ++i) {
    LineChart chart{study.measures[i], "virtual time", study.measures[i]};
    for (const auto& [choice, band] : summary.bands()[i]) {
      chart.series.push_back(plot_band(study.label(choice, summary.axes()), band));
    }
    if (chart.series.empty()) continue;
    if (!std::exchange(has_heading, true)) {
      page.heading("Over time");
      page.paragraph(
          "A line is the mean over the seeds of the result that a run would give if it ended at "
          "that time. Its band is the 95% confidence interval.");
    }
    thin_out_lines(chart);
    page.chart(draw(chart));
  }
}

void add_means(Page& page, const Summary& summary) {
  const Study& study = summary.study();
  TableRows rows(1);
  for (const std::size_t axis : summary.axes()) rows[0].push_back(study.factors[axis].key);
  rows[0].emplace_back("seeds");
  rows[0].insert(rows[0].end(), study.measures.begin(), study.measures.end());
  for (const auto& [choice, cell] : summary.cells()) {
    std::vector<std::string>& row = rows.emplace_back();
    for (const std::size_t axis : summary.axes()) {
      row.push_back(value_text(study.factors[axis].values[choice[axis]]));
    }
    std::size_t seeds = 0;
    std::vector<std::string> means;
    for (const MeasuredResult& result : summary.measurement().results()) {
      const auto samples = result.samples.find(choice);
      const bool has_any = samples != result.samples.end();
      if (has_any) seeds = std::max(seeds, samples->second.size());
      means.push_back(has_any ? estimate_text(tally_of(samples->second)) : "none");
    }
    row.push_back(std::to_string(seeds));
    row.insert(row.end(), means.begin(), means.end());
  }
  page.heading("Every setting");
  add_table(page, rows);
}

void add_comparisons(Page& page, const Summary& summary) {
  for (const MeasuredResult& result : summary.measurement().results()) {
    if (result.comparisons.empty()) continue;
    TableRows rows = {{"change of setting", "change of the result", "verdict", "seeds"}};
    for (const Comparison& comparison : result.comparisons) {
      rows.push_back({summary.measurement().describe(comparison),
                      estimate_text(comparison.differences), noise_verdict(comparison.differences),
                      std::to_string(comparison.differences.count())});
    }
    page.heading(result.key + ", seed by seed");
    add_table(page, rows);
  }
}

}  // namespace

std::string measurement_page(const Summary& summary) {
  Page page(summary.study().title);
  add_measured_finding(page, summary);
  if (!summary.cells().empty()) {
    add_result_plots(page, summary);
    add_bands(page, summary);
    add_means(page, summary);
    add_comparisons(page, summary);
  }
  add_failures(page, summary);
  return page.html();
}

std::string measure_picture(const Summary& summary) {
  const std::vector<MeasuredResult>& results = summary.measurement().results();
  if (results.empty() || summary.axes().empty()) return {};
  return draw(plot_result(summary.study(), results[0], summary.axes()[0], summary.study().title));
}

}  // namespace weft::detail
