#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <weft/types.hpp>

namespace weft::detail {

// What it costs to save and restore one kind of state, and the state period that follows from it.
// A kind is the states of one type whose sizes are within a factor of two, so a huge state has no
// say in how its small neighbours are saved. All times are in nanoseconds.
//
// Saving every n events costs save / n for each event, and a rollback coasts through n / 2 of
// them. The sum is least at n = sqrt(2 * events per rollback * save / coasting one event).
class StateCost {
 public:
  // Until a save has been timed, its cost is guessed from the size, for memory that is not cached.
  // Coasting through an event is taken to cost what a handler does, until that has been timed too.
  StateCost(std::size_t bytes, double handler)
      : bytes_(static_cast<double>(bytes)), save_(guess()), coast_(std::max(handler, 50.0)) {
    choose_period();
  }

  std::uint32_t period() const { return period_; }
  double save_nanoseconds() const { return save_; }
  double coast_nanoseconds() const { return coast_; }

  // Whether waiting until each event is certain is cheaper than speculating. That is so if one save
  // takes as long as dozens of GVT rounds, or if restoring after rollbacks takes more for each
  // event than a round does, unless the handlers are so slow that neither matters.
  bool is_too_costly(double handler) const {
    constexpr double gvt_round = 2'000;
    return (save_ > 30 * gvt_round && save_ > 4 * handler) ||
           2 * save_ * rollbacks_ / events_ > 2 * gvt_round + handler;
  }

  // The first saves are all timed, and so are those next to which reading the clock is free.
  bool wants_timed_save() const { return saves_ < 16 || saves_ % 64 == 0 || save_ > 4'000; }
  // Page faults make the first saves slow, so the estimate falls more readily than it rises.
  void note_timed_save(double nanoseconds) {
    constexpr double with_freeing = 1.5;
    const double change = std::min(with_freeing * nanoseconds, 4 * save_) - save_;
    save_ += change / (change > 0 ? 8 : 4);
    choose_period();
  }
  void note_save(ObjectId object, std::uint32_t period) {
    ++saves_;
    example_ = object;
    lost_ += save_;
    note_events(period);
  }
  // An object of this kind waits instead. That counts against old rollbacks and slow saves, so that
  // speculation gets another chance.
  void note_wait(ObjectId object) {
    save_ -= std::max(save_ - guess(), 0.0) / 8;
    example_ = object;
    note_events(16);
  }

  void note_rollback() {
    ++rollbacks_;
    lost_ += save_;
    choose_period();
  }
  void note_coasting(double nanoseconds_per_event) {
    coast_ += (std::min(nanoseconds_per_event, 4 * coast_) - coast_) / 8;
  }

  void note_loss(double nanoseconds) { lost_ += nanoseconds; }
  // The time spent on saving, restoring and waiting so far, and, if that is not 0, an object of
  // this kind.
  double nanoseconds_lost() const { return lost_; }
  ObjectId example() const { return example_; }

 private:
  double guess() const { return 20 + bytes_ / 4; }

  void note_events(double events) {
    events_ += events;
    if (events_ < 16'384) return;
    events_ /= 2;
    rollbacks_ /= 2;
    choose_period();
  }

  void choose_period() {
    const double best = std::sqrt(2 * events_ / (rollbacks_ + 1) * save_ / coast_);
    // Each event that is kept for coasting fills a cache line, which costs about 20 ns. Together
    // they should not cost more than the state does, in memory or in time.
    const double longest = std::max({1.0, bytes_ / 64, save_ / 20 - 1});
    period_ = static_cast<std::uint32_t>(std::clamp(best, 1.0, longest));
  }

  double bytes_;
  double save_;
  double coast_;
  double events_ = 256;  // this and the next fade, so that their ratio is recent
  double rollbacks_ = 0;
  double lost_ = 0;
  std::uint64_t saves_ = 0;
  std::uint32_t period_ = 1;
  ObjectId example_ = 0;
};

}  // namespace weft::detail
