#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <vector>

#include "time_warp/gvt/gvt.hpp"
#include "time_warp/gvt/pgvt_manager.hpp"

namespace weft::detail {

// pGVT (D'Souza, Fan and Wilsey, 1994). A passive manager, in partition 0, keeps each partition's
// last report and broadcasts the least when it rises. A partition reports when a straggler has set
// it back, or when GVT is about to reach its last report. So most reports come from the partitions
// that hold GVT down.
//
// Batches are acknowledged, and a partition's minimum includes the batches that it has sent until
// their acknowledgements arrive. A partition acknowledges a batch only while every report of its
// own that the manager may hold is at or below its minimum. So at every moment, each unprocessed
// event is at or above some report that the manager holds.
class Pgvt final : public Gvt {
 public:
  Pgvt(Courier& courier, Time lookahead);

  void hear(const Control& control) override;
  bool end_step(const EventKey& local, bool due) override;
  EventKey reported_minimum() const override;

 private:
  // Travels with a batch of events, and identifies the batch by its earliest key.
  struct Receipt {
    static constexpr std::uint8_t tag = 2;
    EventKey earliest;
  };
  struct Acknowledgement {
    static constexpr std::uint8_t tag = 3;
    EventKey earliest;
  };
  struct Report {
    static constexpr std::uint8_t tag = 4;
    EventKey minimum;
  };
  struct ReportAcknowledgement {
    static constexpr std::uint8_t tag = 5;
  };
  struct Broadcast {
    static constexpr std::uint8_t tag = 6;
    EventKey gvt;
    Time increment;
  };

  bool gvt_is_near() const;
  void report(const EventKey& minimum);
  void manage(PartitionId from, const EventKey& minimum);
  void take_broadcast(const Broadcast& broadcast);
  void take_report_acknowledgement();

  std::optional<PgvtManager> manager_;
  std::multiset<EventKey> unacknowledged_;
  std::vector<std::pair<PartitionId, EventKey>> to_acknowledge_;
  EventKey acknowledged_report_ = EventKey::start_of(-never);
  std::optional<EventKey> report_under_way_;
  Time increment_ = 0;     // the paper's delta: GVT's recent rise from one broadcast to the next
  double round_trip_ = 1;  // the paper's K: broadcasts during a round trip to the manager
  std::uint64_t estimates_at_report_ = 0;
};

}  // namespace weft::detail
