// The state of the whole process, which the command line sets and a library call never does.
#pragma once

#include <atomic>
#include <string_view>

namespace weft::detail {

// Turns a closed pipe or a file-size limit into a failed write, where it would kill the process
// silently, and makes each stop signal exit with 130. The stop signals are SIGINT and SIGTERM, and
// the warnings that batch systems send: SIGHUP, SIGUSR1, SIGUSR2 and SIGXCPU. One that was
// inherited as ignored stays ignored. Throws RunError if standard output is closed.
void prepare_process();

// From now on a stop signal raises the returned flag, for RunHooks::interrupt. A second SIGINT or
// SIGTERM, a second or more after the first, still exits at once.
std::atomic<bool>& catch_interrupts();

// Whether a signal has raised that flag. This and the next are safe in a signal handler.
bool stop_was_signalled();

// What to say when an allocation has failed.
std::string_view out_of_memory_message();

}  // namespace weft::detail
