#pragma once

#include <optional>
#include <string>

#include <json/value.h>

#include "inspect/analysis.hpp"
#include "job/job.hpp"
#include "partitioning/partitioners.hpp"
#include "prediction/prediction.hpp"

namespace weft::detail {

// A prediction, and what it rests on.
struct SpeedupForecast {
  KernelCosts costs;
  std::optional<double> round_trip;  // if it was measured
  std::optional<Trial> trial;
  Prediction prediction;
};

// What `analyze --json` prints.
Json::Value analysis_json(const Analysis& analysis, const SpeedupForecast& forecast, const Job& job,
                          const Layout& layout);

// The same for people. It ends with the advice.
std::string analysis_text(const Json::Value& report);

}  // namespace weft::detail
