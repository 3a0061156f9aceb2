#pragma once

#include <cstdint>
#include <memory>

#include "core/partition.hpp"
#include "core/probe.hpp"
#include "core/region.hpp"
#include "time_warp/gvt/gvt.hpp"
#include "time_warp/memory_guard.hpp"
#include "time_warp/safe_bound.hpp"
#include "time_warp/speculator.hpp"
#include "time_warp/window.hpp"
#include "transport/courier.hpp"
#include "transport/ranks/territory.hpp"

namespace weft::detail {

// Time Warp (Jefferson, 1985) for one region. It executes its earliest event without knowing that
// no earlier one will come, and keeps a history. When one does come, a straggler, the receiver is
// rolled back, and antimessages take back what it had sent. What lies below GVT commits.
//
// Events and antimessages alike wait in the pending set, and are looked at only when they reach
// its front. An event below the safe bound is certain, and runs with no history at all. An
// object whose state is not to be saved defers each event until it is certain, or is at GVT.
class TimeWarpPartition final : public Partition {
 public:
  static std::shared_ptr<const void> plan(const World& world, const Territory& territory) {
    return std::make_shared<Lookaheads>(world.blueprint, territory);
  }

  TimeWarpPartition(Region& region, Courier& courier, Time start, Time horizon);

  Step step(const StepLimits& limits) override;
  Time clock() const override { return clock_; }
  Time committed_time() const override { return committed_below_.time; }
  Time settled_time() const override;
  EventKey global_floor() const override { return gvt_->estimate().gvt; }
  void stop_at(Time horizon) override { horizon_ = horizon; }
  void finish() override;
  void attach(Probe& probe) override;
  void report(Counters& counters) const override;

 private:
  bool receive();
  void commit();
  bool retreat();
  bool only_relays();
  bool execute_some(int most_events);
  int execute_while_certain(int most_events);
  bool can_skip_history(const Envelope& event);
  bool execute_or_defer(Envelope* event, StateQueue::Verdict verdict);
  void execute_certain(Envelope* event);
  void post_sends();
  EventKey next_unprocessed();
  void advance_gvt(const EventKey& local, bool stalled);
  void judge_lookahead();
  void send();

  std::uint64_t processed() const { return certain_ + speculator_.executed(); }

  Region& region_;
  Courier& courier_;
  Time horizon_;
  Time clock_;
  Time lookahead_;  // the least between any two partitions, or 0 if the safe bound cannot use it
  const bool is_one_of_many_;  // so that a round of GVT is slow
  const bool has_promises_;
  Tuning& tuning_;

  Speculator speculator_;
  Window window_;
  MemoryGuard memory_;
  SafeBound safe_bound_;
  std::unique_ptr<Gvt> gvt_;
  Probe* probe_ = nullptr;

  EventKey committed_below_ = EventKey::start_of(-never);
  Time certain_below_ = -never;  // the safe bound, as far as this step's limits allow
  Time last_certain_ = 0;
  bool has_speculated_ = false;  // since the last retreat
  bool has_relayed_ = false;     // in the last step, instead of executing events
  std::uint64_t processed_at_report_ = 0;
  std::uint64_t speculative_at_report_ = 0;
  std::uint64_t committed_at_judgement_;
  Time time_at_judgement_;
  std::uint64_t rounds_at_judgement_ = 0;

  std::uint64_t certain_ = 0;
  std::uint64_t retreats_ = 0;
  std::uint64_t stalled_steps_ = 0;
  std::uint64_t lag_samples_ = 0;
  Time lag_ = 0;
};

}  // namespace weft::detail
