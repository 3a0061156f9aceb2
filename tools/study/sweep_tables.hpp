#pragma once

#include <string>

#include "study/summary.hpp"

namespace weft::detail {

// One CSV field. Text that a spreadsheet would take for a formula gets an apostrophe in front.
std::string csv_field(const Json::Value& value);

// The text of runs.csv and of runs.json.
std::string runs_csv(const Summary& summary);
std::string runs_json(const Summary& summary);

// The text of means.csv; empty for a study of speed.
std::string means_csv(const Summary& summary);
// The text of bands.csv; empty if no measured result has a series.
std::string bands_csv(const Summary& summary);

}  // namespace weft::detail
