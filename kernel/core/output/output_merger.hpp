#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <map>
#include <mutex>
#include <set>
#include <vector>

#include "core/output/output.hpp"

namespace weft::detail {

// Puts the committed output of several sources into event order. Any thread may call it.
class OutputMerger {
 public:
  // Takes output in event order, and a floor: a key below which there will be no more. It is called
  // under the merger's lock. Once it has thrown, it is never called again.
  using Sink = std::function<void(std::vector<Output>& outputs, const EventKey& floor)>;

  OutputMerger(std::size_t sources, Sink sink);

  // Hands over committed output, and promises that `source` has no more below `floor`.
  void commit(std::size_t source, std::vector<Output> outputs, const EventKey& floor);

  // The bytes of output that wait for some source's floor to rise.
  std::size_t held_bytes() const { return held_bytes_.load(std::memory_order_relaxed); }
  // The least of the sources' floors.
  EventKey floor() {
    const std::lock_guard lock(mutex_);
    return *floors_.begin();
  }

 private:
  std::mutex mutex_;
  Sink sink_;
  bool closed_ = false;  // whether the sink has thrown
  std::multiset<EventKey> floors_;
  std::vector<std::multiset<EventKey>::iterator> floor_of_;
  std::multimap<EventKey, Output> held_;
  alignas(64) std::atomic<std::size_t> held_bytes_ = 0;
};

}  // namespace weft::detail
