#pragma once

#include <string>

#include "runtime/sampling/recording.hpp"

namespace weft::detail {

// The recording in Chrome's trace-event format, which Perfetto opens. Each partition is a process,
// with counters, and a slice for each interval that is named for its main activity.
std::string trace_text(const Recording& recording);

}  // namespace weft::detail
