#pragma once

#include <cstdint>
#include <map>
#include <utility>

#include "queueing/node_object.hpp"

namespace weft::models::queueing {

struct DispatcherState : StateOf<DispatcherState> {
  Meter meter;
  WaitingLine line;
  std::map<ObjectId, std::uint64_t> idle;  // free servers, by station
  bool deciding = false;                   // a timer is set for this instant
  Responses responses;

  void fields(auto& visit) {
    visit("meter", meter);
    visit("line", line);
    visit("idle", idle);
    visit("deciding", deciding);
    if (responses) visit("responses", *responses);
  }
};

// One line for several stations: each job goes to the first listed station that has a free server.
// It decides after all of an instant's news, so the order of simultaneous messages has no say.
class Dispatcher : public NodeObject<DispatcherState> {
 public:
  using NodeObject::NodeObject;

  void execute(Context& context, const Event& event) override {
    if (const auto* job = event.as<Job>()) {
      state().line.join(receive(context, *job), job->high);
    } else if (const auto* idle = event.as<Idle>()) {
      log(context, "idle");
      state().idle[context.sender()] += idle->servers;
    } else {
      return dispatch(context);
    }
    if (!state().deciding && !state().line.empty()) {
      context.start_timer(0, Due{}, after_arrivals);
      state().deciding = true;
    }
  }

 private:
  void dispatch(Context& context) {
    state().deciding = false;
    for (const ObjectId station : node().targets) {
      for (std::uint64_t& idle = state().idle[station]; idle > 0 && !state().line.empty(); --idle) {
        Job job = state().line.take();
        release(context, job);
        context.send(station, 0, std::move(job));
      }
    }
  }
};

}  // namespace weft::models::queueing
