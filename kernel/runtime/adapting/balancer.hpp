#pragma once

#include <map>
#include <optional>
#include <vector>

#include "partitioning/dynamic/planner.hpp"
#include "runtime/adapting/phase_detector.hpp"
#include "runtime/deployment.hpp"

namespace weft::detail {

// Samples a run's events, and plans from them where the objects should live.
//
// It samples sparsely all the time, which shows whether the partitions' loads are even. Before a
// plan it samples densely for a few milliseconds. A plan is due when the load has been uneven for
// longer than planning and moving take, and otherwise at intervals that grow while plans change
// nothing.
class Balancer {
 public:
  struct Proposal {
    Placement placement;
    double best_speedup;  // over one thread; no run will reach it
  };

  // `first_placement` must outlive it.
  Balancer(const Blueprint& blueprint, const Placement& first_placement)
      : blueprint_(blueprint), first_placement_(first_placement) {}

  void begin(const Deployment& deployment);
  void observe(const Deployment& deployment, double seconds, double events);

  PhaseDetector& phases() { return phases_; }

  // Whether the present placement should be looked at again.
  bool review_is_due(double seconds_to_move) const;
  // Starts to sample densely unless it does already, and says whether there are samples enough.
  bool gather(const Deployment& deployment);
  bool is_gathering() const { return gathering_left_.has_value(); }
  void stop_gathering(const Deployment& deployment);

  // These two use up the samples. The first returns a better placement with as many partitions as
  // the present one, if moving would pay.
  std::optional<Placement> review(const Deployment& deployment, double seconds_to_move,
                                  double seconds_left);
  Proposal propose(const Deployment& deployment, PartitionId partitions);
  // The placement last used with that many partitions.
  Placement recall(const Deployment& deployment, PartitionId partitions);
  // Under that placement, as of the last plan.
  Workload::LikelyLookahead likely_lookahead(PartitionId partitions) const;

 private:
  const ObjectGroups& groups();
  Plan plan(const Workload& workload, PartitionId partitions);
  Workload take_workload(const Deployment& deployment, PartitionId partitions);
  void set_stride(const Deployment& deployment, double samples_per_second);

  const Blueprint& blueprint_;
  const Placement& first_placement_;
  std::optional<ObjectGroups> groups_;
  std::map<PartitionId, Assignment> assignments_;                // by the number of partitions
  std::map<PartitionId, Workload::LikelyLookahead> lookaheads_;  // likewise

  double events_per_second_ = 0;
  std::uint32_t stride_ = 1;
  std::optional<double> gathering_left_;  // in seconds
  std::vector<EventSample> samples_;
  PhaseDetector phases_;

  double elapsed_ = 0;
  double since_plan_ = 0;
  double since_move_ = 0;
  double interval_ = 16e-3;  // between plans
  double planning_seconds_ = 3e-4;
  double next_metis_ = 0.2;       // in `elapsed_`
  std::vector<double> loads_;     // by partition, recent
  double lost_to_imbalance_ = 0;  // in seconds, since the load was last even
  double patience_ = 2;           // with imbalance, in units of the cost of mending it
};

}  // namespace weft::detail
