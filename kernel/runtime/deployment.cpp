#include "runtime/deployment.hpp"

#include <algorithm>
#include <functional>

#include "base/machine.hpp"
#include "runtime/stoppable_partition.hpp"
#include "transport/mailboxes.hpp"
#include "transport/ranks/rank_transport.hpp"

namespace weft::detail {

Deployment::Deployment(const RunBasis& basis, Arrangement arrangement,
                       std::optional<std::uint64_t> schedule_seed)
    : arrangement_(std::move(arrangement)),
      territory_(arrangement_.placement, basis.group),
      output_(territory_.partitions(), std::bind_front(&OutputRelay::take, &basis.relay)),
      memory_(basis.settings.memory_limit_bytes, territory_.partitions()),
      world_{basis.blueprint,
             basis.settings,
             arrangement_.placement,
             output_,
             memory_,
             territory_.first_partition(),
             schedule_seed.has_value()} {
  const PartitionId partitions = territory_.partitions();
  world_.engine_plan = arrangement_.engine->plan(world_, territory_);
  if (schedule_seed) {
    seeded_ = std::make_unique<SeededScheduler>(partitions, *schedule_seed);
    transport_ = &seeded_->transport();
  } else {
    connect(basis.group);
    const std::uint32_t cores =
        partitions > 1 ? std::min({partitions, threads(), usable_cores()}) : 1;
    world_.partitions_per_core = (partitions + cores - 1) / cores;
  }
  if (!basis.objects) {
    basis.objects.emplace(basis.blueprint, placement(), territory_.first_position(),
                          territory_.objects(), basis.spacing);
  }
  world_.objects = &*basis.objects;
  for (PartitionId i = 0; i < partitions; ++i) {
    sites_.push_back(std::make_unique<Site>(world_, world_.first_partition + i, *transport_));
    regions_.push_back(&sites_.back()->region);
  }
  if (seeded_ && basis.settings.audit) seeded_->audit_floors(regions_);
}

void Deployment::connect(ProcessGroup& group) {
  if (group.size() == 1) {
    own_transport_ = std::make_unique<Mailboxes>(placement().partitions());
  } else {
    own_transport_ = std::make_unique<RankTransport>(group, placement().partitions());
    group.meet();
  }
  transport_ = own_transport_.get();
}

std::uint64_t Deployment::events_committed() const {
  std::uint64_t events = 0;
  for (const Region* region : regions_) events += region->events_committed();
  return events;
}

std::size_t Deployment::pending_events() const {
  std::size_t events = 0;
  for (const Region* region : regions_) events += region->pending_count();
  return events;
}

Time Deployment::stop_time() const {
  Time time = never;
  for (Region* region : regions_) time = std::min(time, region->output().stop_time());
  return time;
}

void Deployment::initialize() {
  for (const auto& site : sites_) {
    site->region.initialize([&](const Envelope& envelope) { site->courier.post(envelope); });
    site->courier.flush();
  }
}

std::vector<std::unique_ptr<Partition>> Deployment::make_partitions(Time start,
                                                                    Time horizon) const {
  std::vector<std::unique_ptr<Partition>> partitions;
  partitions.reserve(sites_.size());
  for (const auto& site : sites_) {
    auto partition = arrangement_.engine->make(site->region, site->courier, start, horizon);
    if (stops(Stopping::by_holding_gvt)) {
      partition = std::make_unique<StoppablePartition>(std::move(partition), site->region, horizon);
    }
    partitions.push_back(std::move(partition));
  }
  return partitions;
}

void Deployment::settle(Time time) {
  transport_->deliver_all();
  for (const auto& site : sites_) {
    site->courier.drain();
    site->region.purge();
    site->region.output().release_now(EventKey::start_of(time));
  }
}

void Deployment::take_over(Deployment& old, ObjectTable& objects) {
  const Placement& from = old.placement();
  const Placement& to = placement();
  if (to.partitions() > 1) objects.rearrange(from, to);  // Placement::merged changes no position
  for (Region* region : old.regions_) {
    region->give_away_pending(
        [&](const Envelope& event) { push_copy(event, from.object_at(event.receiver)); });
  }
  for (Region* region : regions_) region->update_memory();
}

void Deployment::push_copy(const Envelope& event, ObjectId receiver) {
  const Position position = placement().position_of(receiver);
  try {
    regions_[placement().partition_at(position)]->push_copy(event, position);
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    throw RunError(fmt::format("{}: copying its event for time {} failed: {}",
                               world_.blueprint.describe(receiver), event.key.time, error.what()));
  }
}

void Deployment::assume_lookahead(Time lookahead) {
  for (const auto& site : sites_) {
    site->courier.assume_lookahead(lookahead);
    site->region.executor().set_all_early(lookahead > 0);
  }
}

std::optional<Time> Deployment::too_short_delay() const {
  Time least = never;
  for (const auto& site : sites_) least = std::min(least, site->courier.too_short_delay());
  return least < never ? std::optional(least) : std::nullopt;
}

void Deployment::report(std::vector<Counters>& partitions) const {
  for (std::size_t i = 0; i < sites_.size(); ++i) {
    const Region& region = sites_[i]->region;
    Counters& counters = partitions[i];
    counters.count("events_committed", region.events_committed());
    counters.gauge("peak_kernel_bytes", std::max(counters["peak_kernel_bytes"],
                                                 static_cast<double>(region.peak_memory())));
    sites_[i]->courier.report(counters);
  }
}

}  // namespace weft::detail
