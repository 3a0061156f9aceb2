#pragma once

#include <chrono>
#include <cstdint>
#include <optional>

#include "conservative/channel_map.hpp"
#include "conservative/forecast.hpp"
#include "conservative/in_channels.hpp"
#include "conservative/messages.hpp"
#include "conservative/out_channels.hpp"
#include "core/partition.hpp"
#include "core/probe.hpp"
#include "core/region.hpp"
#include "transport/courier.hpp"

namespace weft::detail {

// Misra's basic scheme (1986, section 3): execute the events below every input channel's clock, and
// move the clocks on with the events that are sent. By itself the scheme deadlocks, and each engine
// derived from this class has its own way to avoid or break the deadlock.
//
// A floor is a key below which nothing more will be executed. A partition is done when its group
// has agreed on a floor at or above the horizon.
class ConservativePartition : public Partition {
 public:
  // Builds the ChannelMap, which the partitions of this process share.
  static std::shared_ptr<const void> plan(const World& world, const Territory& territory);

  Step step(const StepLimits& limits) final;
  Time clock() const final { return next_.time; }
  Time committed_time() const final { return std::min(next_.time, safe_.time); }
  Time settled_time() const final { return std::max(last_executed_, early_.fired_until()); }
  void stop_at(Time horizon) final { horizon_ = horizon; }
  void attach(Probe& probe) override { probe_ = &probe; }
  void report(Counters& counters) const override;

 protected:
  static constexpr int events_per_step = 128;
  static constexpr std::uint32_t usual_capacity = 1024;

  // Each channel holds `capacity` events, or fewer if the memory limit is tight.
  ConservativePartition(Region& region, Courier& courier, Time start, Time horizon,
                        std::uint32_t capacity = usual_capacity);

  // Takes a control message of the derived engine's own protocol.
  virtual void hear(const Control& control) = 0;
  // Called for each batch of events as it leaves, and as it arrives.
  virtual void on_send(const Courier::Outbox& batch, BatchTrailer& trailer) = 0;
  virtual void on_receive(PartitionId from, const BatchTrailer& trailer) = 0;
  // Whether to execute nothing in this step.
  virtual bool is_paused() const { return false; }
  // The derived engine's turn, at the end of a step that executed `executed` events.
  virtual void coordinate(int executed) = 0;

  PartitionId id() const { return region_.id(); }
  Courier& courier() { return courier_; }
  const ChannelMap& map() const { return map_; }
  InChannels& inputs() { return inputs_; }
  Time horizon() const { return horizon_; }

  // This partition executes nothing below this key, whatever the others do.
  EventKey own_floor() { return std::min(next_, inputs_.safe()); }
  // This partition sends nothing below this key to partition `to`, whatever the others do.
  EventKey promise_to(PartitionId to);

  enum class Audience { own_class, everyone };
  // The bounds on what this partition executes and sends, provided that no event arrives from its
  // group, which is `audience`.
  ConditionalBounds conditional_bounds(Audience audience);
  // Takes bounds that hold for the whole group, with no condition.
  void agree_on(const ConditionalBounds& bounds);
  const EventKey& agreed_floor() const { return agreed_floor_; }
  bool is_finished() const { return agreed_floor_.time >= horizon_; }

 private:
  using WallClock = std::chrono::steady_clock;

  void receive();
  void check_arrival(PartitionId from, const Envelope& event);
  bool outruns_output() const;
  int execute_safe_events(const StepLimits& limits);
  template <class Send>
  int execute_until(const EventKey& limit, int most, Send send);
  bool fire_early(const StepLimits& limits);
  void post_trailers();
  void note_blocked(bool blocked);

  Region& region_;
  Courier& courier_;
  const ChannelMap& map_;
  InChannels inputs_;
  OutChannels outputs_;
  PortClocks ports_;
  EarlyFiring early_;
  Forecast known_;                     // for promises, which have no condition
  Forecast conditional_;               // for conditional bounds
  const std::size_t output_per_step_;  // the bytes of output at which a step ends early
  Time horizon_;
  Time last_executed_ = -never;
  EventKey next_;          // the earliest pending event
  EventKey safe_;          // the safe bound: events below it may be executed
  EventKey worked_until_;  // own_floor() after the last step that executed events
  EventKey agreed_floor_;
  std::uint64_t events_ = 0;
  std::optional<WallClock::time_point> blocked_since_;
  WallClock::duration blocked_{};
  Probe* probe_ = nullptr;
};

}  // namespace weft::detail
