#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <vector>

#include "base/counters.hpp"
#include "conservative/out_channels.hpp"
#include "core/region.hpp"

namespace weft::detail {

// Early firing of monotone objects (Bryant, 1977, chapter 5).
//
// Further input can only add to the end of what a monotone object sends. So a blocked partition
// runs such objects on the events that it has, safe or not, sends what they send to other
// partitions, and puts their states back. The events run again once they are safe, in the one event
// order, which keeps the answer the same; those sends are then compared and dropped.
//
// Invariant: no horizon is set at or below fired_until(), so at a cut every event that fired early
// has run again.
class EarlyFiring {
 public:
  explicit EarlyFiring(Region& region);

  // Whether the region has a monotone object.
  bool is_used() const { return !objects_.empty(); }

  // Fires what it can before the time `limit`, and says whether that sent anything. `batches`
  // counts the arrivals so far.
  bool fire(Time limit, std::uint64_t batches, OutChannels& outputs, Time horizon);

  // Takes a safe event's send to another partition, and says whether it has been sent already.
  // Throws RunError if something else was.
  bool was_sent(const Envelope& event);
  // Throws RunError if an early send was not made again, although all events before `floor` ran.
  void check_all_repeated(Time floor) const;

  // The object sends nothing more to another partition before this time.
  Time earliest_send(ObjectId id) const;
  // The time of the latest event that fired early and sent something.
  Time fired_until() const { return fired_until_; }

  void report(Counters& counters) const;

 private:
  class TrialRun;

  // A partition runs at most this many events ahead.
  static constexpr std::size_t most_events = 256;

  struct Sent {
    explicit Sent(const Envelope& event)
        : key(event.key), receiver(event.receiver), hash(event.hash) {}
    bool operator==(const Sent&) const = default;

    EventKey key;
    Position receiver;
    std::uint32_t hash;
  };

  struct Lead {
    std::deque<Sent> sends;  // made early, and not yet made again
    Time earliest_send = -never;
  };

  bool is_monotone(Position position) const {
    return region_.objects().holds(position) && objects_[region_.objects().index_of(position)];
  }
  [[noreturn]] void refuse(const Sent& sent) const;

  Region& region_;
  std::vector<bool> objects_;  // whether each of the region's is monotone; empty if none is
  std::map<ObjectId, Lead> leads_;
  Time fired_until_ = -never;
  std::uint64_t sends_ = 0;

  // What the last attempt saw. Another is of use only when one of these has changed.
  struct Attempt {
    Time limit = -never;
    std::uint64_t batches = 0;
    std::uint64_t events_committed = 0;

    bool operator==(const Attempt&) const = default;
  } last_;
  std::int64_t budget_ = 0;  // the pending events that may still be looked at
};

}  // namespace weft::detail
