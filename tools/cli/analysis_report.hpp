#pragma once

#include <string>

#include <json/value.h>

#include "inspect/analysis.hpp"
#include "job/job.hpp"
#include "partitioning/partitioners.hpp"

namespace weft::detail {

// What `analyze --json` prints.
Json::Value analysis_json(const Analysis& analysis, const Job& job, const Layout& layout);

// The same for people. It ends with the advice.
std::string analysis_text(const Json::Value& report);

}  // namespace weft::detail
