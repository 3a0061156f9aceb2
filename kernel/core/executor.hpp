#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include <weft/context.hpp>

#include "base/cache_aligned.hpp"
#include "core/envelope.hpp"
#include "core/object_table.hpp"
#include "core/output/output.hpp"
#include "core/running_handler.hpp"
#include "modelling/blueprint.hpp"

namespace weft::detail {

// Runs handlers, and is the Context that they see. It enforces the model's rules and gives each
// send its key, the same for every engine. It changes nothing but the object: all else that a
// handler does is collected here, for the engine to apply or drop before the next one runs.
class Executor final : public Context {
 public:
  static constexpr std::uint32_t max_depth = 1'000'000;

  // One handler may send at most `max_sent_bytes`.
  Executor(const Blueprint& blueprint, const Placement& placement, Pool& pool,
           std::size_t max_sent_bytes = SIZE_MAX);

  // From now on, a handler that loses a delay to rounding gets a warning in its output, unless
  // `has_warned` is true by then. The flag must outlive the executor's last call.
  void warn_of_lost_delays(const bool& has_warned) { has_warned_ = &has_warned; }

  // If not, Context::record only checks the table's name.
  void keep_rows(bool keeps) { keeps_rows_ = keeps; }

  // While a run bets on a lookahead, any event may turn out to have run too early.
  void set_all_early(bool are_early) { all_are_early_ = are_early; }

  void initialize(LogicalProcess& lp);

  [[gnu::always_inline]] void execute(LogicalProcess& lp, const Envelope& envelope) {
    const EventKey& key = envelope.key;
    KernelState& kernel = lp.kernel;
    kernel.sends = key.time == kernel.now ? kernel.sends : 0;
    kernel.now = key.time;
    kernel.digest = mix(mix(kernel.digest, std::bit_cast<std::uint64_t>(key.time)),
                        std::uint64_t{key.sender} << 32 | envelope.hash);
    begin(lp, key);
    try {
      lp.object->execute(*this, envelope.event());
    } catch (...) {
      fail();
    }
    mark_thread(mark_of_return);
  }

  // Adds the event that has just been executed to its own output, for the event log.
  void log(const Envelope& envelope);

  // What the last handler sent, in order. The engine now owns these envelopes.
  std::span<Envelope* const> sends() const { return {sends_.data(), sends_end_}; }

  // Whether the last handler printed, recorded, warned, stopped, failed or cancelled a timer. If
  // so, the engine must call take_output or drop_effects.
  bool has_rare_effects() const { return has_rare_effects_; }
  // The timers that it cancelled, and which had not fired.
  std::span<const EventKey> cancellations() const { return cancellations_; }
  // Its lines, rows, warning and error. Ends the life of cancellations().
  Output take_output();

  // Forgets all that the last handler did outside its object.
  void drop_effects();

 private:
  friend Context;
  friend struct HandlerReader;

  void begin(LogicalProcess& lp, const EventKey& cause) {
    now_ = lp.kernel.now;
    self_ = lp.kernel.id;
    random_ = &lp.kernel.random;
    cause_ = &cause;
    kernel_ = &lp.kernel;
    sends_end_ = sends_.data();
    mark_thread(0);
  }
  void mark_thread(std::uintptr_t flag) const {
    handler_mark.store(reinterpret_cast<std::uintptr_t>(this) + flag, std::memory_order_relaxed);
  }

  bool initializing() const { return cause_ == &initial_cause_; }
  Time check_send(ObjectId to, Time delay, Priority priority, const Type& type);
  Time check_send_at(ObjectId to, Time time, Priority priority, const Type& type);
  void check_arrival(ObjectId to, Time arrival, std::optional<Time> delay, Priority priority,
                     const Type& type);
  void note_lost_delay(Time delay, const Type& type);
  bool is_routine(ObjectId to, Time delay, const Type& type) const;
  [[gnu::noinline]] void* stage_plain_with_care(ObjectId to, Time delay, Priority priority,
                                                const Type& type, std::uint32_t hash);
  bool deepens(Time arrival, Priority priority) const;
  void* address(Envelope* envelope, ObjectId to, Time arrival, Priority priority,
                std::uint32_t hash);
  [[noreturn]] void refuse(const std::string& reason);
  void fail();
  void record_error(std::string_view reason);
  void drop_sends();

  const Blueprint& blueprint_;
  const Placement& placement_;
  Pool& pool_;
  // A send to an id below this may be routine. It is the number of objects, or 0 if times are on a
  // grid, so that a run without one makes no test for it.
  const ObjectId routine_receivers_;
  // A send with at least this delay needs no closer look: to another object, then to oneself. It is
  // a table because a branch on the receiver is often mispredicted.
  const std::array<Time, 2> unchecked_delay_;
  const std::size_t max_sent_bytes_;

  KernelState* kernel_ = nullptr;
  std::uint32_t next_serial_ = UINT32_MAX - 100;  // just short of wrapping, so that runs test it
  bool has_rare_effects_ = false;
  bool keeps_rows_ = true;
  bool all_are_early_ = false;
  Envelope** sends_end_ = nullptr;
  CacheAlignedVector<Envelope*> sends_;
  std::vector<EventKey> cancellations_;
  Output output_;
  const bool* has_warned_ = nullptr;
  EventKey initial_cause_;  // sorts before every event, and by object
};

}  // namespace weft::detail
