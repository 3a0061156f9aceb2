#pragma once

#include <cstddef>
#include <cstdint>

namespace weft::detail {

// The cores that this process may use, by its affinity and its control group's quota.
std::uint32_t usable_cores();

// The memory that this process may use: the machine's, or its control group's limit.
std::size_t usable_memory_bytes();

// This process's peak resident size so far.
std::size_t peak_resident_bytes();

}  // namespace weft::detail
