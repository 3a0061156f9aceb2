// What a run says about itself. The web page of output.report is in run_page.hpp.
#pragma once

#include <string>

#include <json/value.h>

#include "runtime/run.hpp"

namespace weft::detail {

// The part of a result object that no engine or layout changes.
Json::Value answer_object(const Outcome& outcome, Json::Value results);

// The result object of a run, from the model's results and the config as used.
Json::Value result_object(const Outcome& outcome, Json::Value results, Json::Value config);

// A result object as JSON text.
std::string result_text(const Json::Value& result);

// A few lines about a result object, for people.
std::string summary_text(const Json::Value& result);

// One line, without its end, about a run that went from `first` to `latest` in `seconds`.
std::string progress_text(const Progress& first, const Progress& latest, double seconds,
                          Time end_time);

}  // namespace weft::detail
