#include "epidemic/graph_files/boost_graph.hpp"

#include <new>
#include <sstream>
#include <unordered_map>
#include <unordered_set>

#include <fmt/format.h>

#ifdef WEFT_HAVE_BOOST_GRAPH
#define BOOST_ALLOW_DEPRECATED_HEADERS  // Boost 1.74 includes some of its own
#include <boost/graph/graphml.hpp>
#include <boost/graph/graphviz.hpp>
#include <boost/property_tree/detail/xml_parser_error.hpp>
#endif

namespace weft::models::epidemic {

#ifdef WEFT_HAVE_BOOST_GRAPH
namespace {

// The parsers report what they find to these two classes, which keep only what a contact needs.
// That spares building an adjacency_list, and converting attributes that nobody reads.
class NodeCollector {
 public:
  ParsedGraph take() { return std::move(graph_); }

 protected:
  ObjectId add_node() {
    graph_.ids.emplace_back();
    graph_.names.emplace_back();
    graph_.labels.emplace_back();
    return static_cast<ObjectId>(graph_.ids.size() - 1);
  }

  void set_attribute(ObjectId node, std::string_view key, const std::string& value) {
    if (key == graphml_id_key) graph_.ids[node] = value;
    if (key == "name") graph_.names[node] = value;
    if (key == "label" || key == "Label") graph_.labels[node] = value;
  }

  void add_edge(ObjectId from, ObjectId to) { graph_.edges.emplace_back(from, to); }

 private:
  ParsedGraph graph_;
};

class DotCollector : public NodeCollector, public boost::detail::graph::mutate_graph {
 public:
  using Text = const std::string&;
  using DotEdge = const boost::detail::graph::edge_t&;

  explicit DotCollector(bool directed) : directed_(directed) {}

  bool is_directed() const override { return directed_; }
  void do_add_vertex(Text id) override {
    set_attribute(nodes_[id] = add_node(), graphml_id_key, id);
  }
  void do_add_edge(DotEdge, Text from, Text to) override {
    add_edge(nodes_.at(from), nodes_.at(to));
  }
  void set_node_property(Text key, Text id, Text value) override {
    if (key != graphml_id_key) set_attribute(nodes_.at(id), key, value);
  }
  void set_edge_property(Text, DotEdge, Text) override {}
  void set_graph_property(Text, Text) override {}
  void finish_building_graph() override {}

 private:
  bool directed_;
  std::unordered_map<std::string, ObjectId> nodes_;
};

class GraphmlCollector : public NodeCollector, public boost::mutate_graph {
 public:
  using Text = const std::string&;

  bool is_directed() const override { return false; }
  boost::any do_add_vertex() override { return add_node(); }
  std::pair<boost::any, bool> do_add_edge(boost::any from, boost::any to) override {
    add_edge(boost::any_cast<ObjectId>(from), boost::any_cast<ObjectId>(to));
    return {boost::any(), true};
  }
  void set_vertex_property(Text key, boost::any node, Text value, Text) override {
    set_attribute(boost::any_cast<ObjectId>(node), key, value);
  }
  void set_edge_property(Text, boost::any, Text, Text) override {}
  void set_graph_property(Text, Text, Text) override {}
};

template <class Parse>
void report_syntax_faults(Parse parse) {
  try {
    parse();
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const boost::property_tree::xml_parser::xml_parser_error& error) {
    throw SyntaxFault{error.line(), error.message()};
  } catch (const std::exception& error) {
    throw SyntaxFault{0, error.what()};
  }
}

}  // namespace

void require_boost_graph(const TextFile&, std::string_view) {}

ParsedGraph parse_dot(const std::string& text, bool directed) {
  DotCollector collector(directed);
  report_syntax_faults([&] { boost::detail::graph::read_graphviz_new(text, &collector); });
  return collector.take();
}

ParsedGraph parse_graphml(const std::string& text) {
  GraphmlCollector collector;
  std::istringstream stream(text);
  report_syntax_faults([&] { boost::read_graphml(stream, collector, 0); });
  return collector.take();
}

#else

void require_boost_graph(const TextFile& file, std::string_view format) {
  file.fail(0, fmt::format("is a {} file, and this program was built without Boost.Graph; install "
                           "libboost-graph-dev and run CMake again, or save an edge list",
                           format));
}

ParsedGraph parse_dot(const std::string&, bool) { throw SyntaxFault{0, "no parser"}; }
ParsedGraph parse_graphml(const std::string&) { throw SyntaxFault{0, "no parser"}; }

#endif

Population population_of(ParsedGraph graph, std::string_view format) {
  const std::unordered_set<std::string_view> names(graph.names.begin(), graph.names.end());
  const bool by_name = names.size() == graph.ids.size() && !names.contains("");
  Population population =
      number_people(std::move(by_name ? graph.names : graph.ids), std::move(graph.edges),
                    /*exact=*/false, std::move(by_name ? graph.ids : graph.labels));
  population.reading = fmt::format("{}, whose people go by {}", format,
                                   by_name ? "the attribute name" : "their nodes' ids");
  return population;
}

}  // namespace weft::models::epidemic
