#pragma once

#include <string>

#include "runtime/sampling/recording.hpp"

namespace weft::detail {

// The recording in Chrome's trace-event format, which Perfetto opens. Each partition is shown as a
// process with counters. Each interval between two samples is a bar, named for the activity that
// took most of it.
std::string trace_text(const Recording& recording);

}  // namespace weft::detail
