#pragma once

#include <algorithm>
#include <cstdint>

#include <fmt/format.h>
#include <weft/results.hpp>

#include "queueing/network.hpp"

namespace weft::models::queueing {

// One node's statistics, from the end of the warm-up on.
struct Meter {
  struct Departures {
    std::uint64_t count = 0;
    Time response = 0;  // summed

    void report(Results results, Time span) const {
      results.set("departures", count);
      results.set("throughput", ratio(static_cast<double>(count), span));
      results.set("mean_response", ratio(response, static_cast<double>(count)));
    }
    void fields(auto& visit) {
      visit("count", count);
      visit("response", response);
    }
  };

  std::uint64_t jobs = 0;  // present now
  Time updated = 0;
  double job_time = 0;   // the integral of jobs present, up to `updated`
  double busy_time = 0;  // and of busy servers
  Departures high;
  Departures low;

  static double ratio(double part, double whole) { return whole > 0 ? part / whole : 0; }

  // Call it before `jobs` changes. No server is idle while a job waits.
  void advance(Time now, Time warmup, std::uint64_t servers) {
    const Time span = std::max(now, warmup) - std::max(updated, warmup);
    job_time += span * static_cast<double>(jobs);
    busy_time += span * static_cast<double>(std::min(jobs, servers));
    updated = now;
  }

  void report(Results& results, const Network& network, const Node& node) const {
    Meter last = *this;
    last.advance(results.horizon(), network.warmup, node.servers);
    const Time span = results.horizon() - network.warmup;
    if (network.warmup > 0 && span <= 0) {
      results.warn(fmt::format(
          "model.warmup is {}, but the run ended at time {}, so the statistics cover no time; "
          "shorten the warmup or lengthen the run",
          network.warmup, results.horizon()));
    }
    const double capacity = node.servers == unlimited ? 1 : static_cast<double>(node.servers);

    Results own = results.group("nodes").group(node.name);
    own.set("utilization", ratio(last.busy_time, span * capacity));
    own.set("mean_jobs", ratio(last.job_time, span));
    Departures{high.count + low.count, high.response + low.response}.report(own, span);
    if (network.has_classes) {
      high.report(own.group("high"), span);
      low.report(own.group("low"), span);
    }
  }

  void fields(auto& visit) {
    visit("jobs", jobs);
    visit("updated", updated);
    visit("job_time", job_time);
    visit("busy_time", busy_time);
    visit("high", high);
    visit("low", low);
  }
};

}  // namespace weft::models::queueing
