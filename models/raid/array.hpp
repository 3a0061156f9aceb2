// What the objects of a RAID-5 array share: its constants, its layout and its events.
#pragma once

#include <cstdint>

#include <weft/event.hpp>
#include <weft/types.hpp>

namespace weft::models::raid {

struct Array {
  std::uint32_t sources;
  std::uint32_t disks;
  std::uint64_t requests;
  double writes;
  std::uint32_t min_blocks;
  std::uint32_t max_blocks;
  Time think_time;
  Time link_delay;
  std::uint32_t cylinders;
  std::uint32_t blocks_per_track;
  Time min_seek;
  Time max_seek;
  Time rotation;

  // An array's objects are its controller, then its disks, then its sources.
  ObjectId objects() const { return 1 + disks + sources; }
  ObjectId controller_of(ObjectId id) const { return id - id % objects(); }

  // Stripe s is block s of every disk. One of them is parity, and the rest hold data.
  std::uint32_t data_disks() const { return disks - 1; }
  std::uint64_t capacity() const {
    return std::uint64_t{cylinders} * blocks_per_track * data_disks();
  }
  std::uint64_t stripe_of(std::uint64_t block) const { return block / data_disks(); }

  // The left-symmetric layout: parity moves one disk down with each stripe, and data follows it.
  std::uint32_t parity_disk(std::uint64_t stripe) const {
    return static_cast<std::uint32_t>(disks - 1 - stripe % disks);
  }
  std::uint32_t data_disk(std::uint64_t block) const {
    return static_cast<std::uint32_t>(block % disks);
  }
};

// Consecutive blocks of the array's data, to read or to write.
struct Extent {
  std::uint64_t first = 0;
  std::uint64_t last = 0;
  bool write = false;

  void fields(auto& visit) {
    visit("first", first);
    visit("last", last);
    visit("write", write);
  }
};

// From a source to its controller.
struct Request : EventOf<Request> {
  Extent extent;

  void fields(auto& visit) { visit("extent", extent); }
};

// From the controller back to the source.
struct Answer : EventOf<Answer> {};

// From the controller to a disk, and back when it is done.
struct Access : EventOf<Access> {
  std::uint64_t stripe = 0;
  std::uint32_t job = 0;
  bool write = false;

  void fields(auto& visit) {
    visit("stripe", stripe);
    visit("job", job);
    visit("write", write);
  }
};

}  // namespace weft::models::raid
