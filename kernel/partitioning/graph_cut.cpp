#include "partitioning/graph_cut.hpp"

#ifdef WEFT_HAVE_METIS

#include <metis.h>

#include <algorithm>
#include <array>
#include <bit>
#include <csignal>
#include <cstdlib>
#include <mutex>
#include <numeric>

namespace weft::detail {
namespace {

// Lends the process to METIS, which seeds and draws from rand(), and takes over SIGTERM.
class MetisTurn {
 public:
  MetisTurn() : lock_(mutex()), users_random_(initstate(1, random_.data(), random_.size())) {
    sigset_t terminate;
    sigemptyset(&terminate);
    sigaddset(&terminate, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &terminate, &users_mask_);
    sigaction(SIGTERM, nullptr, &users_action_);
  }
  MetisTurn(const MetisTurn&) = delete;
  ~MetisTurn() {
    setstate(users_random_);
    sigaction(SIGTERM, &users_action_, nullptr);
    pthread_sigmask(SIG_SETMASK, &users_mask_, nullptr);
  }

 private:
  static std::mutex& mutex() {
    static std::mutex one;
    return one;
  }

  std::lock_guard<std::mutex> lock_;
  alignas(std::int32_t) std::array<char, 128> random_{};
  char* users_random_;
  sigset_t users_mask_{};
  struct sigaction users_action_ {};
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

  const MetisTurn turn;
  const int status = METIS_PartGraphRecursive(&vertices, &constraints, graph.first_edge.data(),
                                              graph.neighbours.data(), graph.loads.data(), nullptr,
                                              graph.weights.data(), &parts, shares.data(), nullptr,
                                              options.data(), &cut, sides.data());
  if (status != METIS_OK) throw RunError("METIS could not cut the graph; set partitioner to block");
  return sides;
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
  auto halves = split_graph(graph, bisect_graph(graph, share, slack));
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
