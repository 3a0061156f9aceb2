#include "study/pages/page_parts.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace weft::detail {

std::vector<std::string> value_names(const Factor& factor) {
  std::vector<std::string> names(factor.values.size());
  std::transform(factor.values.begin(), factor.values.end(), names.begin(), value_text);
  return names;
}

void add_table(Page& page, TableRows rows) {
  constexpr std::size_t most_rows_shown = 500;
  const std::size_t count = rows.size() - 1;
  rows.resize(std::min(count, most_rows_shown) + 1);
  page.table(rows);
  if (count > most_rows_shown) {
    page.paragraph(fmt::format("{} more are in runs.json.", count - most_rows_shown));
  }
}

void add_alarms(Page& page, const Summary& summary) {
  const Study& study = summary.study();
  const auto finished =
      static_cast<std::size_t>(std::count_if(summary.runs().begin(), summary.runs().end(),
                                             [](const SweepRun& run) { return run.is_ok(); }));
  for (std::size_t i = 0; i < std::min<std::size_t>(summary.mismatches().size(), 10); ++i) {
    page.alarm(summary.mismatches()[i]);
  }
  if (const std::size_t planned = study.choices().size() * study.repeats; finished < planned) {
    page.alarm(fmt::format("Only {} of the {} runs finished.", finished, planned));
  }
}

void add_failures(Page& page, const Summary& summary) {
  TableRows rows = {{"run", "repeat", "what happened"}};
  for (const SweepRun& run : summary.runs()) {
    if (run.is_ok()) continue;
    rows.push_back({summary.study().describe(run.choice), std::to_string(run.repeat), run.error});
  }
  if (rows.size() == 1) return;
  page.heading("Runs that did not finish");
  add_table(page, rows);
}

}  // namespace weft::detail
