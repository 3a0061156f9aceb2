#pragma once

#include <atomic>

namespace weft::detail {

// Makes a closed pipe or a file-size limit a failed write, not a silent death, and makes SIGINT and
// SIGTERM exit with 130. Throws RunError if standard output is closed.
void prepare_process();

// From now on SIGINT and SIGTERM raise the returned flag, for RunHooks::interrupt. Another signal,
// a second or more after the first, still exits at once.
const std::atomic<bool>& catch_interrupts();

}  // namespace weft::detail
