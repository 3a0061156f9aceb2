#pragma once

#include <cstdint>

namespace weft::detail {

// Decides what becomes of the sends of one partition's undone events. It is called only after a
// rollback. Objects go by their index in the partition.
class CancellationPolicy {
 public:
  enum class Action {
    cancel,             // send the antimessage now
    hold,               // wait to see whether the sender makes the same send again
    cancel_and_compare  // send it now, but still tell the policy whether the send is made again
  };

  virtual ~CancellationPolicy() = default;

  virtual Action on_undone_send(std::uint32_t sender) = 0;
  // A send that was held or compared has been made again (a hit), or has not (a miss).
  virtual void on_outcome(std::uint32_t /*sender*/, bool /*hit*/) {}
};

}  // namespace weft::detail
