#include "time_warp/rig.hpp"

#include <gtest/gtest.h>

#include <array>

namespace weft::test {

Rig::Rig(Build build, const detail::Settings& settings)
    : build_(std::move(build)),
      settings_(settings),
      blueprint_(settings.seed),
      placement_(build_and_place()),
      output_(2,
              [this](const std::vector<detail::Output>& outputs, const detail::EventKey&) {
                for (const detail::Output& output : outputs) {
                  lines_.insert(lines_.end(), output.lines.begin(), output.lines.end());
                  if (output.error) throw RunError(*output.error);
                }
              }),
      memory_(settings.memory_limit_bytes, 2),
      world_{blueprint_, settings_, placement_, output_, memory_, 0, true} {
  detail::ProcessGroup alone;
  world_.engine_plan = detail::TimeWarpPartition::plan(world_, {placement_, alone});
  for (const detail::PartitionId id : {0U, 1U}) {
    detail::Region& region = regions_.emplace_back(world_, id);
    detail::Courier& courier = couriers_.emplace_back(region, mailboxes_);
    region.initialize([&](const detail::Envelope& envelope) { courier.post(envelope); });
    courier.flush();
  }
  for (const detail::PartitionId id : {0U, 1U}) {
    couriers_[id].drain();
    partitions_.emplace_back(regions_[id], couriers_[id], 0, settings.end_time);
  }
}

detail::Placement Rig::build_and_place() {
  Builder builder(blueprint_);
  build_(builder);
  blueprint_.seal();
  return detail::Placement::round_robin(blueprint_.size(), 2);
}

detail::Counters Rig::statistics() const {
  detail::Counters counters;
  for (const auto& partition : partitions_) partition.report(counters);
  return counters;
}

std::size_t Rig::peak_memory() const {
  return std::max(regions_[0].peak_memory(), regions_[1].peak_memory());
}

void Rig::run_ahead(detail::PartitionId id) {
  while (partitions_[id].step({}) == detail::Step::worked) continue;
}

void Rig::finish() {
  std::array<bool, 2> done{};
  for (std::size_t turn = 0, idle = 0; !done[0] || !done[1]; turn = 1 - turn) {
    if (done[turn]) continue;
    const detail::Step step = partitions_[turn].step({});
    done[turn] = step == detail::Step::done;
    idle = step == detail::Step::waiting ? idle + 1 : 0;
    ASSERT_LT(idle, 1000U) << "the partitions are deadlocked";
  }
  for (auto& partition : partitions_) partition.finish();
  for (detail::Region& region : regions_) {
    region.output().release_now(detail::EventKey::start_of(settings_.end_time));
  }

  const KernelRun reference = run_reference(build_, settings_);
  EXPECT_EQ(regions_[0].objects().digest() + regions_[1].objects().digest(),
            reference.outcome.digest);
  EXPECT_TRUE(lines_ == reference.lines);
}

}  // namespace weft::test
