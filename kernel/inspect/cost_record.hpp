#pragma once

#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "core/event_sampler.hpp"
#include "core/object_table.hpp"
#include "inspect/cost_meter.hpp"

namespace weft::detail {

// Stretches of consecutive events from a sequential run, with what each event cost. They are evenly
// spaced over the run, however long that is, and a short run is recorded whole.
struct CostRecord {
  static constexpr std::size_t stretch_events = 32'768;
  static constexpr std::size_t most_stretches = 8;
  static constexpr std::uint32_t none = UINT32_MAX;

  struct Entry {
    EventSample sample;
    std::uint32_t cause;  // the index in its stretch of the event that sent it, or `none`
    std::uint32_t kind;   // of its receiver's state; `none` if that is small and plain, or absent
    float copying;        // the nanoseconds to copy the event, if another object sent it
  };
  // The states of one type whose sizes are within a factor of two.
  struct StateKind {
    const Type* type;
    std::size_t bytes;
    double saving;  // in nanoseconds
  };
  using Stretch = std::vector<Entry>;

  std::vector<Stretch> stretches;
  std::vector<StateKind> kinds;
  std::uint64_t events = 0;  // of the whole run
};

// Fills a CostRecord. It is shown every event of the run, before and after its handler.
class CostRecorder {
 public:
  CostRecorder(CostRecord& record, CostMeter& meter) : record_(record), meter_(meter) {}

  void before();
  // `cause` is what number() was just after the event that sent this one.
  void after(const LogicalProcess& lp, const Envelope& event, std::uint32_t cause);
  // Counts the events, and wraps round.
  std::uint32_t number() const { return static_cast<std::uint32_t>(record_.events); }

 private:
  using SizeClass = std::pair<const Type*, int>;

  void begin_stretch();
  std::uint32_t kind_of(const LogicalProcess& lp);
  double copying_cost(const Value& event);

  CostRecord& record_;
  CostMeter& meter_;
  std::uint64_t spacing_ = CostRecord::stretch_events;
  std::size_t left_in_stretch_ = 0;
  std::map<SizeClass, std::uint32_t> kinds_;
  std::map<SizeClass, double> copying_costs_;
  // Sizing a state may visit every element, so the larger it is, the longer its kind is kept.
  struct KnownKind {
    std::uint32_t kind = CostRecord::none;
    std::size_t events_left = 0;
  };
  std::map<ObjectId, KnownKind> large_states_;
};

}  // namespace weft::detail
