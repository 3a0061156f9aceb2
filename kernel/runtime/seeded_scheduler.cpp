#include "runtime/seeded_scheduler.hpp"

namespace weft::detail {

// A tick is one turn of one partition, so delays scale with their number.
SeededScheduler::SeededScheduler(PartitionId partitions, std::uint64_t seed)
    : random_(seed),
      transport_(partitions, seed, partitions * random_.uniform(0, 2) * random_.uniform(0, 2)) {}

void SeededScheduler::begin(std::span<const std::unique_ptr<Partition>> partitions) {
  running_.clear();
  for (const auto& partition : partitions) {
    running_.push_back({partition.get(), random_.uniform(0.2, 1)});
  }
}

bool SeededScheduler::run_slice(const std::atomic<bool>* /*hurry*/) {
  for (int turns = 1 + random_.below(200); turns != 0 && !running_.empty(); --turns) {
    transport_.tick();
    Runner& runner = running_[random_.below(running_.size())];
    if (!random_.bernoulli(runner.readiness)) continue;

    Step step = runner.partition->step();
    while (step == Step::worked && random_.bernoulli(0.3)) step = runner.partition->step();
    idle_steps_ = step == Step::waiting ? idle_steps_ + 1 : 0;
    if (idle_steps_ > 100'000 * running_.size()) throw RunError("the partitions are deadlocked");
    if (step == Step::done) {
      runner = running_.back();
      running_.pop_back();
    }
  }
  return running_.empty();
}

}  // namespace weft::detail
