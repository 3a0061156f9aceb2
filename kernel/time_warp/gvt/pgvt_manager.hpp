#pragma once

#include <array>
#include <numeric>
#include <set>
#include <vector>

#include <weft/detail/event_key.hpp>

#include "core/placement.hpp"

namespace weft::detail {

// pGVT's manager: a table of each partition's last report. It never asks for a report.
class PgvtManager {
 public:
  explicit PgvtManager(PartitionId partitions) {
    while (report_of_.size() < partitions) report_of_.push_back(reports_.insert(gvt_));
  }

  // Replaces a partition's report, and says whether GVT rose.
  bool take(PartitionId from, const EventKey& minimum) {
    reports_.erase(report_of_[from]);
    report_of_[from] = reports_.insert(minimum);
    const EventKey& least = *reports_.begin();
    if (least <= gvt_) return false;
    if (const Time rise = least.time - gvt_.time; rise < never) {
      rises_[rise_count_++ % rises_.size()] = rise;
    }
    gvt_ = least;
    return true;
  }

  const EventKey& gvt() const { return gvt_; }

  // The mean of GVT's last four rises.
  Time increment() const {
    return std::accumulate(rises_.begin(), rises_.end(), 0.0) / static_cast<double>(rises_.size());
  }

 private:
  EventKey gvt_ = EventKey::start_of(-never);
  std::multiset<EventKey> reports_;
  std::vector<std::multiset<EventKey>::iterator> report_of_;
  std::array<Time, 4> rises_{};
  std::size_t rise_count_ = 0;
};

}  // namespace weft::detail
