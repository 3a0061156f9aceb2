#pragma once

#include <array>
#include <cstdint>

#include "time_warp/gvt/gvt.hpp"

namespace weft::detail {

// Mattern's two-cut GVT, over a tree, so that a round takes a time logarithmic in the partitions.
//
// Each batch of events is coloured with its sender's round. A poll runs down the tree, and its
// first visit in a round is Mattern's first cut: the partition takes the new colour. Reports are
// summed on the way back up. They are the second cut if they show as many batches of the old colour
// received as sent; otherwise the root polls again. GVT is then the least of the earliest
// unprocessed events and the earliest new-colour messages sent.
class Mattern final : public Gvt {
 public:
  Mattern(Courier& courier, Time lookahead);

  void hear(const Control& control) override;
  bool end_step(const EventKey& local, bool due) override;
  EventKey reported_minimum() const override { return reported_minimum_; }
  bool uses_lookahead() const override { return true; }
  bool is_relaying() const override;

 private:
  // Travels with a batch of events.
  struct Colour {
    static constexpr std::uint8_t tag = 2;
    std::uint32_t round;
  };
  struct Poll {
    static constexpr std::uint8_t tag = 3;
    std::uint32_t round;
  };
  struct Report {
    static constexpr std::uint8_t tag = 4;
    std::int64_t in_transit = 0;  // batches of the old colour, sent less received
    Estimate least{EventKey::start_of(never), never};
  };
  struct Result {
    static constexpr std::uint8_t tag = 5;
    Estimate estimate;
  };
  // Goes up the tree, to ask the root for the round after `round`.
  struct Request {
    static constexpr std::uint8_t tag = 6;
    std::uint32_t round;
  };

  static constexpr PartitionId fan_out = 4;

  bool is_root() const { return courier().id() == 0; }
  PartitionId parent() const { return (courier().id() - 1) / fan_out; }
  std::int64_t& in_transit(std::uint32_t round) { return in_transit_[round % in_transit_.size()]; }

  void colour_batches();
  void poll(std::uint32_t round);
  void add(const Report& report);
  void report(const EventKey& local);
  void conclude(const Estimate& estimate);
  void request();

  const Time lookahead_;
  PartitionId first_child_;
  PartitionId end_child_;

  std::uint32_t round_ = 0;
  std::array<std::int64_t, 4> in_transit_{};  // batches sent less received here, by colour
  EventKey earliest_sent_ = EventKey::start_of(never);  // the least key sent in this round

  bool polled_ = false;  // whether this partition has been polled and owes a report
  PartitionId children_awaited_ = 0;
  Report subtree_;
  bool requested_ = false;  // whether the next round has been requested
  EventKey reported_ = EventKey::start_of(-never);
  EventKey reported_minimum_ = EventKey::start_of(-never);
};

}  // namespace weft::detail
