// What the commands that watch a sequential run have in common.
#pragma once

#include <cstdint>
#include <string>

#include "cli/command.hpp"
#include "inspect/observed_run.hpp"

namespace weft::detail {

// --events. `unending` is its default for a config with no end_time, whose run may never end.
Flag events_flag(std::uint64_t unending);

// From --events and end_time. From now on Ctrl-C stops the run, not the process.
Reach reach_of(const Invocation& invocation, const Settings& settings, std::uint64_t unending);

// "12 events of 3 objects, up to time 18, when no event was left".
std::string extent_text(const Extent& extent, ObjectId objects);

int exit_code_of(const Extent& extent);

}  // namespace weft::detail
