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
    ConditionalBounds bounds;
  };

  struct Marker {
    static constexpr std::uint8_t tag = first_engine_tag + 1;

    std::uint64_t whites = 0;     // the visits since the last black partition, that one included
    ConditionalBounds bounds;     // merged over those visits
    std::int64_t in_transit = 0;  // events sent less events received, as of the last visits
    bool saw_black = true;        // whether it has met a black partition since the last restart
    Restart restart;              // the last restart, carried so that the marker cannot overtake it
  };

  void hear(const Control& control) override;
  void on_send(const Courier::Outbox& batch, BatchTrailer& trailer) override;
  void on_receive(PartitionId from, const BatchTrailer& trailer) override;
  bool is_paused() const override;
  void coordinate(int executed) override;

  void take_part(Marker& marker);
  void restart(const Restart& restart, PartitionId told_by);

  const Group group_;
  std::optional<Marker> marker_;
  bool is_black_ = true;
  std::int64_t in_transit_ = 0;  // events sent less received since the marker last left
  std::uint64_t last_restart_ = 0;
  std::uint64_t events_since_restart_ = 0;
  std::uint64_t deadlocks_broken_ = 0;
  std::uint64_t marker_visits_ = 0;
};

}  // namespace weft::detail
