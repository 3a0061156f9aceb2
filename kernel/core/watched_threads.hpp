// The threads that run handlers, in a program that reports crashes and hangs.
#pragma once

#include <vector>

#include "core/running_handler.hpp"

namespace weft::detail {

// Turns watching on for the rest of the process's life, and watches this thread. The command line
// calls it. A host that embeds Simulation does not, so its threads are left alone.
void start_watching_threads();

// Every thread calls this before it steps partitions. If watching is on, the first call lists the
// thread for sample_handlers, and gives it a stack for signals so that an overflow can be reported.
void watch_this_thread();

struct HandlerSample {
  const void* thread;  // tells the threads apart
  RunningHandler handler;
};

// The handlers that the watched threads are running now, or ran last.
std::vector<HandlerSample> sample_handlers();

}  // namespace weft::detail
