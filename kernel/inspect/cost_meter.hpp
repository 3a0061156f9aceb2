#pragma once

#include <chrono>

#include "core/envelope.hpp"
#include "modelling/spare_value.hpp"

namespace weft::detail {

// Says what a model's work costs, in nanoseconds. Tests put in one that reads no clock.
class CostMeter {
 public:
  virtual ~CostMeter() = default;

  // These two are called just before and just after the handler of an event.
  virtual void start_handler() {}
  virtual double end_handler(const Envelope& event) = 0;

  // Of making a copy, and of freeing it again.
  virtual double saving(const Value& state) = 0;
  virtual double copying(const Value& event) = 0;
};

// Measures on this machine. Time for which the thread had lost its core does not count.
class ClockMeter final : public CostMeter {
 public:
  ClockMeter() { take_lost_time(); }

  void start_handler() override { started_ = Clock::now(); }
  double end_handler(const Envelope& event) override;
  double saving(const Value& state) override;
  double copying(const Value& event) override;

 private:
  using Clock = std::chrono::steady_clock;

  // How long the thread has been without a core since the last call.
  double take_lost_time();

  Clock::time_point started_;
  Clock::time_point ended_;
  double lost_so_far_ = 0;
  std::size_t undo_log_bytes_ = 0;
  SpareValue spare_;
};

}  // namespace weft::detail
