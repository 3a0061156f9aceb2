// What the report of a study of speed and that of a study of results have in common.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "report/page/page.hpp"
#include "study/summary.hpp"

namespace weft::detail {

inline constexpr std::size_t most_lines_drawn = 8;

using TableRows = std::vector<std::vector<std::string>>;

std::vector<std::string> value_names(const Factor& factor);

// A table with a header, cut short if it is very long.
void add_table(Page& page, TableRows rows);
// Says if digests differ, or if runs are missing.
void add_alarms(Page& page, const Summary& summary);
// Lists the runs that did not finish.
void add_failures(Page& page, const Summary& summary);

}  // namespace weft::detail
