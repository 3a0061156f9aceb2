#include "runtime/seeded_scheduler.hpp"

#include "core/audit.hpp"
#include "transport/courier.hpp"

namespace weft::detail {

// A tick is one turn of one partition, so delays scale with their number.
SeededScheduler::SeededScheduler(PartitionId partitions, std::uint64_t seed)
    : random_(seed),
      transport_(partitions, seed, partitions * random_.uniform(0, 2) * random_.uniform(0, 2)) {}

void SeededScheduler::begin(std::span<const std::unique_ptr<Partition>> partitions) {
  running_.clear();
  is_alone_ = partitions.size() == 1;
  highest_floor_ = EventKey::start_of(-never);
  for (const auto& partition : partitions) {
    running_.push_back({partition.get(), random_.uniform(0.2, 1)});
  }
}

bool SeededScheduler::run_slice(const SliceLimits& limits) {
  limits_.commit_limit = limits.commit_limit;
  // A run that can be cut is also tried with the short steps that slow handlers lead to.
  if (limits.commit_limit < never) limits_.events = 1 << random_.below(10);
  // A partition that is alone would finish most runs in one slice, before anything could be moved.
  if (is_alone_) limits_.events = 1;
  for (int turns = 1 + random_.below(200); turns != 0 && !running_.empty(); --turns) {
    transport_.tick();
    Runner& runner = running_[random_.below(running_.size())];
    if (!random_.bernoulli(runner.readiness)) continue;

    Step step = this->step(*runner.partition);
    while (step == Step::worked && random_.bernoulli(0.3)) step = this->step(*runner.partition);
    idle_steps_ = step == Step::waiting ? idle_steps_ + 1 : 0;
    if (idle_steps_ > 100'000 * running_.size()) throw RunError("the partitions are deadlocked");
    if (step == Step::done) {
      runner = running_.back();
      running_.pop_back();
    }
  }
  return running_.empty();
}

Step SeededScheduler::step(Partition& partition) {
  const Step step = partition.step(limits_);
  if (const EventKey floor = partition.global_floor();
      !audited_.empty() && floor > highest_floor_) {
    highest_floor_ = floor;
    audit(floor <= true_floor(), "an estimate is above the true GVT", floor);
  }
  return step;
}

EventKey SeededScheduler::true_floor() const {
  EventKey floor = EventKey::start_of(never);
  for (Region* region : audited_) floor = std::min(floor, region->next_key());
  Pool pool;
  const Type* recent_type = nullptr;
  const auto on_envelope = [&](PartitionId, Envelope* envelope) {
    floor = std::min(floor, envelope->key);
    release_envelope(pool, envelope);
  };
  transport_.for_each_in_transit([&](std::span<const std::byte> batch) {
    Courier::unpack({0, batch}, pool, recent_type, on_envelope, [](const Control&) {});
  });
  return floor;
}

}  // namespace weft::detail
