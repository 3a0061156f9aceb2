#pragma once

#include <deque>
#include <string>
#include <vector>

#include "support/script.hpp"
#include "time_warp/time_warp_partition.hpp"
#include "transport/mailboxes.hpp"

namespace weft::test {

// Two Time Warp partitions that a test steps by hand, to bring about one race exactly. Even objects
// are in partition 0 and odd ones in partition 1.
class Rig {
 public:
  Rig(Build build, const detail::Settings& settings);

  detail::Region& region(detail::PartitionId id) { return regions_[id]; }
  detail::Counters statistics() const;
  std::size_t peak_memory() const;

  // Steps one partition until it can do no more alone.
  void run_ahead(detail::PartitionId id);
  // Steps both in turn to the end, and fails the test unless that gives the sequential answer.
  void finish();

 private:
  detail::Placement build_and_place();

  const Build build_;
  const detail::Settings settings_;
  detail::Blueprint blueprint_;
  const detail::Placement placement_;
  std::vector<std::string> lines_;
  detail::OutputMerger output_;
  detail::MemoryBudget memory_;
  detail::World world_;
  detail::Mailboxes mailboxes_{2};
  std::deque<detail::Region> regions_;
  std::deque<detail::Courier> couriers_;
  std::deque<detail::TimeWarpPartition> partitions_;
};

}  // namespace weft::test
