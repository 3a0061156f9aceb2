#include "runtime/host_events.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "modelling/call_object.hpp"
#include "modelling/type_clash.hpp"

namespace weft::detail {
namespace {

constexpr std::uint32_t first_host_sequence = std::uint32_t{1} << 31;

// A checkpoint may hold events that a host put in at the very time at which it was saved.
std::uint32_t unused_host_sequence(const Deployment& deployment, Time now) {
  std::uint32_t sequence = first_host_sequence;
  for (Region* region : deployment.regions()) {
    region->for_each_pending([&](const Envelope& event) {
      if (event.key.send_time == now) sequence = std::max(sequence, event.key.sequence + 1);
    });
  }
  return sequence;
}

}  // namespace

void HostEvents::send(const Deployment& deployment, Time now, ObjectId to, Time time,
                      const Event& event, Priority priority) {
  const World& world = deployment.world();
  const Type& type = event.weft_type();
  if (to >= world.blueprint.size()) {
    throw InputError(fmt::format("cannot send {} to object {}: the model has {} objects", type.name,
                                 to, world.blueprint.size()));
  }
  if (!(time >= now && time < never)) {
    throw InputError(
        fmt::format("cannot send {} for time {}: the run is at time {}, and the time "
                    "must be finite and no earlier",
                    type.name, time, now));
  }
  const Time arrival = world.blueprint.grid().round(time) + 0.0;
  if (arrival < now) {
    throw InputError(
        fmt::format("cannot send {} for time {}: time_resolution rounds that to {}, and the run is "
                    "at time {}",
                    type.name, time, arrival, now));
  }
  if (type.clashes) refuse_clash(type);

  if (counted_at_ != now) {
    next_sequence_ = counted_at_ ? first_host_sequence : unused_host_sequence(deployment, now);
    counted_at_ = now;
  }
  Envelope header{};
  header.key = {arrival, priority.value, 0, now, to, next_sequence_++};
  header.receiver = world.placement.position_of(to);
  header.kind = Envelope::Kind::event;
  const auto index = world.placement.own_partition_at(header.receiver, world.first_partition,
                                                      deployment.regions().size());
  if (!index) return;
  Region& region = *deployment.regions()[*index];
  call_object(world.blueprint, to, arrival, "fields", [&] {
    header.hash = static_cast<std::uint32_t>(event.weft_hash());
    region.push(copy_envelope(region.pool(), header, event));
  });
  region.check_memory();
}

}  // namespace weft::detail
