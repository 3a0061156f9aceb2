#include "conservative/port_clocks.hpp"

#include <algorithm>

#include "modelling/call_object.hpp"

namespace weft::detail {
namespace {

std::uint64_t port_key(Position receiver, ObjectId sender) {
  return std::uint64_t{receiver} << 32 | sender;
}

}  // namespace

class PortClocks::Clocks final : public InputClocks {
 public:
  Clocks(PortClocks& ports, ObjectId receiver, Time floor)
      : InputClocks(floor), ports_(ports), receiver_(receiver) {}

  Time from(ObjectId sender) const override {
    return std::max(earliest(), ports_.clock_of(receiver_, sender, earliest()));
  }

 private:
  PortClocks& ports_;
  ObjectId receiver_;
};

Time PortClocks::earliest_output(const LogicalProcess& lp, Time floor) {
  if (depth_ == 0 && !local_promises_.empty()) local_promises_.clear();
  const Blueprint& blueprint = region_.world().blueprint;
  Time promised = 0;
  call_object(blueprint, lp.kernel.id, lp.kernel.now, "earliest_output", [&] {
    promised = lp.object->earliest_output_given(Clocks(*this, lp.kernel.id, floor));
  });
  return blueprint.grid().sound_output(promised);
}

Time PortClocks::clock_of(ObjectId receiver, ObjectId sender, Time floor) {
  const World& world = region_.world();
  if (sender >= world.blueprint.size()) {
    throw RunError(fmt::format("asked for the clock of object {}, which does not exist", sender));
  }
  is_used_ = true;
  if (sender == receiver || !find_waiting_events()) return floor;

  const PartitionId home = world.placement.partition_of(sender);
  const Time coming = home == region_.id() ? earliest_local_send(sender, receiver, floor)
                                           : inputs_.earliest_arrival(home).time;
  const auto waiting = waiting_.find(port_key(world.placement.position_of(receiver), sender));
  return waiting == waiting_.end() ? coming : std::min(coming, waiting->second);
}

// A sender that is met again round a cycle counts with `floor`, which is always a sound promise.
Time PortClocks::earliest_local_send(ObjectId sender, ObjectId receiver, Time floor) {
  const World& world = region_.world();
  if (local_promises_.try_emplace(sender, floor).second && depth_ < most_depth) {
    struct Deeper {
      int& depth;
      ~Deeper() { --depth; }
    } const deeper{++depth_};
    const Time promised =
        earliest_output(region_.objects()[world.placement.position_of(sender)], floor);
    local_promises_[sender] = promised;
    --budget_;
  }
  return std::max(floor + world.blueprint.lookahead(sender, receiver), local_promises_[sender]);
}

bool PortClocks::find_waiting_events() {
  if (budget_ < 0) return false;
  if (waiting_at_events_ == region_.events_committed() &&
      waiting_at_arrivals_ == inputs_.batches()) {
    return true;
  }
  waiting_at_events_ = region_.events_committed();
  waiting_at_arrivals_ = inputs_.batches();
  budget_ -= static_cast<std::int64_t>(region_.pending_count());
  waiting_.clear();
  region_.for_each_pending([this](const Envelope& event) {
    Time& time =
        waiting_.try_emplace(port_key(event.receiver, event.key.sender), never).first->second;
    time = std::min(time, event.key.time);
  });
  return true;
}

}  // namespace weft::detail
