#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <utility>

#include <weft/object.hpp>
#include <weft/statistics.hpp>

#include "queueing/job.hpp"
#include "queueing/meter.hpp"
#include "queueing/network.hpp"

namespace weft::models::queueing {

// Empty unless the config asks for quantiles, and only then among a state's fields.
using Responses = std::optional<Quantiles>;

template <class S>
concept HasResponses = requires(S state) {
  state.responses;
};

// What every node does: take jobs in, keep statistics, and route jobs on.
// S has a Meter `meter` and, if the node calls forward(), a count `sent`.
template <class S>
class NodeObject : public ObjectWith<S> {
 public:
  NodeObject(const Network& network, ObjectId id) : network_(network), node_(network.nodes[id]) {
    if constexpr (HasResponses<S>) {
      if (network.quantiles) this->state().responses.emplace();
    }
  }

  void finalize(Results& results) const override {
    this->state().meter.report(results, network_, node_);
    if constexpr (HasResponses<S>) {
      if (const Responses& responses = this->state().responses)
        results.group("nodes").group(node_.name).add("response", *responses);
    }
  }

 protected:
  const Node& node() const { return node_; }

  // The job, counted from 0, that begins at this node at `time`.
  Job new_job(const Context& context, std::uint64_t index, Time time) const {
    Job job;
    job.number = node_.first_job + index * node_.job_stride;
    job.home = context.self();
    job.began = time;
    return job;
  }

  void log(Context& context, const auto& content) const {
    if (!network_.log) return;
    context.print("{} {} {} {}", context.now(), network_.nodes[context.sender()].log_name,
                  node_.log_name, content);
  }

  // Logs the arrival of a job, and counts it as present until release().
  Job receive(Context& context, Job job) {
    log(context, job.number);
    job.arrived = context.now();
    ++meter_at(context.now()).jobs;
    return job;
  }

  void release(const Context& context, const Job& job) {
    --meter_at(context.now()).jobs;
    count_departure(context, job.high, context.now() - job.arrived);
  }

  void count_departure(const Context& context, bool high, Time response) {
    if (context.now() < network_.warmup) return;
    Meter::Departures& departures = high ? this->state().meter.high : this->state().meter.low;
    ++departures.count;
    departures.response += response;
    if constexpr (HasResponses<S>) {
      if (Responses& responses = this->state().responses) responses->add(response);
    }
  }

  // The node's service or interarrival time of this index, counted from 0.
  Time draw_duration(Context& context, std::uint64_t index) const {
    return draw(context, node_.streams.duration, index,
                [&](Random& random) { return node_.duration.draw(random, index); });
  }

  // Sends the job to its next node, perhaps in the other class.
  void forward(Context& context, Job job, Time delay) {
    const double change = job.high ? node_.demote : node_.promote;
    if (change > 0 && draw(context, node_.streams.job_class, this->state().sent,
                           [&](Random& random) { return random.bernoulli(change); })) {
      job.high = !job.high;
    }
    const ObjectId target = route(context, job);
    ++this->state().sent;
    context.send(target, delay, std::move(job));
  }

 private:
  // With named streams each draw has a stream of its own, picked by its index. So the streams need
  // no state, and two configs stay in step even if their draws take different counts of numbers.
  auto draw(Context& context, std::uint64_t key, std::uint64_t index, auto from) const {
    if (!network_.named_streams) return from(context.random());
    Random own(key, index);
    return from(own);
  }

  Meter& meter_at(Time now) {
    this->state().meter.advance(now, network_.warmup, node_.servers);
    return this->state().meter;
  }

  ObjectId route(Context& context, Job& job) const {
    const std::vector<ObjectId>& targets = node_.targets;
    switch (node_.routing) {
      case Routing::by_probability:
        return targets[draw(context, node_.streams.route, this->state().sent,
                            [&](Random& random) { return random.discrete(node_.probabilities); })];
      case Routing::in_turn:
        return targets[this->state().sent % targets.size()];
      case Routing::by_visit:
        return targets[job.visits[context.self()]++ % targets.size()];
      case Routing::home:
        break;
    }
    if (std::find(targets.begin(), targets.end(), job.home) == targets.end()) {
      throw std::runtime_error(fmt::format(R"(job {} began at "{}", which "to" does not list)",
                                           job.number, network_.nodes[job.home].name));
    }
    return job.home;
  }

  const Network& network_;
  const Node& node_;
};

}  // namespace weft::models::queueing
