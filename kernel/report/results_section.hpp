#pragma once

#include <json/value.h>

#include "report/page/page.hpp"
#include "report/series_sketch.hpp"

namespace weft::detail {

// Adds the model's own results to a run's page: their series if `series` is not null, their
// histograms and their values. It adds nothing for a model that has none.
void add_model_results(Page& page, const Json::Value& results, const SeriesSketch* series);

}  // namespace weft::detail
