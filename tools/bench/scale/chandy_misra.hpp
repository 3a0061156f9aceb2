// The experiments in section V of Chandy and Misra (1979), on the null-message engine.
#pragma once

#include <cstdint>

namespace weft::scale {

// For each job, a queue costs 3 and a fork or a merge 1. Messages cost nothing.
struct QueueExperiment {
  // So many queues in tandem, each on a processor. The source shares the first, and the sink the
  // last. With 0, a source, a fork, two queues, a merge and a sink have a processor each.
  std::uint32_t tandem_queues = 0;
  double end_cost = 1;  // of the source and of the sink, for each job
  std::uint32_t channel_capacity = 1024;
  int step_events = 1;
  std::uint32_t jobs = 1000;
  std::uint64_t seed = 1;
};

struct Turnaround {
  double sequential;
  double parallel;
  double null_messages;
};

// Throws RunError if the two runs give different answers.
Turnaround measure_turnaround(const QueueExperiment& experiment);

}  // namespace weft::scale
