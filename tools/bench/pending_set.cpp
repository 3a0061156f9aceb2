// The cost of one hold (a pop and a push) in the pending set, by its size and the kind of delay.
#include "core/pending/pending_set.hpp"

#include <benchmark/benchmark.h>

#include <vector>

#include <weft/random.hpp>

namespace weft::detail {
namespace {

// `delay(random, turn, size)`. One envelope in `far_off_every` waits beyond the end of the run.
template <class Delay>
void hold(benchmark::State& state, std::size_t far_off_every, Delay delay) {
  const auto size = static_cast<std::size_t>(state.range(0));
  struct alignas(cache_line) Block {
    Envelope envelope;
  };
  Arena arena;
  auto* blocks = static_cast<Block*>(arena.allocate(size * sizeof(Block), alignof(Block)));
  Random random;
  PendingSet pending;
  std::size_t turn = 0;
  const auto push = [&](Envelope* envelope, Time now, Time wait) {
    envelope->key = {now + wait, 0, 0, now, random.below(1'000'000'000U), 0};
    pending.push(envelope);
  };
  const auto hold_one = [&] {
    Envelope* envelope = pending.top();
    pending.pop();
    push(envelope, envelope->key.time, delay(random, turn++, size));
  };

  for (std::size_t i = 0; i < size; ++i) {
    const bool far_off = far_off_every != 0 && i % far_off_every == 0;
    push(&(::new (blocks + i) Block{})->envelope, 0,
         far_off ? 1e12 * (1 + random.uniform()) : delay(random, 0, size));
  }
  for (std::size_t i = 0; i < size; ++i) hold_one();
  for ([[maybe_unused]] auto iteration : state) hold_one();
}

Time exponential_delay(Random& random, std::size_t /*turn*/, std::size_t /*size*/) {
  return random.exponential();
}

void exponential(benchmark::State& state) { hold(state, 0, exponential_delay); }

void far_off_timers(benchmark::State& state) { hold(state, 4, exponential_delay); }

void ties(benchmark::State& state) {
  hold(state, 0, [](Random& random, std::size_t, std::size_t) { return 1.0 + random.below(4); });
}

void changing_density(benchmark::State& state) {
  hold(state, 0, [](Random& random, std::size_t turn, std::size_t /*size*/) {
    return random.exponential((turn >> 23) % 2 == 0 ? 1 : 1e-3);
  });
}

void sizes(benchmark::internal::Benchmark* benchmark) {
  benchmark->Arg(1'000)->Arg(100'000)->Arg(10'000'000)->Iterations(30'000'000);
}

BENCHMARK(exponential)->Apply(sizes);
BENCHMARK(ties)->Apply(sizes);
BENCHMARK(far_off_timers)->Apply(sizes);
BENCHMARK(changing_density)->Apply(sizes);

}  // namespace
}  // namespace weft::detail

BENCHMARK_MAIN();
