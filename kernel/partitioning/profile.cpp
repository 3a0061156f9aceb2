#include "partitioning/profile.hpp"

#include <algorithm>

#include "inspect/observed_run.hpp"
#include "partitioning/graph_cut.hpp"
#include "partitioning/metis.hpp"

namespace weft::detail {
namespace {

class Profiler final : public Observer {
 public:
  explicit Profiler(TrafficGraph& graph) : graph_(graph) {}

  void after(LogicalProcess& lp, const Envelope* cause, const Effects& effects) override {
    if (cause == nullptr) return;
    graph_.loads[lp.kernel.id] += weight;
    for (const Envelope* sent : effects.sends) {
      if (sent->receiver == lp.kernel.id || links_left_ == 0) continue;
      graph_.links.push_back({lp.kernel.id, sent->receiver, weight});
      --links_left_;
    }
  }

 private:
  // What was seen counts for more than an idle object, or an arc that was only declared.
  static constexpr std::uint32_t weight = 4;

  TrafficGraph& graph_;
  std::size_t links_left_ = 4'000'000;
};

void add_profile(const Blueprint& blueprint, const Settings& settings, TrafficGraph& graph) {
  const std::uint64_t objects = blueprint.size();
  const auto most_events = std::clamp<std::uint64_t>(50 * objects, 20'000, 2'000'000);
  Profiler profiler(graph);
  try {
    ObservedRun run(blueprint, settings);
    run.run(profiler, {.end_time = settings.end_time / 10, .events = most_events});
    // A model that starts slowly has shown too little by then.
    run.run(profiler, {.end_time = settings.end_time, .events = most_events / 5});
  } catch (const RunError&) {
    return;  // the real run reports it, after the lines that come before it
  }
}

}  // namespace

Layout place_by_profile(const LayoutRequest& request) {
  require_metis("profile");
  if (request.partitions == 1) return {Placement::block(request.blueprint.size(), 1), "profile"};
  if (!request.blueprint.never_speculated().empty()) {
    throw InputError(
        "partitioner \"profile\" runs the first events twice, which Builder::never_speculate "
        "forbids in this model; choose \"auto\"");
  }
  TrafficGraph graph;
  graph.loads.assign(request.blueprint.size(), 1);
  for (const Arc& arc : request.blueprint.arcs().all())
    graph.links.push_back({arc.from, arc.to, 1});
  add_profile(request.blueprint, request.settings, graph);
  return {Placement::from_table(cut_graph(graph, request.partitions), request.partitions),
          "profile"};
}

}  // namespace weft::detail
