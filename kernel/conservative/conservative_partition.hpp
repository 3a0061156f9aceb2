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

// Misra's basic scheme (1986, section 3): execute the events below every input channel's clock,
// and move the clocks on with the events that are sent. Left at that it deadlocks, and each engine
// derived from this one has its own cure.
//
// A partition is done when its group has agreed on a floor at or above the horizon.
class ConservativePartition : public Partition {
 public:
  // The ChannelMap.
  static std::shared_ptr<const void> plan(const World& world, const Territory& territory);

  Step step() final;
  Time clock() const final { return next_.time; }
  Time settled_time() const final { return last_executed_; }
  void stop_at(Time horizon) final { horizon_ = horizon; }
  void attach(Probe& probe) override { probe_ = &probe; }
  void report(Counters& counters) const override;

 protected:
  static constexpr int events_per_step = 128;
  static constexpr std::uint32_t usual_capacity = 1024;

  // The channels hold `capacity` events, or fewer if the memory limit is tight.
  ConservativePartition(Region& region, Courier& courier, Time start, Time horizon,
                        std::uint32_t capacity = usual_capacity);

  // Takes a message of the engine's own.
  virtual void hear(const Control& control) = 0;
  // Each batch of events is shown to the engine as it leaves, and as it arrives.
  virtual void on_send(const Courier::Outbox& batch, Seal& seal) = 0;
  virtual void on_receive(PartitionId from, const Seal& seal) = 0;
  // Whether to execute nothing in this step.
  virtual bool rests() const { return false; }
  // The engine's turn, at the end of a step that executed so many events.
  virtual void coordinate(int executed) = 0;

  PartitionId id() const { return region_.id(); }
  Courier& courier() { return courier_; }
  const ChannelMap& map() const { return map_; }
  InChannels& inputs() { return inputs_; }
  Time horizon() const { return horizon_; }

  // This partition executes nothing below this key, whatever the others do.
  EventKey own_floor() { return std::min(next_, inputs_.safe()); }
  // Nor does it send `to` anything below this one.
  EventKey promise_to(PartitionId to);

  enum class Audience { own_class, everyone };
  // What it will do unless its group, which is `audience`, disturbs it.
  Outlook outlook(Audience audience);
  // Takes an outlook that holds for the whole group.
  void agree_on(const Outlook& outlook);
  const EventKey& agreed_floor() const { return agreed_floor_; }
  bool is_finished() const { return agreed_floor_.time >= horizon_; }

 private:
  using WallClock = std::chrono::steady_clock;

  void receive();
  void check_arrival(PartitionId from, const Envelope& event);
  bool outruns_output() const;
  int execute_safe_events();
  void seal_batches();
  void note_blocked(bool blocked);

  Region& region_;
  Courier& courier_;
  const ChannelMap& map_;
  InChannels inputs_;
  OutChannels outputs_;
  Forecast known_;                     // for promises
  Forecast conditional_;               // for outlooks
  const std::size_t output_per_step_;  // in bytes
  Time horizon_;
  Time last_executed_ = -never;
  EventKey next_;          // the earliest pending event
  EventKey safe_;          // events below this may have been executed
  EventKey worked_until_;  // the own floor after the last step that executed events
  EventKey agreed_floor_;
  std::uint64_t events_ = 0;
  std::optional<WallClock::time_point> blocked_since_;
  WallClock::duration blocked_{};
  Probe* probe_ = nullptr;
};

}  // namespace weft::detail
