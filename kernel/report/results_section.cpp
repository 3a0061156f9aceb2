#include "report/results_section.hpp"

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "config/json_text.hpp"
#include "report/page/chart.hpp"

namespace weft::detail {
namespace {

struct ListedResults {
  std::vector<std::vector<std::string>> values;  // each a key and its value
  std::vector<HistogramChart> histograms;
};

bool is_histogram(const Json::Value& value) {
  const auto is_number = [](const Json::Value& part) { return part.isNumeric(); };
  const Json::Value& counts = value["counts"];
  return value.size() == 5 && counts.isArray() && !counts.empty() &&
         std::all_of(counts.begin(), counts.end(), is_number) && is_number(value["low"]) &&
         is_number(value["high"]) && is_number(value["below"]) && is_number(value["above"]) &&
         value["low"].asDouble() < value["high"].asDouble();
}

HistogramChart histogram_chart(const std::string& key, const Json::Value& histogram) {
  HistogramChart chart{key, "", histogram["low"].asDouble(), histogram["high"].asDouble()};
  for (const Json::Value& count : histogram["counts"]) chart.counts.push_back(count.asDouble());
  chart.x_label = fmt::format("{:.0f} samples lie below this range, and {:.0f} above it",
                              histogram["below"].asDouble(), histogram["above"].asDouble());
  return chart;
}

std::string result_value_text(const Json::Value& value) {
  if (value.isString()) return excerpt(value.asString());
  if (value.type() != Json::realValue || value.isInt64()) return excerpt(format_json_line(value));
  return fmt::format("{:.6g}", value.asDouble());
}

// A statistic's figures share one row.
std::string figures_text(const Json::Value& statistic) {
  std::string text;
  for (const std::string& name : statistic.getMemberNames()) {
    text +=
        fmt::format("{}{} {}", text.empty() ? "" : ", ", name, result_value_text(statistic[name]));
  }
  return text;
}

void list_results(const Json::Value& value, const std::string& key, ListedResults& listed) {
  const auto is_figure = [](const Json::Value& part) { return part.isNumeric() || part.isNull(); };
  if (!value.isObject()) {
    listed.values.push_back({key, result_value_text(value)});
  } else if (is_histogram(value)) {
    listed.histograms.push_back(histogram_chart(key, value));
  } else if (!key.empty() && !value.empty() && value.size() <= 8 &&
             std::all_of(value.begin(), value.end(), is_figure)) {
    listed.values.push_back({key, figures_text(value)});
  } else {
    for (const std::string& name : value.getMemberNames())
      list_results(value[name], key.empty() ? name : fmt::format("{}.{}", key, name), listed);
  }
}

// Such a figure says less than the mean or the median beside it.
bool is_minor_figure(const Series& line) {
  return std::ranges::any_of(
      std::initializer_list<const char*>{".count", ".min", ".max", ".variance", ".below", ".above"},
      [&](const char* ending) { return line.name.ends_with(ending); });
}

void add_series(Page& page, const SeriesSketch& sketch) {
  constexpr std::size_t most_drawn = 24;
  std::vector<Series> lines = sketch.lines();
  std::string caption =
      lines.empty()
          ? fmt::format("No result changes over the {} samples of the series.", sketch.rows_added())
          : "Each plot shows what a run that ended at that time would have given.";
  if (sketch.stride() > 1) caption += fmt::format(" One sample in {} is drawn.", sketch.stride());
  std::stable_partition(lines.begin(), lines.end(), std::not_fn(is_minor_figure));
  if (lines.size() > most_drawn) {
    caption += fmt::format(" Only {} results are drawn; series.file has all.", most_drawn);
    lines.resize(most_drawn);
  }
  page.paragraph(caption);
  for (Series& line : lines) {
    page.chart(draw(LineChart{line.name, "virtual time", "", {}, {{"", std::move(line.points)}}}));
  }
}

}  // namespace

void add_model_results(Page& page, const Json::Value& results, const SeriesSketch* series) {
  constexpr std::size_t most_values = 40;
  constexpr std::size_t most_histograms = 24;
  if (results.empty()) return;
  ListedResults listed;
  list_results(results, "", listed);
  auto& [values, histograms] = listed;

  page.heading("The model's results");
  if (values.size() > most_values || histograms.size() > most_histograms) {
    page.paragraph("Only the first results are shown; output.result has all.");
  }
  values.resize(std::min(values.size(), most_values));
  values.insert(values.begin(), {"result", "value"});
  if (values.size() > 1) page.table(values);
  for (std::size_t i = 0; i < std::min(histograms.size(), most_histograms); ++i)
    page.chart(draw(histograms[i]));
  if (series != nullptr) {
    page.heading("Results over time");
    add_series(page, *series);
  }
  page.heading("The kernel");
}

}  // namespace weft::detail
