#pragma once

#include <cstdint>

#include "base/counters.hpp"
#include "transport/courier.hpp"

namespace weft::detail {

// What a partition knows for certain about the whole run. Neither value ever falls.
struct Estimate {
  // Global virtual time: no event below it will be executed or undone anywhere.
  EventKey gvt = EventKey::start_of(-never);
  // The safe bound: no event or antimessage earlier than this will arrive. In a model with
  // lookahead it is ahead of GVT.
  Time safe = -never;
};

// One partition's part in computing GVT. Its control messages have tags from 2 to 6.
class alignas(cache_line) Gvt {
 public:
  virtual ~Gvt() = default;

  // Takes a control message, and ignores it unless it is one of this algorithm's.
  virtual void hear(const Control& control) = 0;

  // Ends a step, before its batches are flushed. `local` is at most the partition's earliest
  // unprocessed event. `due` says that the GVT period has passed or that the partition is stalled.
  // Returns true if it reported `local`.
  virtual bool end_step(const EventKey& local, bool due) = 0;

  // The highest `local` that this partition has reported and that a future estimate may still use.
  // The partition must not undo an event below it of its own accord, as it might to free memory.
  virtual EventKey reported_minimum() const = 0;

  // Whether the safe bound of its estimates can be ahead of GVT.
  virtual bool uses_lookahead() const { return false; }

  // Whether this step passes on a message that other partitions wait for. Ask before end_step().
  virtual bool is_relaying() const { return false; }

  const Estimate& estimate() const { return estimate_; }
  std::uint64_t estimates() const { return estimates_; }
  std::uint64_t messages_sent() const { return messages_sent_; }

 protected:
  explicit Gvt(Courier& courier) : courier_(courier) {}

  Courier& courier() const { return courier_; }

  template <class Message>
  void send(PartitionId to, const Message& message) {
    ++messages_sent_;
    courier_.post(to, message);
  }

  void adopt(const Estimate& estimate) {
    estimate_ = {estimate.gvt, std::max(estimate.safe, estimate_.safe)};
    ++estimates_;
  }

 private:
  Courier& courier_;
  Estimate estimate_;
  std::uint64_t estimates_ = 0;
  std::uint64_t messages_sent_ = 0;
};

}  // namespace weft::detail
