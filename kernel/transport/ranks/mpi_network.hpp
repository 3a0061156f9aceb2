#pragma once

#include <memory>

#include "transport/ranks/network.hpp"

namespace weft::detail {

// Joins the other ranks if a launcher such as mpirun started this process as one of several.
// Otherwise it returns null, and MPI stays untouched. Throws InputError if Weft was built without
// MPI. Destroying the network waits until every rank does so.
std::unique_ptr<Network> join_mpi_ranks();

}  // namespace weft::detail
