#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include <weft/map.hpp>

#include "queueing/node_object.hpp"

namespace weft::models::queueing {

struct Service {
  Job job;
  Timer end;

  void fields(auto& visit) {
    visit("job", job);
    visit("end", end);
  }
};

struct StationState : StateOf<StationState> {
  Meter meter;
  std::uint64_t sent = 0;
  WaitingLine line;
  // By the order of starting. A job's number would not do: under speculation a job can be here
  // twice, until the antimessage for one copy arrives.
  Map<std::uint64_t, Service> serving;
  std::uint64_t started = 0;
  std::vector<Time> upcoming;  // the next service times, drawn ahead
  std::uint64_t drawn = 0;
  Responses responses;

  void fields(auto& visit) {
    visit("meter", meter);
    visit("sent", sent);
    visit("line", line);
    visit("serving", serving);
    visit("started", started);
    visit("upcoming", upcoming);
    visit("drawn", drawn);
    if (responses) visit("responses", *responses);
  }
};

// Servers with one waiting line.
//
// A service that nothing can interrupt is announced to the next node when it starts. Under
// preemption the job leaves when its timer fires, and a high job may cancel that timer.
class Station : public NodeObject<StationState> {
 public:
  using NodeObject::NodeObject;

  void initialize(Context& context) override;
  void execute(Context& context, const Event& event) override;
  Time earliest_output(Time earliest_input) const override;

 private:
  bool preemptive() const { return node().discipline == Discipline::preemptive; }
  bool full() const { return state().serving.size() == node().servers; }

  void admit(Context& context, Job job);
  void start(Context& context, Job job);
  void finish(Context& context, std::uint64_t number);
  void depart(Context& context, const Job& job, Time delay);
  std::optional<std::uint64_t> preemptible() const;
  void preempt(Context& context, std::uint64_t number);
  Time draw_service(Context& context);
  Time next_service(Context& context);
};

}  // namespace weft::models::queueing
