#pragma once

#include <string>

#include "checkpoint/records.hpp"
#include "runtime/run.hpp"

namespace weft::detail {

// Replaces the checkpoint at `path`, or throws RunError and leaves it as it was. Every rank must
// call it. The leader writes the file, and holds about note_quota() bytes of each rank's records at
// a time.
void save_checkpoint(const std::string& path, const Identity& identity, const TextPosition& text,
                     const Cut& cut, ProcessGroup& group, const DataPositions& data = {});

}  // namespace weft::detail
