#pragma once

#include <string>
#include <vector>

#include <json/value.h>

#include "modelling/blueprint.hpp"

namespace weft::detail {

// What to make of the figures of `analyze`, in plain words: the verdict, then what to try.
std::vector<std::string> advise(const Json::Value& report, const Blueprint& blueprint);

}  // namespace weft::detail
