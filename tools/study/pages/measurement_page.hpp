#pragma once

#include <string>

#include "study/summary.hpp"

namespace weft::detail {

// The HTML of report.html, for a study that has `measure`.
std::string measurement_page(const Summary& summary);

// Its first plot under the study's title, as an SVG file; empty if there is nothing to plot.
std::string measure_picture(const Summary& summary);

}  // namespace weft::detail
