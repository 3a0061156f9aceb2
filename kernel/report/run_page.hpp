#pragma once

#include <string>

#include <json/value.h>

#include "modelling/blueprint.hpp"
#include "runtime/sampling/recording.hpp"

namespace weft::detail {

// The HTML of output.report, from a run's samples and its result object.
std::string run_page(const Recording& recording, const Json::Value& result,
                     const Blueprint& blueprint);

}  // namespace weft::detail
