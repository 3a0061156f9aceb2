#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "core/partition.hpp"
#include "core/region.hpp"

namespace weft::detail {

// Wraps an optimistic partition of a model that may call Context::stop, so that no event after the
// stop commits. Events may still run ahead, and are undone when the horizon is brought nearer.
//
// Two rules do it. A call of stop() counts as an unprocessed event, and so holds GVT at its own
// time, until the run has heard of it and has moved the horizon. And no event commits that is later
// than GVT by more than the model's notice.
class alignas(cache_line) StoppablePartition final : public Partition {
 public:
  StoppablePartition(std::unique_ptr<Partition> inner, Region& region, Time horizon)
      : inner_(std::move(inner)), region_(region) {
    region_.output().hold_floor_at_stops_before(horizon);
  }
  ~StoppablePartition() override { region_.output().hold_floor_at_stops_before(-never); }

  Step step(const StepLimits& limits) override {
    const Time reach = region_.world().blueprint.first_possible_stop(inner_->global_floor().time);
    return inner_->step({limits.events, std::min(limits.commit_limit, horizon_after(reach))});
  }
  void stop_at(Time horizon) override {
    region_.output().hold_floor_at_stops_before(horizon);
    inner_->stop_at(horizon);
  }

  Time clock() const override { return inner_->clock(); }
  Time committed_time() const override { return inner_->committed_time(); }
  Time settled_time() const override { return inner_->settled_time(); }
  EventKey global_floor() const override { return inner_->global_floor(); }
  void finish() override { inner_->finish(); }
  void attach(Probe& probe) override { inner_->attach(probe); }
  void report(Counters& counters) const override { inner_->report(counters); }

 private:
  const std::unique_ptr<Partition> inner_;
  Region& region_;
};

}  // namespace weft::detail
