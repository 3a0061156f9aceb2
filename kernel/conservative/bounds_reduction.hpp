#pragma once

#include <cstdint>
#include <optional>

#include "conservative/group.hpp"
#include "conservative/messages.hpp"
#include "transport/courier.hpp"

namespace weft::detail {

// Turns the conditional bounds of a group's members, taken at different moments while they go on
// working, into bounds that hold for certain. In each round a poll goes down the group's tree,
// reports are merged on the way up, and the head's result goes down again.
//
// No member's bounds cover an event in transit. So each event is counted under the round in which
// its sender reports next, and the earliest event of a round holds the results down until the
// counts show that all of that round's events have arrived.
class BoundsReduction {
 public:
  BoundsReduction(Courier& courier, const Group& group) : courier_(courier), group_(group) {}

  const Group& group() const { return group_; }
  // The number of rounds in which this partition has reported. Its batch trailers carry that
  // number.
  std::uint64_t round() const { return round_; }

  // One of these two must be called for every batch of events between members.
  void note_sent(const Courier::Outbox& batch);
  void note_received(const BatchTrailer& trailer);

  // Whether this is the head and no round is under way.
  bool can_begin() const { return group_.is_head() && !is_polled_; }
  void begin();

  // Ignores control messages that are not a reduction's. This and report() return the round's
  // result once it is known.
  std::optional<ConditionalBounds> hear(const Control& control);

  bool awaits_report() const { return is_polled_ && children_heard_ == group_.children().size(); }
  std::optional<ConditionalBounds> report(const ConditionalBounds& own);

 private:
  struct Poll {
    static constexpr std::uint8_t tag = 3;
  };

  struct Report {
    static constexpr std::uint8_t tag = 4;

    ConditionalBounds bounds;
    EventKey earliest_sent = end_of_time;  // the least key sent in this round
    std::int64_t in_transit = 0;           // events sent less events received, of this round
    std::int64_t overdue = 0;              // the same, of all earlier rounds

    void merge(const Report& other);
  };

  struct Result {
    static constexpr std::uint8_t tag = 5;

    ConditionalBounds bounds;
  };

  ConditionalBounds conclude(const Report& all);
  ConditionalBounds announce(const ConditionalBounds& result);

  Courier& courier_;
  const Group group_;
  std::uint64_t round_ = 0;
  bool is_polled_ = false;
  std::size_t children_heard_ = 0;
  Report children_;
  Report own_;
  std::int64_t received_early_ = 0;             // events from members that are a round ahead
  EventKey earliest_in_transit_ = end_of_time;  // kept by the head only
};

}  // namespace weft::detail
