#pragma once

#include <optional>

#include "job/job.hpp"
#include "prediction/prediction.hpp"

namespace weft::detail {

// Times the start of the job, as far as `extent` at most, on the sequential engine and as a default
// run on two threads. That takes about two seconds, in a process of its own, so the caller must
// have no other threads. Gives nothing if a run fails or crashes, or on a stop signal.
std::optional<Trial> try_two_threads(const Job& job, const Extent& extent);

}  // namespace weft::detail
