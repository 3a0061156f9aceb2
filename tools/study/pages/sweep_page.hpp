#pragma once

#include <string>

#include "study/summary.hpp"

namespace weft::detail {

// The HTML of report.html.
std::string sweep_page(const Summary& summary);

// Its first plot under the study's title, as an SVG file; empty if there is no speed to plot.
std::string rate_picture(const Summary& summary);

}  // namespace weft::detail
