// What a launcher, such as mpirun or srun, tells a process through its environment.
#pragma once

#include <string>

#include "transport/ranks/network.hpp"

namespace weft::detail {

// Whether this process was started as one of several ranks that MPI can join.
bool launched_with_others();

// Throws InputError unless `ranks`, which MPI found, is what the launcher announced. They differ
// under the launcher of another MPI library, where every process takes itself for the only one.
void require_announced_ranks(Rank ranks);

// A warning if srun has started several copies that MPI cannot join, or else empty.
std::string unjoined_tasks_warning();

}  // namespace weft::detail
