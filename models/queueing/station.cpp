#include "queueing/station.hpp"

#include <algorithm>
#include <utility>

namespace weft::models::queueing {
namespace {

// A service that ends at the instant of an arrival has ended, and cannot be preempted by it.
constexpr Priority before_arrivals{-1};

// With more servers, the least of so many draws is too small to be worth keeping them.
constexpr std::uint64_t most_servers_drawing_ahead = 64;

}  // namespace

void Station::initialize(Context& context) {
  // As many services as can start before one of them ends: one for each server, and one more for
  // each if it can be preempted. The least of them is then a lookahead.
  if (node().servers <= most_servers_drawing_ahead) {
    state().upcoming.resize(node().servers * (preemptive() ? 2 : 1));
    for (Time& service : state().upcoming) service = draw_service(context);
  }
  if (const auto dispatcher = node().dispatcher) context.send(*dispatcher, 0, Idle(node().servers));

  state().meter.jobs = node().jobs;
  for (std::uint64_t index = 0; index < node().jobs; ++index) {
    Job job = new_job(context, index, 0);
    job.high = index < node().high_jobs;
    admit(context, std::move(job));
  }
}

void Station::execute(Context& context, const Event& event) {
  if (const auto* job = event.as<Job>()) {
    admit(context, receive(context, *job));
  } else {
    finish(context, event.as<Due>()->service);
  }
}

Time Station::earliest_output(Time earliest_input) const {
  const std::vector<Time>& upcoming = state().upcoming;
  const Time shortest = upcoming.empty() ? node().duration.least()
                                         : *std::min_element(upcoming.begin(), upcoming.end());
  if (!preemptive() && !full()) return earliest_input + shortest;

  Time first_end = never;
  for (const auto& entry : state().serving) first_end = std::min(first_end, entry.second.end.due());
  first_end = std::max(first_end, earliest_input);
  if (!preemptive()) return first_end + shortest;  // the jobs in service have been announced
  if (full() && !preemptible()) return first_end;
  return std::min(first_end, earliest_input + shortest);
}

void Station::admit(Context& context, Job job) {
  if (job.high && preemptive() && full()) {
    if (const auto victim = preemptible()) preempt(context, *victim);
  }
  if (full()) {
    const bool ahead = job.high && node().discipline != Discipline::fifo;
    state().line.join(std::move(job), ahead);
  } else {
    start(context, std::move(job));
  }
}

void Station::start(Context& context, Job job) {
  const Time service = job.remaining ? *job.remaining : next_service(context);
  job.remaining.reset();
  const std::uint64_t number = state().started++;
  const Timer end = context.start_timer(service, Due(number), before_arrivals);
  if (!preemptive()) depart(context, job, service);
  state().serving.try_emplace(state().serving.cend(), number, Service{std::move(job), end});
}

void Station::finish(Context& context, std::uint64_t number) {
  const auto entry = std::as_const(state().serving).find(number);
  const Job& job = entry->second.job;
  release(context, job);
  if (preemptive()) depart(context, job, 0);
  state().serving.erase(entry);
  if (!state().line.empty()) start(context, state().line.take());
}

void Station::depart(Context& context, const Job& job, Time delay) {
  forward(context, job, delay);
  if (const auto dispatcher = node().dispatcher) context.send(*dispatcher, delay, Idle{});
}

// The service of a low job that started last, if there is one.
std::optional<std::uint64_t> Station::preemptible() const {
  for (auto entry = state().serving.rbegin(); entry != state().serving.rend(); ++entry) {
    if (!entry->second.job.high) return entry->first;
  }
  return std::nullopt;
}

// The job keeps the service that it has had, and heads the low jobs.
void Station::preempt(Context& context, std::uint64_t number) {
  const auto entry = state().serving.extract(number);
  Service& service = entry.mapped();
  context.cancel(service.end);
  service.job.remaining = service.end.due() - context.now();
  state().line.second.push_front(std::move(service.job));
}

Time Station::draw_service(Context& context) { return draw_duration(context, state().drawn++); }

Time Station::next_service(Context& context) {
  std::vector<Time>& upcoming = state().upcoming;
  upcoming.push_back(draw_service(context));
  const Time service = upcoming.front();
  upcoming.erase(upcoming.begin());
  return service;
}

}  // namespace weft::models::queueing
