// The limits that a container, a batch system or systemd has put on this process.
#pragma once

#include <cstddef>
#include <string>

namespace weft::detail {

// Each is the tightest limit on the process's control group or on one above it, under version 1 or
// 2. `root` stands in for / in tests.

// In cores, perhaps a fraction of one; infinity if there is no quota.
double control_group_cores(const std::string& root = {});
// SIZE_MAX if there is no limit. It includes as much of the machine's `swap_bytes` as the group may
// use.
std::size_t control_group_bytes(const std::string& root = {}, std::size_t swap_bytes = 0);

}  // namespace weft::detail
