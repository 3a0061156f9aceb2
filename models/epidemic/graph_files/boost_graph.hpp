// The parsers of Boost.Graph, behind an interface that needs none of its headers.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include <weft/text_file.hpp>

#include "epidemic/population.hpp"

namespace weft::models::epidemic {

// The three lists have an entry for each node, which is empty where the node lacks that attribute.
struct ParsedGraph {
  std::vector<std::string> ids;
  std::vector<std::string> names;
  std::vector<std::string> labels;
  std::vector<Edge> edges;
};

struct SyntaxFault {
  std::size_t line;  // 0 if it is not known
  std::string reason;
};

// Throws InputError if the program was built without Boost.Graph. Call it before either parser.
void require_boost_graph(const TextFile& file, std::string_view format);

// Both throw SyntaxFault. A GraphML file must be undirected, and its nodes get their ids from the
// attribute named `graphml_id_key`.
ParsedGraph parse_dot(const std::string& text, bool directed);
ParsedGraph parse_graphml(const std::string& text);
inline constexpr std::string_view graphml_id_key = "weft.id";

// People go by their ids, with their labels as aliases. But igraph numbers the nodes itself and
// keeps the user's ids in the attribute `name`, so if all have names of their own, those are used.
Population population_of(ParsedGraph graph, std::string_view format);

}  // namespace weft::models::epidemic
