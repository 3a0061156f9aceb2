#pragma once

#include <any>
#include <span>
#include <string>

#include "core/object_table.hpp"

namespace weft::detail {

// Says which state type and field to put into a tracked container, if saving states or waiting in
// its place took over a tenth of `thread_seconds`; otherwise it is empty. `tunings` are those of
// this process's regions.
std::string copying_note(std::span<const std::any> tunings, double thread_seconds,
                         const ObjectTable& objects, const Placement& placement);

}  // namespace weft::detail
