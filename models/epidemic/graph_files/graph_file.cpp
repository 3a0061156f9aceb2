#include "epidemic/graph_files/graph_file.hpp"

#include <fmt/format.h>

#include "epidemic/graph_files/adjacency.hpp"
#include "epidemic/graph_files/dot.hpp"
#include "epidemic/graph_files/edge_list.hpp"
#include "epidemic/graph_files/formats.hpp"
#include "epidemic/graph_files/graphml.hpp"
#include "epidemic/graph_files/numbered_graphs.hpp"

namespace weft::models::epidemic {
namespace {

Population read_any_format(const TextFile& file, const GraphOptions& options) {
  if (options.format == TableFormat::edge_list) return read_edge_list(file, options);
  if (options.format == TableFormat::adjacency_list) return read_adjacency_list(file, options);
  if (options.format == TableFormat::adjacency_matrix) return read_adjacency_matrix(file, options);

  const bool has_columns = !options.from_column.empty();
  switch (find_format(file)) {
    case FileFormat::dot:
      return read_dot(file);
    case FileFormat::graphml:
      return read_graphml(file);
    case FileFormat::matrix_market:
      return read_matrix_market(file);
    case FileFormat::adjacency_list:
      return read_adjacency_list(file, options);
    case FileFormat::konect_bipartite:
      return read_konect(file, /*bipartite=*/true);
    case FileFormat::konect:
      if (!has_columns) return read_konect(file, /*bipartite=*/false);
      break;
    case FileFormat::table:
      break;
  }
  if (!has_columns && is_adjacency_matrix(file, options)) {
    return read_adjacency_matrix(file, options);
  }
  return read_edge_list(file, options);
}

std::string size_of(const Graph& graph) {
  return fmt::format("{} {} and {} contact{}", graph.people(),
                     graph.people() == 1 ? "person" : "people", graph.contacts(),
                     graph.contacts() == 1 ? "" : "s");
}

// A line that says what a reading gives, and how to choose it.
std::string show_reading(const TextFile& file, const TwoReadings::Reading& reading,
                         const GraphOptions& given) {
  const std::string settings = settings_for(reading.options, given);
  try {
    return fmt::format("{} ({}): {}", reading.meaning,
                       size_of(read_any_format(file, reading.options).graph), settings);
  } catch (const TwoReadings&) {
    return fmt::format("{} (which leaves a further choice): {}", reading.meaning, settings);
  } catch (const InputError& error) {
    return fmt::format("{}, which fails at {}", reading.meaning, error.what());
  }
}

}  // namespace

Population read_graph_file(const TextFile& file, const GraphOptions& options) {
  try {
    Population population = read_any_format(file, options);
    if (population.graph.people() == 0) file.fail(0, "has no people");
    population.reading = fmt::format("{} is read as {}: {}", file.name(), population.reading,
                                     size_of(population.graph));
    return population;
  } catch (const TwoReadings& doubt) {
    file.fail(doubt.line, fmt::format("{}; choose one of two readings:\n  {}\n  {}", doubt.cause,
                                      show_reading(file, doubt.first, options),
                                      show_reading(file, doubt.second, options)));
  }
}

}  // namespace weft::models::epidemic
