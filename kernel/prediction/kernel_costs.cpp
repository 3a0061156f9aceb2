#include "prediction/kernel_costs.hpp"

#include <atomic>
#include <cstdint>
#include <ctime>
#include <system_error>
#include <thread>

#include "base/arena.hpp"
#include "base/machine.hpp"
#include "base/stopwatch.hpp"

namespace weft::detail {

std::optional<double> measure_round_trip() {
  if (usable_cores() < 2) return std::nullopt;
  // This thread makes the count odd, and its partner makes it even.
  alignas(cache_line) std::atomic<std::uint64_t> count = 0;
  std::jthread partner;
  try {
    partner = std::jthread([&](const std::stop_token& stop) {
      while (!stop.stop_requested()) {
        const std::uint64_t seen = count.load(std::memory_order_relaxed);
        if (seen % 2 == 1) count.store(seen + 1, std::memory_order_relaxed);
      }
    });
  } catch (const std::system_error&) {
    return std::nullopt;
  }
  const auto play = [&](double seconds) {
    for (const Stopwatch playing; playing.seconds() < seconds;) {
      for (int i = 0; i < 1024; ++i) {
        const std::uint64_t seen = count.load(std::memory_order_relaxed);
        if (seen % 2 == 0) count.store(seen + 1, std::memory_order_relaxed);
      }
    }
    return count.load();
  };

  // The partner may take a while to get a core of its own.
  play(5e-3);
  for (int attempt = 0; attempt < 5; ++attempt) {
    const std::uint64_t before = count.load();
    const std::clock_t processor_time = std::clock();
    const Stopwatch measuring;
    const std::uint64_t trips = (play(20e-3) - before) / 2;
    const double seconds = measuring.seconds();
    const double used = static_cast<double>(std::clock() - processor_time) / CLOCKS_PER_SEC;
    if (used > 1.7 * seconds && trips != 0) return 1e9 * seconds / static_cast<double>(trips);
  }
  return std::nullopt;
}

}  // namespace weft::detail
