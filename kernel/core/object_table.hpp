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

// All that the kernel keeps for one object, in one cache line.
struct alignas(cache_line) LogicalProcess {
  SimulationObject* object = nullptr;
  KernelState kernel;
  // The model's state is this many bytes at plain_state(), if it is plain or there is none.
  static constexpr std::uint32_t not_plain = UINT32_MAX;
  std::uint32_t plain_bytes = 0;

  // The roots of the object's history, for an engine that keeps one.
  std::uint32_t last_record = 0;
  Snapshot* open_snapshot = nullptr;

  // Past the object's virtual table pointer, and the state's.
  std::byte* plain_state() const {
    return reinterpret_cast<std::byte*>(object) + 2 * sizeof(void*);
  }
};
static_assert(sizeof(LogicalProcess) == cache_line);

// One partition's objects.
class ObjectTable {
 public:
  // Runs the factories of the `count` objects from position `first` on.
  ObjectTable(const Blueprint& blueprint, const Placement& placement, Position first,
              std::uint32_t count);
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

  // Leaves the table empty.
  void destroy_objects();

 private:
  void add_object(ObjectId id);

  const Blueprint& blueprint_;
  Arena arena_;
  LogicalProcess* lps_;
  Position first_;
  std::uint32_t size_ = 0;
};

}  // namespace weft::detail
