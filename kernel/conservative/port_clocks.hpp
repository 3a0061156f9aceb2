#pragma once

#include <cstdint>
#include <unordered_map>

#include "conservative/in_channels.hpp"
#include "core/region.hpp"

namespace weft::detail {

// The clocks of the objects' input ports, from which Bryant (1977, chapter 5) works out his
// stronger bound. An object has a port for each sender. The port's clock is the earliest of the
// events that wait there and of those that the sender may still send.
//
// Nothing is worked out until an object asks, so a model that never does pays nothing.
class PortClocks {
 public:
  PortClocks(Region& region, InChannels& inputs) : region_(region), inputs_(inputs) {}

  // What the object promises, if the region executes nothing before `floor`. Throws RunError if an
  // object throws.
  Time earliest_output(const LogicalProcess& lp, Time floor);

  // Changes whenever an object's answer could have risen although its region executed nothing.
  std::uint64_t version() const { return is_used_ ? inputs_.changes() : 0; }

  // Called at each step. To find the waiting events takes a pass over the pending set, of which a
  // step pays for 32 entries and four events for one.
  void add_budget(int events) { budget_ = std::min<std::int64_t>(budget_ + 32 + events / 4, 4096); }

 private:
  class Clocks;

  // A chain of senders within the region is followed this far.
  static constexpr int most_depth = 16;

  Time clock_of(ObjectId receiver, ObjectId sender, Time floor);
  Time earliest_local_send(ObjectId sender, ObjectId receiver, Time floor);
  // Brings `waiting_` up to date, unless the budget is spent.
  bool find_waiting_events();

  Region& region_;
  InChannels& inputs_;
  bool is_used_ = false;
  std::int64_t budget_ = 0;

  // The time of the earliest pending event, by the receiver's position and the sender's id.
  std::unordered_map<std::uint64_t, Time> waiting_;
  std::uint64_t waiting_at_events_ = UINT64_MAX;
  std::uint64_t waiting_at_arrivals_ = 0;

  // The promises of the region's own senders, during one call of earliest_output.
  std::unordered_map<ObjectId, Time> local_promises_;
  int depth_ = 0;
};

}  // namespace weft::detail
