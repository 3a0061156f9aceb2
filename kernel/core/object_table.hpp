#pragma once

#include <cstdint>
#include <span>

#include <weft/object.hpp>

#include "base/arena.hpp"
#include "core/placement.hpp"
#include "modelling/blueprint.hpp"

namespace weft::detail {

struct Snapshot;

// The kernel's part of an object's state. It is saved and restored with the model's part.
struct KernelState {
  Random random;
  std::uint64_t digest = 0;  // of the events executed so far, in order
  Time now = 0;              // of the last of them
  std::uint32_t sends = 0;   // made at `now`
  ObjectId id = 0;
};

// A logical process, in the words of the papers: one of the model's objects, with all that the
// kernel keeps for it. It fills one cache line.
struct alignas(cache_line) LogicalProcess {
  // Whether Time Warp may execute its events before they are certain.
  enum class Speculation : std::uint8_t { allowed, too_costly, forbidden };
  static constexpr std::uint16_t not_plain = UINT16_MAX;

  SimulationObject* object = nullptr;
  KernelState kernel;
  // If the model's state may be saved as bytes, it is this many at plain_state(). It is 0 for an
  // object with no state.
  std::uint16_t plain_bytes = 0;
  Speculation speculation = Speculation::allowed;

  // Under Time Warp, the newest entries of its input queue and its state queue.
  std::uint32_t last_record = 0;
  Snapshot* open_snapshot = nullptr;

  // Past the object's virtual table pointer, and the state's.
  std::byte* plain_state() const {
    return reinterpret_cast<std::byte*>(object) + 2 * sizeof(void*);
  }
};
static_assert(sizeof(LogicalProcess) == cache_line);

// The logical processes at a range of positions. A table either owns its objects, or is a view of a
// part of one that does.
class ObjectTable {
 public:
  // Objects that may come to live on different threads should not share a cache line.
  enum class Spacing { packed, own_cache_lines };

  // Runs the factories of the `count` objects from position `first` on.
  ObjectTable(const Blueprint& blueprint, const Placement& placement, Position first,
              std::uint32_t count, Spacing spacing = Spacing::packed);
  // A view of `count` of the objects of `whole`, which must outlive it.
  ObjectTable(const ObjectTable& whole, Position first, std::uint32_t count)
      : blueprint_(whole.blueprint_),
        lps_(whole.lps_ + whole.index_of(first)),
        first_(first),
        size_(count),
        is_view_(true) {}
  ObjectTable(const ObjectTable&) = delete;
  ~ObjectTable() { destroy_objects(); }

  bool holds(Position position) const { return position - first_ < size_; }
  std::uint32_t index_of(Position position) const { return position - first_; }
  LogicalProcess& operator[](Position position) const { return lps_[position - first_]; }
  std::span<LogicalProcess> lps() const { return {lps_, size_}; }

  // Covers each object's events and present state. Partitions' digests add up to the run's.
  std::uint64_t digest() const;
  // The time of the last event executed, or 0.
  Time last_event_time() const;

  // Puts each object at its position in `to`. The objects themselves stay where they are in
  // memory. The table must hold all objects of the model.
  void rearrange(const Placement& from, const Placement& to);

 private:
  void add_object(ObjectId id, Spacing spacing);
  void destroy_objects();

  const Blueprint* blueprint_;
  Arena arena_;
  LogicalProcess* lps_;
  Position first_;
  std::uint32_t size_ = 0;
  bool is_view_ = false;
};

}  // namespace weft::detail
