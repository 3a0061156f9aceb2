#pragma once

#include <cstddef>
#include <cstdint>

namespace weft::detail {

// The cores that this process may use, by its affinity and its control group's quota.
std::uint32_t usable_cores();

// The memory that this process may use: the machine's, or its control group's limit.
std::size_t usable_memory_bytes();

// The size at which the system kills this process: the same, with the swap that it may use.
std::size_t fatal_memory_bytes();

// Whether `ulimit -v` or `ulimit -d` is set. It is safe in a signal handler.
bool has_address_space_limit();
// How much more those limits let this process map; SIZE_MAX if there is none.
std::size_t address_space_left();
// The addresses that a worker thread's stack takes. It is as large as the main thread's may grow.
std::size_t thread_stack_bytes();

// The memory, resident or swapped out, that this process holds now and that no file backs.
std::size_t private_bytes();

// This process's peak resident size so far.
std::size_t peak_resident_bytes();

}  // namespace weft::detail
