#pragma once

#include <map>
#include <optional>

#include "runtime/adapting/adapter.hpp"
#include "runtime/adapting/balancer.hpp"
#include "runtime/adapting/outlook.hpp"
#include "runtime/adapting/progress_meter.hpp"
#include "runtime/adapting/thread_chooser.hpp"
#include "runtime/betting/bettor.hpp"

namespace weft::detail {

// The Adapter of a real run. Its ThreadChooser says how many threads to use, and its Balancer where
// the objects should live. A run may have either or both. One with both also bets.
class MeasuredAdapter final : public Adapter {
 public:
  struct Freedom {
    std::uint32_t most_threads;
    bool chooses_threads;
    // If not, the config's partitioner places them for each number of threads.
    bool moves_objects;
  };

  // `first` is for the most threads, and its placement must outlive the adapter.
  MeasuredAdapter(const Blueprint& blueprint, const Settings& settings, const Territory& first,
                  const Freedom& freedom);

  void begin(const Deployment& deployment, double seconds_to_move) override;
  std::optional<Move> after_slice(const Deployment& deployment, const SliceReport& slice) override;
  Bet bet(const Deployment& deployment) const override;
  void lose_bet(Time delay, double seconds) override;
  double slice_seconds() const override;
  std::string reason() const override { return chooser_ ? chooser_->reason() : ""; }

 private:
  using Prospect = ThreadChooser::Prospect;

  double progress_in(const Deployment& deployment, const SliceReport& slice);
  std::optional<Move> try_threads(const Deployment& deployment, std::uint32_t threads,
                                  const Prospect& prospect);
  Move move_to(const Deployment& deployment, std::uint32_t threads);
  PartitionId partitions_for(std::uint32_t threads) const;

  const Blueprint& blueprint_;
  const Settings& settings_;
  const Placement& first_placement_;
  const Freedom freedom_;
  std::optional<ThreadChooser> chooser_;
  ProgressMeter progress_;
  std::optional<Balancer> balancer_;
  std::map<PartitionId, Placement> fixed_placements_;  // for other numbers of partitions
  Bettor bettor_;
  Outlook outlook_;
};

}  // namespace weft::detail
