#pragma once

#include <cstdint>
#include <optional>

#include <weft/event.hpp>

#include "runtime/deployment.hpp"

namespace weft::detail {

// Puts the events of a host program into a run that rests at a cut.
//
// Such an event counts as sent by its receiver at the time of the cut, after all that the receiver
// itself sends at that time. So its place in the event order does not depend on the layout.
class HostEvents {
 public:
  // Every rank must make the same calls. Throws InputError, and changes nothing, if the receiver
  // does not exist or `time` is before `now`.
  void send(const Deployment& deployment, Time now, ObjectId to, Time time, const Event& event,
            Priority priority);

 private:
  std::optional<Time> counted_at_;
  std::uint32_t next_sequence_ = 0;  // at that cut
};

}  // namespace weft::detail
