#pragma once

#include <map>
#include <string>

#include <json/value.h>

#include "checkpoint/records.hpp"
#include "modelling/blueprint.hpp"

namespace weft::detail {

// `parameters` is the `model` section as used. A parameter that is the path of one of
// `input_files` stands for that file's contents, so the file may move but not change.
Identity identify(const Blueprint& blueprint, const Json::Value& parameters,
                  const std::map<std::string, std::string>& input_files);

// Why a checkpoint of `saved` does not belong to the run `present`, or nothing. `given` is the
// `model` section as written: a parameter that the model has gained since is no obstacle while it
// has its default, and nor is a name that either run left out.
std::string mismatch(const Identity& saved, const Identity& present, const Json::Value& given);

}  // namespace weft::detail
