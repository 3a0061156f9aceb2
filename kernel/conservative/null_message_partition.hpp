#pragma once

#include <cstdint>
#include <vector>

#include "conservative/bounds_reduction.hpp"
#include "conservative/conservative_partition.hpp"

namespace weft::detail {

// Null messages (Chandy and Misra, 1979; Bryant, 1977; Misra, 1986, 4.2 to 4.5): a promise that has
// no event to travel with is sent by itself.
//
// Round a cycle such promises would rise for ever once the events have ended. So the head of each
// connectivity class tests the class for termination, as in Bryant's chapter 4, when it has had no
// work for a while. The test finds not only whether an event is left but also the earliest one.
// That takes the class over an idle stretch of time, and past a cycle whose lookahead is lost to
// grouping objects into partitions or to rounding.
class NullMessagePartition final : public ConservativePartition {
 public:
  // Builds the ChannelMap with its classes. Throws InputError for a cycle with no lookahead.
  static std::shared_ptr<const void> plan(const World& world, const Territory& territory);

  NullMessagePartition(Region& region, Courier& courier, Time start, Time horizon);

  void report(Counters& counters) const override;

 private:
  struct Null {
    static constexpr std::uint8_t tag = first_engine_tag;

    EventKey promise;
  };

  // Gives back the room that null messages took, which is counted apart from that of events.
  struct NullCredit {
    static constexpr std::uint8_t tag = first_engine_tag + 1;

    std::uint32_t nulls = 0;
  };

  // Asks for a promise above `clock`, as soon as there is one.
  struct Query {
    static constexpr std::uint8_t tag = first_engine_tag + 2;

    EventKey clock;
  };

  struct Receiver {
    PartitionId id = 0;
    EventKey told;     // the highest promise sent
    EventKey waiting;  // a promise that waits for room, if it is above `told`
    std::uint64_t told_at_step = 0;
    std::uint32_t nulls = 0;  // null messages sent, and not yet credited
    bool has_asked = false;
  };

  struct Sender {
    PartitionId id = 0;
    const EventKey* clock = nullptr;
    EventKey queried_at = EventKey::start_of(-never);
    std::uint32_t nulls = 0;  // null messages received, and not yet credited
  };

  // The head counts its steps without an event and the null messages sent in them, and tests its
  // class when the count passes its patience, which is at most this.
  static constexpr std::uint64_t most_patience = 256;
  static constexpr std::uint64_t timeout_steps = 8;

  void hear(const Control& control) override;
  void on_send(const Courier::Outbox& batch, BatchTrailer& trailer) override;
  void on_receive(PartitionId from, const BatchTrailer& trailer) override;
  void coordinate(int executed) override;

  void test_class();
  bool is_due(const Receiver& receiver) const;
  void offer_null(Receiver& receiver);
  void note_told(Receiver& receiver, const EventKey& promise);
  void query_senders();

  const NullMessageSettings settings_;
  const EventKey start_;
  bool has_heard_upstream_ = false;
  BoundsReduction class_test_;
  std::vector<Receiver> receivers_;  // by id
  std::vector<Sender> senders_;      // by id
  std::uint64_t steps_ = 0;
  std::uint64_t idleness_ = 0;
  std::uint64_t patience_ = most_patience;
  std::uint64_t nulls_sent_ = 0;
  std::uint64_t nulls_replaced_ = 0;
  std::uint64_t queries_ = 0;
};

}  // namespace weft::detail
