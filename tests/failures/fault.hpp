// One failure, at a chosen call. The tests of this folder run on one thread.
#pragma once

#include <cstdint>

namespace weft::test {

enum class Site {
  factory,
  initialize,
  execute,  // coasting forward included
  copy_state,
  copy_event,
  make_event,  // to be read into, where it arrives
  fields,
  earliest_output,
  place,
  finalize,
  allocation  // any operator new, of the model or the kernel
};

// While it lives, counts the calls at a site, and makes one of them throw.
class Fault {
 public:
  enum class Kind {
    once,
    for_good,  // every later call throws too
    foreign    // once, and something that is not a std::exception
  };
  static constexpr std::uint64_t no_call = UINT64_MAX;
  static constexpr const char* message = "injected failure";

  // Calls are numbered from 0.
  Fault(Site site, std::uint64_t call, Kind kind = Kind::once);
  Fault(const Fault&) = delete;
  ~Fault();

  std::uint64_t calls() const { return calls_; }

  // To be called at each site.
  static void pass(Site site);

 private:
  Site site_;
  std::uint64_t call_;
  Kind kind_;
  std::uint64_t calls_ = 0;
};

// The blocks from operator new that have not been deleted.
std::int64_t live_allocations();

}  // namespace weft::test
