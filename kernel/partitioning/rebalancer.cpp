#include "partitioning/rebalancer.hpp"

#include <algorithm>

namespace weft::detail {
namespace {

constexpr double tolerated_imbalance = 1.25;  // the busiest partition's events over the mean
constexpr double least_event_seconds = 250e-9;
constexpr double seconds_to_move = 500e-9;  // an object or an event
constexpr std::uint64_t least_events = 64;  // to tell an imbalance from chance
constexpr std::uint32_t stripes_each = 32;

// Neighbours by id mostly stay together, in case they talk.
Placement striped(const Placement& blocks) {
  const PartitionId partitions = blocks.partitions();
  const ObjectId objects = blocks.first(partitions);
  const std::uint32_t width = std::max(objects / partitions / stripes_each, 1U);
  std::vector<PartitionId> table;
  std::vector<std::uint32_t> dealt(partitions);
  for (PartitionId to = 0; table.size() < objects; to = (to + 1) % partitions) {
    const std::uint32_t count = std::min(width, blocks.size(to) - dealt[to]);
    table.insert(table.end(), count, to);
    dealt[to] += count;
  }
  return Placement::from_table(table, partitions);
}

}  // namespace

bool Rebalancer::would_pay(double seconds) {
  std::uint64_t most = 0;
  std::uint64_t total = 0;
  std::size_t moves = 0;
  for (std::size_t i = 0; i < regions_.size(); ++i) {
    const std::uint64_t recent = regions_[i]->events_committed() - committed_[i];
    committed_[i] += recent;
    most = std::max(most, recent);
    total += recent;
    moves += regions_[i]->objects().lps().size() + regions_[i]->pending_count();
  }
  const double mean = static_cast<double>(total) / static_cast<double>(regions_.size());
  const auto busiest = static_cast<double>(most);
  const bool is_uneven = most >= least_events && busiest > tolerated_imbalance * mean &&
                         seconds >= least_event_seconds * busiest;
  seconds_lost_ = is_uneven ? seconds_lost_ + seconds * (1 - mean / busiest) : 0;
  return seconds_lost_ > static_cast<double>(moves) * seconds_to_move;
}

// In blocks, an object's position is its id.
void Rebalancer::deal_in_stripes() {
  Placement stripes = striped(placement_);
  std::vector<LogicalProcess> lps;
  for (Region* region : regions_) {
    const auto own = region->objects().lps();
    lps.insert(lps.end(), own.begin(), own.end());
  }
  const auto home_of = [&](ObjectId id) { return regions_[stripes.partition_of(id)]; };
  for (const LogicalProcess& lp : lps) {
    home_of(lp.kernel.id)->objects()[stripes.position_of(lp.kernel.id)] = lp;
  }

  std::vector<std::vector<Entry>> pending;
  pending.reserve(regions_.size());
  for (Region* region : regions_) pending.push_back(region->take_pending());
  for (std::size_t i = 0; i < regions_.size(); ++i) {
    for (const Entry& entry : pending[i]) {
      Region& home = *home_of(entry.envelope->receiver);
      Envelope* copy = copy_envelope(home.pool(), *entry.envelope, entry.envelope->event());
      copy->receiver = stripes.position_of(copy->receiver);
      home.push(copy);
      release_envelope(regions_[i]->pool(), entry.envelope);
    }
  }
  // All give up their old shares of memory before any takes on its new one.
  for (Region* region : regions_) region->world().memory.update(region->local_index(), 0);
  for (Region* region : regions_) region->update_memory();
  placement_ = std::move(stripes);
}

}  // namespace weft::detail
