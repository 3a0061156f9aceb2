// The objects of a circuit. There is no clock net: an object that must act at an edge wakes itself.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <string>

#include <weft/weft.hpp>

#include "circuit/vectors.hpp"
#include "circuit/wiring.hpp"

namespace weft::models::circuit {

// Cycle k lasts from edge k to edge k + 1.
struct Clock {
  Time gate_delay;
  Time period;
  std::uint64_t cycles;

  std::uint64_t cycle_at(Time now) const { return static_cast<std::uint64_t>(now / period); }
  Time until_edge(std::uint64_t cycle, Time now) const {
    return std::max(0.0, static_cast<Time>(cycle) * period - now);
  }
};

// A net has changed: plus the wire's weight if it rose, minus if it fell.
struct Change : EventOf<Change> {
  std::int32_t step = 0;

  Change() = default;
  explicit Change(std::int32_t signed_weight) : step(signed_weight) {}
  void fields(auto& visit) { visit("step", step); }
};

// An object's reminder to itself.
struct Wake : EventOf<Wake> {};

// The wires that leave one object.
struct Fanout {
  std::span<const Wire> wires;
  Time delay;

  // Makes `output` equal `value`, and tells every reader if that is a change.
  void drive(Context& context, bool& output, bool value) const {
    if (output == value) return;
    output = value;
    for (const Wire& wire : wires) {
      context.send(wire.to, delay, Change(value ? wire.weight : -wire.weight));
    }
  }
};

// The state of a gate or a flip-flop.
struct Pins : StateOf<Pins> {
  std::int32_t sum = 0;
  bool output = false;
  bool waking = false;  // a Wake is on its way

  void fields(auto& visit) {
    visit("sum", sum);
    visit("output", output);
    visit("waking", waking);
  }
};

// Sends at most one change per instant: the value that it has after all of that instant's inputs.
class Gate : public ObjectWith<Pins> {
 public:
  Gate(const Part& part, const Clock& clock)
      : fanout_{part.wires, clock.gate_delay}, logic_(part.logic), last_driver_(part.last_driver) {
    state().sum = part.sum;
    state().output = logic_(part.sum);
  }

  void execute(Context& context, const Event& event) override {
    Pins& pins = state();
    if (const auto* change = event.as<Change>()) {
      pins.sum += change->step;
      if (logic_(pins.sum) == pins.output) return;
      if (!is_decisive(context.sender(), change->step)) {
        // Priority 1 runs after every other input of this instant.
        if (!pins.waking) context.send(context.self(), 0, Wake{}, Priority{1});
        pins.waking = true;
        return;
      }
    } else {
      pins.waking = false;
    }
    fanout_.drive(context, pins.output, logic_(pins.sum));
  }

 private:
  // Whether no input still to come at this instant can alter the output, which saves the Wake.
  // Changes sent at one time arrive in the order of their senders' ids.
  bool is_decisive(ObjectId sender, std::int32_t step) const {
    return sender == last_driver_ || step * logic_.controlling > 0;
  }

  Fanout fanout_;
  Logic logic_;
  ObjectId last_driver_;
};

// Wakes for an edge only if its input has differed from its output since the last one.
class FlipFlop : public ObjectWith<Pins> {
 public:
  FlipFlop(const Part& part, const Clock& clock)
      : fanout_{part.wires, clock.gate_delay}, clock_(clock) {
    state().sum = part.sum;
  }

  void initialize(Context& context) override { await_edge(context); }

  void execute(Context& context, const Event& event) override {
    Pins& pins = state();
    if (const auto* change = event.as<Change>()) {
      pins.sum += change->step;
      await_edge(context);
    } else {
      pins.waking = false;
      fanout_.drive(context, pins.output, pins.sum != 0);
    }
  }

 private:
  void await_edge(Context& context) {
    Pins& pins = state();
    if (pins.waking || (pins.sum != 0) == pins.output) return;
    const std::uint64_t edge = clock_.cycle_at(context.now()) + 1;
    if (edge >= clock_.cycles) return;
    pins.waking = true;
    // Priority -1: a change that arrives just on the edge is too late for it.
    context.send(context.self(), clock_.until_edge(edge, context.now()), Wake{}, Priority{-1});
  }

  Fanout fanout_;
  const Clock& clock_;
};

struct InputState : StateOf<InputState> {
  std::uint64_t cycle = 0;
  bool output = false;

  void fields(auto& visit) {
    visit("cycle", cycle);
    visit("output", output);
  }
};

// At each edge, applies its column of the vectors, or a random bit if there are none.
class Input : public ObjectWith<InputState> {
 public:
  Input(const Part& part, const Clock& clock, const Vectors* vectors)
      : fanout_{part.wires, clock.gate_delay},
        clock_(clock),
        vectors_(vectors),
        column_(part.column) {}

  void initialize(Context& context) override { context.send(context.self(), 0, Wake{}); }

  void execute(Context& context, const Event& /*event*/) override {
    std::uint64_t& cycle = state().cycle;
    const bool value =
        vectors_ != nullptr ? vectors_->at(cycle, column_) : context.random().bernoulli(0.5);
    fanout_.drive(context, state().output, value);
    if (++cycle < clock_.cycles) {
      context.send(context.self(), clock_.until_edge(cycle, context.now()), Wake{});
    }
  }

 private:
  Fanout fanout_;
  const Clock& clock_;
  const Vectors* vectors_;
  std::uint32_t column_;
};

struct ProbeState : StateOf<ProbeState> {
  std::uint64_t cycle = 0;
  std::string line;

  void fields(auto& visit) {
    visit("cycle", cycle);
    visit("line", line);
  }
};

// Follows the outputs, and prints them half a gate delay before each cycle ends. Nothing waits
// for it.
class Probe : public ObjectWith<ProbeState> {
 public:
  Probe(const std::string& first_line, const Clock& clock) : clock_(clock) {
    state().line = first_line;
  }

  void initialize(Context& context) override { await_sample(context); }

  void execute(Context& context, const Event& event) override {
    if (const auto* change = event.as<Change>()) {
      state().line[std::abs(change->step) - 1] = change->step > 0 ? '1' : '0';
    } else {
      context.print("{}", state().line);
      if (++state().cycle < clock_.cycles) await_sample(context);
    }
  }

  void finalize(Results& results) const override { results.set("cycles", state().cycle); }

 private:
  void await_sample(Context& context) {
    const Time delay = clock_.until_edge(state().cycle + 1, context.now() + clock_.gate_delay / 2);
    context.send(context.self(), delay, Wake{});
  }

  const Clock& clock_;
};

}  // namespace weft::models::circuit
