#pragma once

#include <cstdint>
#include <memory>

#include "core/partition.hpp"
#include "core/probe.hpp"
#include "core/region.hpp"
#include "time_warp/auditor.hpp"
#include "time_warp/cancellation.hpp"
#include "time_warp/gvt/gvt.hpp"
#include "time_warp/history.hpp"
#include "time_warp/memory_guard.hpp"
#include "time_warp/state_period.hpp"
#include "time_warp/window.hpp"
#include "transport/courier.hpp"

namespace weft::detail {

// Time Warp (Jefferson, 1985) for one region. It executes its earliest event without knowing that
// no earlier one will come, and keeps a history. When one does come, a straggler, the receiver is
// rolled back, and antimessages take back what it had sent. What lies below GVT commits.
//
// Events and antimessages alike wait in the pending set, and are looked at only when they reach
// its front. An event below the safe bound is certain, and runs with no history at all.
class TimeWarpPartition final : public Partition {
 public:
  TimeWarpPartition(Region& region, Courier& courier, Time horizon);

  Step step() override;
  Time clock() const override { return clock_; }
  Time settled_time() const override;
  EventKey global_floor() const override { return gvt_->estimate().gvt; }
  void stop_at(Time horizon) override { horizon_ = horizon; }
  void finish() override;
  void attach(Probe& probe) override { probe_ = &probe; }
  void report(Counters& counters) const override;

 private:
  bool receive();
  void send();
  bool execute_some();
  void execute_certain(Envelope* event);
  void execute_speculatively(Envelope* event);
  void save_state(ObjectSlot& slot);
  void deliver(Envelope* sent);
  void keep_rare_effects(const Envelope& event);
  void annihilate(Envelope* antimessage);

  bool is_straggler(const Envelope& event);
  bool roll_back(Position object, const EventKey& straggler);
  void coast_forward(ObjectSlot& slot);
  void roll_back_all(const EventKey& from);
  bool retreat();
  bool history_is_pinned() const;

  EventKey next_unprocessed();
  void commit();
  void advance_gvt(const EventKey& local, bool stalled);
  Time safe_bound() const;

  Region& region_;
  Courier& courier_;
  const TimeWarpSettings& settings_;
  Time horizon_;
  Time clock_ = 0;

  History history_;
  Cancellation cancellation_;
  StatePeriod state_period_;
  Window window_;
  MemoryGuard memory_;
  std::unique_ptr<Gvt> gvt_;
  std::unique_ptr<Auditor> auditor_;
  Probe* probe_ = nullptr;

  EventKey committed_below_ = EventKey::start_of(-never);
  Time last_certain_ = 0;
  bool has_speculated_ = false;  // since the last retreat
  std::uint64_t processed_at_report_ = 0;
  std::uint64_t speculative_at_report_ = 0;

  struct {
    std::uint64_t certain = 0;
    std::uint64_t speculative = 0;
    std::uint64_t undone = 0;
    std::uint64_t coasted = 0;
    std::uint64_t rollbacks = 0;
    std::uint64_t states_saved = 0;
    std::uint64_t retreats = 0;
    std::uint64_t stalled_steps = 0;
    std::uint64_t lag_samples = 0;
    Time lag = 0;

    std::uint64_t processed() const { return certain + speculative; }
  } count_;
};

}  // namespace weft::detail
