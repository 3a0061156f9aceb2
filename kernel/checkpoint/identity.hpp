#pragma once

#include <map>
#include <string>

#include <json/value.h>

#include "checkpoint/records.hpp"
#include "modelling/blueprint.hpp"

namespace weft::detail {

// The identity of a run. `parameters` is the `model` section with its defaults filled in. A
// parameter that is the path of one of `input_files` stands for that file's contents, so the file
// may move but not change.
Identity identify(const Blueprint& blueprint, const Json::Value& parameters,
                  const std::map<std::string, std::string>& input_files);

// Why a checkpoint of `saved` does not belong to the run `present`, or the empty string if it does.
// `given` is the `model` section as the user wrote it. A parameter that the model has gained since
// the checkpoint is accepted if the user has not set it. The models' names are compared only if
// both runs have one.
std::string mismatch(const Identity& saved, const Identity& present, const Json::Value& given);

}  // namespace weft::detail
