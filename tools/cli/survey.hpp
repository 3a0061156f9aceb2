#pragma once

#include "cli/program.hpp"
#include "config/parameter_section.hpp"

namespace weft::detail {

// The parameters that a model reads when its section is empty, in the order read, up to the point
// where it gives up. No object is made.
ParameterSurvey survey_parameters(const ProgramModel& model);

}  // namespace weft::detail
