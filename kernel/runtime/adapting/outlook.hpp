#pragma once

#include <algorithm>
#include <cstddef>

#include "runtime/adapting/adapter.hpp"
#include "runtime/adapting/thread_chooser.hpp"

namespace weft::detail {

// Says from a run's course so far what to expect of the rest. All times are in seconds.
class Outlook {
 public:
  // `lookahead` is the least that the model declares between its first `partitions`.
  Outlook(ObjectId objects, PartitionId partitions, Time lookahead)
      : objects_(objects), partitions_(partitions), lookahead_(lookahead) {}

  void note_move(double seconds) { last_move_ = seconds; }

  void observe(const SliceReport& slice, std::size_t pending_events, double events_under_way) {
    elapsed_ += slice.seconds;
    events_ += static_cast<double>(slice.events_committed);
    const auto pending = static_cast<double>(pending_events);
    if (pending >= most_pending_) {
      most_pending_ = pending;
      most_pending_at_ = elapsed_;
    }

    // A move takes about 0.2 ms, 5 ns for each object and 60 ns for each pending event.
    const double guess = 2e-4 + 5e-9 * objects_ + 60e-9 * pending;
    prospect_ = {seconds_left(slice, pending), std::max(guess, (guess + last_move_) / 2)};

    constexpr double ample_events = 100;   // of one partition, within one lookahead
    constexpr double few_messages = 2e-6;  // the time that they take between cores
    if (events_ * lookahead_ > ample_events * partitions_ * slice.time_done) {
      prospect_.odds = ThreadChooser::Odds::good;
    } else if (events_under_way * elapsed_ < few_messages * events_) {
      prospect_.odds = ThreadChooser::Odds::poor;
    }
  }

  double elapsed() const { return elapsed_; }
  const ThreadChooser::Prospect& prospect() const { return prospect_; }

 private:
  // With no end in sight, a run is expected to go on for as long again as it has, unless its events
  // have been dying out for a while. An end_time that is far away may never be reached.
  double seconds_left(const SliceReport& slice, double pending) const {
    if (slice.share_done > 0) return elapsed_ * std::min(1 / slice.share_done - 1, 100.0);
    const double falling = elapsed_ - most_pending_at_;
    if (falling > elapsed_ / 2 || pending >= 0.7 * most_pending_) return elapsed_;
    return std::min(elapsed_, falling * pending / (most_pending_ - pending));
  }

  ObjectId objects_;
  PartitionId partitions_;
  Time lookahead_;
  double elapsed_ = 0;
  double events_ = 0;
  double last_move_ = 0;
  double most_pending_ = 0;
  double most_pending_at_ = 0;
  ThreadChooser::Prospect prospect_{0, 0};
};

}  // namespace weft::detail
