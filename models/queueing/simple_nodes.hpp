// The nodes that hold no jobs: sources, routers, sinks and alarms.
#pragma once

#include <algorithm>
#include <cstdint>

#include "queueing/node_object.hpp"

namespace weft::models::queueing {

struct SimpleState : StateOf<SimpleState> {
  Meter meter;
  std::uint64_t sent = 0;

  void fields(auto& visit) {
    visit("meter", meter);
    visit("sent", sent);
  }
};

// Sends each job ahead of its time, which gives the receiver lookahead. A timer marks the time.
class Source : public NodeObject<SimpleState> {
 public:
  using NodeObject::NodeObject;

  void initialize(Context& context) override {
    for (const Time time : node().times) emit(context, time);
    emit_next(context);
  }

  void execute(Context& context, const Event& /*due*/) override {
    count_departure(context, false, 0);
    emit_next(context);
  }

  Time earliest_output(Time earliest_input) const override {
    return state().sent == node().jobs ? never : earliest_input;
  }

 private:
  void emit_next(Context& context) {
    if (state().sent == node().jobs) return;
    emit(context, draw_duration(context, state().sent));
  }

  void emit(Context& context, Time delay) {
    const Time begins = context.start_timer(delay, Due{}).due();
    forward(context, new_job(context, state().sent, begins), delay);
  }
};

// A branch or merge point, which takes no time.
class Router : public NodeObject<SimpleState> {
 public:
  using NodeObject::NodeObject;

  void execute(Context& context, const Event& event) override {
    const Job& job = *event.as<Job>();
    log(context, job.number);
    count_departure(context, job.high, 0);
    forward(context, job, 0);
  }
};

// For a sink that reports quantiles. A SimpleState has no container, and so is faster to save.
struct QuantileSinkState : StateOf<QuantileSinkState> {
  Meter meter;
  Responses responses = Quantiles();

  void fields(auto& visit) {
    visit("meter", meter);
    visit("responses", responses);
  }
};

// Its response time is the job's whole time in the network.
template <class S>
class Sink : public NodeObject<S> {
 public:
  using NodeObject<S>::NodeObject;

  void execute(Context& context, const Event& event) override {
    const Job& job = *event.as<Job>();
    this->log(context, job.number);
    this->count_departure(context, job.high, context.now() - job.began);
  }
};

struct AlarmState : StateOf<AlarmState> {
  Meter meter;
  std::uint64_t sent = 0;
  Timer bell;  // empty once it has rung or been stopped

  void fields(auto& visit) {
    visit("meter", meter);
    visit("sent", sent);
    visit("bell", bell);
  }
};

// Sends one job at its time, unless a job arrives before or at that time. It absorbs arrivals.
class Alarm : public NodeObject<AlarmState> {
 public:
  using NodeObject::NodeObject;

  void initialize(Context& context) override {
    state().bell = context.start_timer(node().times.front(), Due{}, after_arrivals);
  }

  void execute(Context& context, const Event& event) override {
    if (const auto* job = event.as<Job>()) {
      log(context, job->number);
      context.cancel(state().bell);
    } else {
      count_departure(context, false, 0);
      forward(context, new_job(context, 0, context.now()), 0);
    }
    state().bell = {};
  }

  Time earliest_output(Time earliest_input) const override {
    return std::max(earliest_input, state().bell.due());
  }
};

}  // namespace weft::models::queueing
