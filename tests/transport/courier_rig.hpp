#pragma once

#include <deque>

#include "support/script.hpp"
#include "transport/courier.hpp"
#include "transport/mailboxes.hpp"

namespace weft::test {

// Partitions of one object each, with couriers and no engine.
class CourierRig {
 public:
  explicit CourierRig(detail::PartitionId partitions)
      : placement_(detail::Placement::block(partitions, partitions)),
        output_(partitions, [](const std::vector<detail::Output>&, const detail::EventKey&) {}),
        memory_(settings_.memory_limit_bytes, partitions),
        mailboxes_(partitions) {
    Builder builder(blueprint_);
    Script{partitions, [](Context&, Notebook&) {}}(builder);
    blueprint_.seal();
    for (detail::PartitionId id = 0; id < partitions; ++id) {
      couriers_.emplace_back(regions_.emplace_back(world_, id), mailboxes_);
    }
  }

  detail::Region& region(detail::PartitionId id) { return regions_[id]; }
  detail::Courier& courier(detail::PartitionId id) { return couriers_[id]; }

 private:
  const detail::Settings settings_{};
  detail::Blueprint blueprint_{settings_.seed};
  const detail::Placement placement_;
  detail::OutputMerger output_;
  detail::MemoryBudget memory_;
  const detail::World world_{blueprint_, settings_, placement_, output_, memory_};
  detail::Mailboxes mailboxes_;
  std::deque<detail::Region> regions_;
  std::deque<detail::Courier> couriers_;
};

}  // namespace weft::test
