#pragma once

#include <functional>

namespace weft::detail {

// Calls a library that installs signal handlers, so that the process keeps its own throughout and
// the library's never see a signal from outside. A signal for the calling thread waits until the
// call is over. `call` shares the caller's memory. It must not throw, and may be called twice.
void call_with_own_signal_handlers(std::function<void()> call);

}  // namespace weft::detail
