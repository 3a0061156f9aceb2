#include "runtime/sampling/recording.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "runtime/sampling/sampled_partition.hpp"

namespace weft::detail {

void Timeline::add(const Sample& sample) {
  if (samples_.size() == capacity_) {
    spacing_ = sample.seconds * 2 / static_cast<double>(capacity_);
    for (std::size_t i = 0; 2 * i < capacity_; ++i) samples_[i] = samples_[2 * i];
    samples_.resize((capacity_ + 1) / 2);
  }
  samples_.push_back(sample);
}

void Timeline::end_with(const Sample& sample) {
  if (samples_.size() > 1 &&
      sample.seconds - samples_[samples_.size() - 2].seconds < 2 * spacing_) {
    samples_.pop_back();
  }
  add(sample);
}

std::unique_ptr<Partition> Recording::watch(std::unique_ptr<Partition> partition, Region& region) {
  if (tracks_.empty()) start_ = Probe::Clock::now();
  if (!tracks_.contains(region.id())) {
    // All partitions together get about 4 MiB for counting rollback sources, and as much for
    // samples.
    const std::size_t partitions = region.world().placement.partitions();
    const std::size_t slots =
        std::min<std::size_t>(region.world().blueprint.size(), (1 << 18) / partitions);
    const std::size_t samples = std::clamp<std::size_t>((1 << 15) / partitions, 16, 512);
    tracks_.emplace(region.id(), Track{Probe(std::bit_ceil(slots)), Timeline(samples)});
  }
  return std::make_unique<SampledPartition>(std::move(partition), region, tracks_.at(region.id()),
                                            start_);
}

std::vector<Probe::RollbackSource> Recording::rollback_sources(std::size_t most) const {
  std::map<ObjectId, std::uint64_t> sums;
  for (const auto& [id, track] : tracks_) {
    for (const Probe::RollbackSource& source : track.probe.rollback_sources()) {
      if (source.rollbacks != 0) sums[source.object] += source.rollbacks;
    }
  }
  std::vector<Probe::RollbackSource> worst;
  worst.reserve(sums.size());
  for (const auto& [object, rollbacks] : sums) worst.push_back({object, rollbacks});
  std::stable_sort(worst.begin(), worst.end(),
                   [](const auto& a, const auto& b) { return a.rollbacks > b.rollbacks; });
  worst.resize(std::min(most, worst.size()));
  return worst;
}

}  // namespace weft::detail
