#pragma once

#include <string>
#include <string_view>

#include "job/job.hpp"

namespace weft::detail {

// Throws InputError if `path`, the value of `flag`, is the job's config or a file that its model
// reads.
void refuse_overwriting_inputs(const Job& job, std::string_view flag, const std::string& path);

}  // namespace weft::detail
