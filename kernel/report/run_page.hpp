#pragma once

#include <string>

#include <json/value.h>

#include "modelling/blueprint.hpp"
#include "report/series_sketch.hpp"
#include "runtime/sampling/recording.hpp"

namespace weft::detail {

// The HTML of output.report, from a run's samples, its result object and any series.
std::string run_page(const Recording& recording, const Json::Value& result,
                     const Blueprint& blueprint, const SeriesSketch* series = nullptr);

}  // namespace weft::detail
