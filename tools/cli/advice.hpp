#pragma once

#include <string>
#include <vector>

#include <json/value.h>

#include "prediction/prediction.hpp"

namespace weft::detail {

// What to make of the figures of `analyze`, in plain words: the verdict, the change that would help
// most, and then what else to try.
std::vector<std::string> advise(const Json::Value& report, const Prediction& prediction,
                                const Blueprint& blueprint, const Settings& settings);

}  // namespace weft::detail
