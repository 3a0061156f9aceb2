#pragma once

#include <cstdint>
#include <optional>

#include "conservative/conservative_partition.hpp"
#include "conservative/group.hpp"

namespace weft::detail {

// Deadlock detection and recovery (Misra, 1986, 4.6). A marker goes round a ring of the partitions,
// and each passes it on once it can execute no more. A partition is white if it has not executed,
// sent or received an event since the marker last left it. When the marker has found all of them
// white and no event in transit, it knows the earliest event, and restarts the run from there.
class DeadlockRecoveryPartition final : public ConservativePartition {
 public:
  DeadlockRecoveryPartition(Region& region, Courier& courier, Time start, Time horizon);

  void report(Counters& counters) const override;

 private:
  struct Restart {
    static constexpr std::uint8_t tag = first_engine_tag;

    std::uint64_t number = 0;
    Outlook outlook;
  };

  struct Marker {
    static constexpr std::uint8_t tag = first_engine_tag + 1;

    std::uint64_t whites = 0;     // visits since the last that found a partition black, with it
    Outlook outlook;              // of those
    std::int64_t in_transit = 0;  // events sent less events received, as of the last visits
    bool saw_black = true;        // since the last restart
    Restart restart;              // the last, which the marker must not overtake
  };

  void hear(const Control& control) override;
  void on_send(const Courier::Outbox& batch, Seal& seal) override;
  void on_receive(PartitionId from, const Seal& seal) override;
  bool rests() const override;
  void coordinate(int executed) override;

  void take_part(Marker& marker);
  void restart(const Restart& restart, PartitionId told_by);

  const Group group_;
  std::optional<Marker> marker_;
  bool is_black_ = true;
  std::int64_t in_transit_ = 0;  // since the marker last left
  std::uint64_t last_restart_ = 0;
  std::uint64_t events_since_restart_ = 0;
  std::uint64_t deadlocks_broken_ = 0;
  std::uint64_t marker_visits_ = 0;
};

}  // namespace weft::detail
