#pragma once

#include <cstdint>

#include "support/kernel_run.hpp"

namespace weft::test {

// The shape of a model that does at random all that a model can do: ties, zero delays, priorities,
// timers and their cancelling, state and events on the heap, output, and errors.
struct RandomModel {
  enum class Promise { none, lookahead, arcs };

  ObjectId objects = 8;
  int events_per_object = 2;
  Time grid = 0;  // delays are multiples of this, so that times tie; 0 for none
  Promise promise = Promise::none;
  Time lookahead = 0;
  double zero_delays = 0;  // this and the rest are chances for each event
  double timers = 0;
  double prints = 0;
  double errors = 0;
  double forgets = 0;  // to send what depends on the event alone, which favours lazy cancellation
  int lifetime = 0;    // hops until an event's line dies out; 0 for ever
  Time end_time = 20;
  Time time_resolution = 0;  // for the settings; no lookahead from 0.1 up rounds to 0

  static RandomModel draw(std::uint64_t seed);
  void operator()(Builder& builder) const;
};

// A layout and a mix of Time Warp's policies for `model`, with the audit on.
detail::Settings draw_settings(const RandomModel& model, std::uint64_t seed);

// The seeds that a random test tries: `count` from 0, unless WEFT_FIRST_SEED and WEFT_SEEDS say
// otherwise. A sanitized build tries fewer.
ObjectRange test_seeds(std::uint32_t count);

}  // namespace weft::test
