#include "partitioning/graph_cut.hpp"

#ifdef WEFT_HAVE_METIS

#include <metis.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdlib>
#include <mutex>
#include <numeric>

#include "partitioning/own_signal_handlers.hpp"

namespace weft::detail {
namespace {

// Lends rand() to METIS, which seeds it and draws from it, and gives the user's sequence back.
class BorrowedRand {
 public:
  BorrowedRand() : lock_(mutex()), users_random_(initstate(1, random_.data(), random_.size())) {}
  BorrowedRand(const BorrowedRand&) = delete;
  ~BorrowedRand() { setstate(users_random_); }

 private:
  static std::mutex& mutex() {
    static std::mutex one;
    return one;
  }

  std::lock_guard<std::mutex> lock_;
  alignas(std::int32_t) std::array<char, 128> random_{};
  char* users_random_;
};

// Some of the objects, as METIS wants them: each edge is listed once at each of its ends.
struct MetisGraph {
  std::vector<ObjectId> objects;
  std::vector<idx_t> loads;
  std::vector<idx_t> first_edge = {0};
  std::vector<idx_t> neighbours;
  std::vector<idx_t> weights;

  void add_edge(idx_t neighbour, idx_t weight) {
    neighbours.push_back(neighbour);
    weights.push_back(weight);
  }
  // Takes the edges added since the last vertex.
  void add_vertex(ObjectId object, idx_t load) {
    objects.push_back(object);
    loads.push_back(load);
    first_edge.push_back(static_cast<idx_t>(neighbours.size()));
  }
};

MetisGraph to_metis(const TrafficGraph& traffic) {
  std::vector<std::size_t> first(traffic.loads.size() + 1);
  for (const auto& link : traffic.links) ++first[link.from], ++first[link.to];
  std::partial_sum(first.begin(), first.end(), first.begin());
  std::vector<std::pair<idx_t, idx_t>> ends(first.back());
  for (const auto& link : traffic.links) {
    ends[--first[link.from]] = {link.to, link.weight};
    ends[--first[link.to]] = {link.from, link.weight};
  }

  MetisGraph graph;
  std::vector<idx_t> last_edge_to(traffic.loads.size(), -1);
  for (ObjectId id = 0; id < traffic.loads.size(); ++id) {
    for (std::size_t end = first[id]; end < first[id + 1]; ++end) {
      const auto [neighbour, weight] = ends[end];
      if (last_edge_to[neighbour] >= graph.first_edge.back()) {
        graph.weights[last_edge_to[neighbour]] += weight;
      } else {
        last_edge_to[neighbour] = static_cast<idx_t>(graph.neighbours.size());
        graph.add_edge(neighbour, weight);
      }
    }
    graph.add_vertex(id, static_cast<idx_t>(traffic.loads[id]));
  }
  return graph;
}

// The side, 0 or 1, of each vertex. Side 0 gets `share` of the load, within `slack` thousandths.
std::vector<idx_t> bisect_graph(MetisGraph& graph, real_t share, idx_t slack) {
  std::array<idx_t, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  options[METIS_OPTION_SEED] = 1;
  options[METIS_OPTION_UFACTOR] = slack;
  auto vertices = static_cast<idx_t>(graph.objects.size());
  idx_t constraints = 1;
  idx_t parts = 2;
  idx_t cut = 0;
  std::array<real_t, 2> shares = {share, 1 - share};
  std::vector<idx_t> sides(graph.objects.size());

  // METIS installs handlers for SIGTERM and SIGABRT that jump into the stack of the calling thread.
  const BorrowedRand borrowed;
  int status = METIS_ERROR;
  call_with_own_signal_handlers([&] {
    status = METIS_PartGraphRecursive(&vertices, &constraints, graph.first_edge.data(),
                                      graph.neighbours.data(), graph.loads.data(), nullptr,
                                      graph.weights.data(), &parts, shares.data(), nullptr,
                                      options.data(), &cut, sides.data());
  });
  if (status != METIS_OK) throw RunError("METIS could not cut the graph; set partitioner to block");
  return sides;
}

// Numbers the vertices anew, in their order, but gives one number to all those of a bundle. A
// bundle is a run of connected components with a load of at most `most_load` in all.
std::vector<idx_t> bundle_small_components(const MetisGraph& graph, std::int64_t most_load) {
  constexpr idx_t unseen = -1;
  const auto vertices = static_cast<idx_t>(graph.objects.size());
  std::vector<idx_t> leaders(vertices,
                             unseen);  // the first vertex of a bundle, or the vertex itself
  std::vector<idx_t> component;
  idx_t bundle = 0;
  std::int64_t room = 0;
  for (idx_t root = 0; root < vertices; ++root) {
    if (leaders[root] != unseen) continue;
    leaders[root] = root;
    component.assign(1, root);
    std::int64_t load = 0;
    for (std::size_t next = 0; next < component.size(); ++next) {
      const idx_t vertex = component[next];
      load += graph.loads[vertex];
      for (idx_t edge = graph.first_edge[vertex]; edge < graph.first_edge[vertex + 1]; ++edge) {
        const idx_t other = graph.neighbours[edge];
        if (leaders[other] == unseen) component.push_back(leaders[other] = other);
      }
    }
    if (load > most_load) continue;
    if (load > room) bundle = root, room = most_load;
    room -= load;
    for (const idx_t vertex : component) leaders[vertex] = bundle;
  }
  idx_t count = 0;
  for (idx_t vertex = 0; vertex < vertices; ++vertex) {
    leaders[vertex] = leaders[vertex] == vertex ? count++ : leaders[leaders[vertex]];
  }
  return leaders;
}

// METIS takes time that grows with the square of the number of components. Small ones need never be
// cut, so it is shown them in bundles, each one vertex that is light beside the slack.
std::vector<idx_t> bisect_bundled(const MetisGraph& graph, real_t share, idx_t slack) {
  const auto load = std::accumulate(graph.loads.begin(), graph.loads.end(), std::int64_t{0});
  std::vector<idx_t> numbers = bundle_small_components(graph, load * slack / 4000);
  MetisGraph bundled;
  for (std::size_t vertex = 0; vertex < numbers.size(); ++vertex) {
    const idx_t number = numbers[vertex];
    if (static_cast<std::size_t>(number) < bundled.loads.size()) {
      bundled.loads[number] += graph.loads[vertex];
      continue;
    }
    for (idx_t edge = graph.first_edge[vertex]; edge < graph.first_edge[vertex + 1]; ++edge) {
      const idx_t other = numbers[graph.neighbours[edge]];
      if (other != number) bundled.add_edge(other, graph.weights[edge]);
    }
    bundled.add_vertex(graph.objects[vertex], graph.loads[vertex]);
  }
  const std::vector<idx_t> sides = bisect_graph(bundled, share, slack);
  for (idx_t& number : numbers) number = sides[number];
  return numbers;
}

std::array<MetisGraph, 2> split_graph(const MetisGraph& graph, const std::vector<idx_t>& sides) {
  std::vector<idx_t> renumbered(sides.size());
  std::array<idx_t, 2> sizes{};
  for (std::size_t vertex = 0; vertex < sides.size(); ++vertex) {
    renumbered[vertex] = sizes[sides[vertex]]++;
  }
  std::array<MetisGraph, 2> halves;
  for (std::size_t vertex = 0; vertex < sides.size(); ++vertex) {
    MetisGraph& half = halves[sides[vertex]];
    for (idx_t edge = graph.first_edge[vertex]; edge < graph.first_edge[vertex + 1]; ++edge) {
      const idx_t other = graph.neighbours[edge];
      if (sides[other] == sides[vertex]) half.add_edge(renumbered[other], graph.weights[edge]);
    }
    half.add_vertex(graph.objects[vertex], graph.loads[vertex]);
  }
  return halves;
}

// Deals a graph out to `count` partitions from `first` on. METIS could recurse by itself, but it
// writes to standard output when a side runs out of vertices.
void deal_graph(MetisGraph graph, PartitionId first, PartitionId count, idx_t slack,
                std::vector<PartitionId>& table) {
  if (count == 1 || graph.objects.size() <= count) {
    for (std::size_t i = 0; i < graph.objects.size(); ++i)
      table[graph.objects[i]] = first + i % count;
    return;
  }
  const PartitionId low = count / 2;
  const real_t share = static_cast<real_t>(low) / static_cast<real_t>(count);
  auto halves = split_graph(graph, bisect_bundled(graph, share, slack));
  graph = {};
  deal_graph(std::move(halves[0]), first, low, slack, table);
  deal_graph(std::move(halves[1]), first + low, count - low, slack, table);
}

}  // namespace

bool can_cut_graphs() { return true; }

std::vector<PartitionId> cut_graph(const TrafficGraph& graph, PartitionId partitions) {
  std::uint64_t weight = 0;
  for (const auto& link : graph.links) weight += link.weight;
  const auto load = std::accumulate(graph.loads.begin(), graph.loads.end(), std::uint64_t{0});
  if (std::max(weight, load) > 1'000'000'000) {
    throw InputError("the model is too large for METIS; set partitioner to block");
  }
  // The levels of bisection share an imbalance of 3%.
  const auto levels = static_cast<idx_t>(std::bit_width(std::max(partitions - 1, 1U)));
  std::vector<PartitionId> table(graph.loads.size());
  deal_graph(to_metis(graph), 0, partitions, 30 / levels, table);
  return table;
}

}  // namespace weft::detail

#else

namespace weft::detail {

bool can_cut_graphs() { return false; }

std::vector<PartitionId> cut_graph(const TrafficGraph& /*graph*/, PartitionId /*partitions*/) {
  throw InputError("this build of Weft has no METIS");
}

}  // namespace weft::detail

#endif
