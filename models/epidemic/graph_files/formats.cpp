#include "epidemic/graph_files/formats.hpp"

#include <algorithm>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "epidemic/graph.hpp"
#include "epidemic/graph_files/dot.hpp"
#include "epidemic/graph_files/rows.hpp"
#include "epidemic/graph_files/spelling.hpp"

namespace weft::models::epidemic {
namespace {

// The commands hold no text from the user, so they are safe to paste.
std::string by_networkx(std::string_view graph) {
  return fmt::format(
      "convert it with: python3 -c 'import json, sys, networkx as nx; f = sys.argv[1]; "
      "nx.write_adjlist({}, sys.argv[2], delimiter=\"\\t\")' FILE NEW_FILE",
      graph);
}

std::string by_igraph(std::string_view format) {
  return fmt::format(
      "convert it with: python3 -c 'import sys, igraph; "
      "igraph.Graph.Read_{}(sys.argv[1]).write_graphml(sys.argv[2])' FILE NEW_FILE",
      format);
}

// For a format that is known only by its shape.
std::string unless_edge_list(std::string_view advice) {
  return fmt::format("if it is an edge list after all, set format to edge-list; otherwise {}",
                     advice);
}

constexpr std::string_view by_gephi = "open it in Gephi, and export it as GraphML";
constexpr std::string_view by_its_program = "save the graph as an edge list, GraphML or DOT";

// A METIS file has `vertices edges [format [weights]]`, and then a line for each vertex with its
// neighbours. Returns an awk program that makes an edge list of it, if the file is one.
std::optional<std::string> metis_conversion(std::string_view text) {
  RowReader reader(text, ' ');
  Row row;
  while (reader.next(row) && row.comment) continue;
  std::uint64_t head[4] = {0, 0, 0, 1};
  if (row.comment || row.cells.size() < 2 || row.cells.size() > 4) return std::nullopt;
  for (std::size_t i = 0; i < row.cells.size(); ++i) {
    const auto number = whole_number(row[i]);
    if (!number || *number > text.size()) return std::nullopt;
    head[i] = *number;
  }
  const auto [vertices, edges, format, weights] = head;
  const std::size_t first = (format / 100 != 0 ? 1 : 0) + (format / 10 % 10 != 0 ? weights : 0);
  const std::size_t step = format % 10 != 0 ? 2 : 1;

  std::vector<Edge> arcs;
  std::vector<Edge> reversed;
  for (std::size_t line_of_zero = row.line; reader.next(row);) {
    if (row.comment) {
      ++line_of_zero;
      continue;
    }
    const std::size_t vertex = row.line - line_of_zero;  // a blank line is a vertex too
    for (std::size_t i = first; i < row.cells.size(); i += step) {
      const std::uint64_t other = whole_number(row[i]).value_or(0);
      if (vertex > vertices || other == 0 || other > vertices || other == vertex ||
          arcs.size() == 2 * edges) {
        return std::nullopt;
      }
      arcs.emplace_back(vertex, other);
      reversed.emplace_back(other, vertex);
    }
  }
  std::sort(arcs.begin(), arcs.end());
  std::sort(reversed.begin(), reversed.end());
  if (arcs.empty() || arcs.size() != 2 * edges || arcs != reversed) return std::nullopt;
  return fmt::format("!/^%/ && n++ {{ for (i = {}; i <= NF; i += {}) print n - 1, $i }}", first + 1,
                     step);
}

class FormatFinder {
 public:
  explicit FormatFinder(const TextFile& file)
      : file_(file), name_(canonical(file.name())), head_(lower_case_start(file.text())) {
    RowReader reader(head_, ' ');
    for (Row row; rows_.size() < max_rows && reader.next(row);) rows_.push_back(row);
    std::copy_if(rows_.begin(), rows_.end(), std::back_inserter(data_),
                 [](const Row& row) { return !row.comment; });
    rows_.resize(std::max<std::size_t>(rows_.size(), 2));
    data_.resize(std::max<std::size_t>(data_.size(), 2));
  }

  FileFormat find() const {
    const Row& first = rows_[0];
    if (first.comment && first[0] == "matrixmarket") return FileFormat::matrix_market;
    if (head_.starts_with('%') && first.cells.size() <= 3) {
      if (first[0] == "bip") return FileFormat::konect_bipartite;
      if (first[0] == "sym" || first[0] == "asym") return FileFormat::konect;
    }
    if (is_dot(file_.text())) return FileFormat::dot;
    if (data_[0][0].starts_with('<')) {
      if (has("<graphml")) return FileFormat::graphml;
      refuse_markup();
    }
    // NetworkX starts both kinds of adjacency list with the command line and the time.
    const auto is_stamp = [](const Row& row) { return row.comment && row[0] == "gmt"; };
    const bool stamped = std::any_of(rows_.begin(), rows_.end(), is_stamp) && has("\n# gmt ");
    if (stamped && (has(" {}\n") || has(" {'"))) {
      refuse("a multiline adjacency list", by_networkx("nx.read_multiline_adjlist(f)"));
    }
    if (stamped || name_.ends_with(".adjlist")) return FileFormat::adjacency_list;
    refuse_marked_formats();
    refuse_unmarked_formats();
    return FileFormat::table;
  }

 private:
  static constexpr std::size_t max_rows = 200;

  static std::string lower_case_start(std::string_view text) {
    std::string head(text.substr(0, std::size_t{1} << 16));
    for (char& c : head) {
      if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
    }
    return head;
  }

  bool has(std::string_view text) const { return head_.find(text) != std::string::npos; }

  [[noreturn]] void refuse(std::string_view format, std::string_view advice) const {
    file_.fail(0, fmt::format("is {}, which is not read; {}", format, advice));
  }

  void refuse_markup() const {
    if (has("<gexf")) refuse("a GEXF file", by_networkx("nx.read_gexf(f)"));
    if (has("<html") || has("<!doctype html")) {
      refuse("an HTML page", "download the file itself, or save the table as CSV");
    }
    if (has("xgmml")) refuse("an XGMML file", "export it from Cytoscape as GraphML");
    if (has("<?xml")) refuse("an XML file other than GraphML", by_its_program);
  }

  bool is_gml() const {
    for (std::size_t i = 0; i + 1 < std::min<std::size_t>(data_.size(), 6); ++i) {
      const std::string_view next = data_[i].cells.size() > 1 ? data_[i][1] : data_[i + 1][0];
      if (data_[i][0].starts_with("graph[") || (data_[i][0] == "graph" && next.starts_with('['))) {
        return true;
      }
    }
    return false;
  }

  bool is_json() const {
    const std::size_t open = head_.find_first_not_of(" \t\n");
    const std::size_t next = head_.find_first_not_of(" \t\n", open + 1);
    return next != std::string::npos && (head_[open] == '{' || head_[open] == '[') &&
           (head_[next] == '"' || head_[next] == '{' || head_[next] == '[');
  }

  bool is_dimacs() const {
    const auto row =
        std::find_if(data_.begin(), data_.end(), [](const Row& each) { return each[0] != "c"; });
    return row != data_.end() && (*row)[0] == "p" && row->cells.size() == 4 &&
           !whole_number((*row)[1]) && whole_number((*row)[2]) && whole_number((*row)[3]) &&
           (row + 1 == data_.end() || row[1].cells.size() != 4 || row[1][0] == "a");
  }

  // LGL gives each vertex a line `# name`, and then each neighbour a line `name [weight]`.
  bool is_lgl() const {
    const auto fits = [](const Row& row) {
      return row.cells.size() == 1 ||
             (!row.comment && row.cells.size() == 2 && real_number(row[1]));
    };
    if (!rows_[0].comment || !std::all_of(rows_.begin(), rows_.end(), fits)) return false;
    std::set<std::string_view> neighbours;
    for (const Row& row : rows_) {
      if (row.comment && neighbours.contains(row[0])) return true;
      if (!row.comment) neighbours.insert(row[0]);
    }
    return false;
  }

  void refuse_marked_formats() const {
    const Row& first = data_[0];
    if (first[0] == "*vertices" || first[0] == "*network") {
      refuse("a Pajek file", by_igraph("Pajek"));
    }
    if (is_gml()) refuse("a GML file", by_igraph("GML"));
    if (is_json()) {
      if (!has("\"nodes\"") || has("\"elements\"")) refuse("a JSON file", by_its_program);
      const bool links = file_.text().find("\"links\"") != std::string_view::npos;
      refuse("a JSON file",
             by_networkx(fmt::format("nx.node_link_graph(json.load(open(f)), edges=\"{}\")",
                                     links ? "links" : "edges")));
    }
    if (first[0].starts_with("nodedef>")) refuse("a GDF file", by_gephi);
    if (first[0] == "*node" || first[0] == "*tie") refuse("a VNA file", by_gephi);
    if (first[0].starts_with("(tlp")) refuse("a Tulip file", by_gephi);
    if (first[0] == "dl" && (first.cells.size() == 1 || has("data:"))) {
      refuse("a UCINET DL file", by_igraph("DL"));
    }
    if (first[0] == "leda.graph") refuse("a LEDA file", by_networkx("nx.read_leda(f)"));
    if (first[0].starts_with(">>graph6<<") || name_.ends_with(".g6")) {
      refuse("a graph6 file", by_networkx("nx.read_graph6(f)"));
    }
    if (first[0].starts_with(">>sparse6<<") || name_.ends_with(".s6")) {
      refuse("a sparse6 file", by_networkx("nx.read_sparse6(f)"));
    }
    if (is_dimacs()) {
      refuse("a DIMACS file",
             "convert it with: awk '$1 == \"e\" || $1 == \"a\" { print $2, $3 } "
             "/^[0-9]/ { print $1, $2 }' FILE > NEW_FILE");
    }
  }

  void refuse_unmarked_formats() const {
    if (name_.ends_with(".lgl") || is_lgl()) {
      refuse("an LGL file", unless_edge_list(by_igraph("Lgl")));
    }
    if (name_.ends_with(".tgf")) {
      refuse("a Trivial Graph Format file",
             "convert it with: awk 'edges { print $1, $2 } /^#/ { edges = 1 }' FILE > NEW_FILE");
    }
    for (const char separator : {',', ';', '\t'}) {
      Row header;
      RowReader(head_, separator).next(header);
      const auto is_source = [](std::string_view name) { return name == "source"; };
      if (header[0] == "id" && header[1] == "label" &&
          std::none_of(header.cells.begin(), header.cells.end(), is_source)) {
        refuse("a table of nodes (Id, Label)", "give the table of edges, with Source and Target");
      }
    }
    if (const auto program = metis_conversion(file_.text())) {
      refuse("a METIS graph",
             unless_edge_list(fmt::format("convert it with: awk '{}' FILE > NEW_FILE", *program)));
    }
  }

  const TextFile& file_;
  std::string name_;
  std::string head_;
  // The first rows of `head_`, with comments and without. Each list is padded to two rows.
  std::vector<Row> rows_;
  std::vector<Row> data_;
};

}  // namespace

FileFormat find_format(const TextFile& file) { return FormatFinder(file).find(); }

}  // namespace weft::models::epidemic
