#pragma once

#include <algorithm>
#include <cstdint>

#include <weft/weft.hpp>

#include "raid/array.hpp"

namespace weft::models::raid {

struct DiskState : StateOf<DiskState> {
  std::uint64_t cylinder = 0;  // where the head is once all accesses so far are done
  Time free_at = 0;
  Time busy = 0;
  std::uint64_t reads = 0;
  std::uint64_t writes = 0;

  void fields(auto& visit) {
    visit("cylinder", cylinder);
    visit("free_at", free_at);
    visit("busy", busy);
    visit("reads", reads);
    visit("writes", writes);
  }
};

// First come, first served, so an access's end is known when it arrives and no queue is kept.
class Disk : public ObjectWith<DiskState> {
 public:
  explicit Disk(const Array& array) : array_(array) {}

  void execute(Context& context, const Event& event) override {
    const Access& access = *event.as<Access>();
    DiskState& disk = state();
    const std::uint64_t cylinder = access.stripe / array_.blocks_per_track;
    const Time start = std::max(context.now(), disk.free_at);
    const Time on_track = start + seek_time(disk.cylinder, cylinder);

    disk.cylinder = cylinder;
    disk.free_at = std::max(on_track, passing_time(access.stripe, on_track));
    disk.busy += disk.free_at - start;
    ++(access.write ? disk.writes : disk.reads);
    context.send(context.sender(), disk.free_at - context.now() + array_.link_delay, access);
  }

  void finalize(Results& results) const override {
    const Time past_end = std::max(0.0, state().free_at - results.end_time());
    results.add("disk.count", 1);
    results.add("disk.reads", state().reads);
    results.add("disk.writes", state().writes);
    results.add("disk.busy_time", state().busy - past_end);
  }

 private:
  Time seek_time(std::uint64_t from, std::uint64_t to) const {
    if (from == to) return 0;
    const auto distance = static_cast<double>(from < to ? to - from : from - to);
    return array_.min_seek + (array_.max_seek - array_.min_seek) * distance / array_.cylinders;
  }

  // When a block has next passed under the head, whole. The platter is at block 0 at time 0.
  Time passing_time(std::uint64_t block, Time from) const {
    const std::uint64_t track = array_.blocks_per_track;
    const Time slot_time = array_.rotation / array_.blocks_per_track;
    // Rounds up, but not for a rounding error, or the very next block would cost a whole turn.
    const auto slot = static_cast<std::uint64_t>(from / slot_time + 0.999);
    const std::uint64_t wait = (block % track + track - slot % track) % track;
    return static_cast<Time>(slot + wait + 1) * slot_time;
  }

  const Array& array_;
};

}  // namespace weft::models::raid
