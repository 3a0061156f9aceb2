#pragma once

#include <exception>

#include <weft/types.hpp>

namespace weft::detail {

// Puts off a failure to write until all files have had their turn, so that one full disk or closed
// pipe does not cost the user the other outputs.
class FirstFailure {
 public:
  template <class Write>
  void attempt(Write write) {
    try {
      write();
    } catch (const RunError&) {
      note_current();
    }
  }
  // For use in a handler of the exception.
  void note_current() {
    if (!failure_) failure_ = std::current_exception();
  }
  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  std::exception_ptr failure_;
};

}  // namespace weft::detail
