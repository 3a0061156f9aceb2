// Boost.Graph parses GraphML, but does not tell the nodes' ids, refuses a mixture of directed and
// undirected edges, and silently skips nested graphs and hyperedges. So it gets a copy of the text,
// with the same lines, in which each node has its id as data and every edge is undirected.
#include "epidemic/graph_files/graphml.hpp"

#include <algorithm>
#include <optional>
#include <string>
#include <unordered_set>

#include <fmt/format.h>

#include "epidemic/graph_files/boost_graph.hpp"

namespace weft::models::epidemic {
namespace {

constexpr std::string_view xml_blanks = " \t\n";

// The size of the tag, comment or CDATA section at the start of `text`, or npos if it has no end.
std::size_t markup_size(std::string_view text) {
  constexpr std::pair<std::string_view, std::string_view> sections[] = {
      {"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}};
  for (const auto& [open, close] : sections) {
    if (!text.starts_with(open)) continue;
    const std::size_t end = text.find(close, open.size());
    return end == std::string_view::npos ? end : end + close.size();
  }
  for (std::size_t at = 0; (at = text.find_first_of("\"'>", at)) != std::string_view::npos; ++at) {
    if (text[at] == '>') return at + 1;
    at = text.find(text[at], at + 1);
    if (at == std::string_view::npos) break;
  }
  return std::string_view::npos;
}

// The value of an attribute as it is written, with its entities.
std::optional<std::string_view> xml_attribute(std::string_view tag, std::string_view name) {
  for (std::size_t open = 0; (open = tag.find_first_of("\"'")) != std::string_view::npos;) {
    const std::size_t close = tag.find(tag[open], open + 1);
    std::string_view key = tag.substr(0, tag.find_last_not_of("= \t\n", open - 1) + 1);
    key.remove_prefix(key.find_last_of(xml_blanks) + 1);
    if (key == name) return tag.substr(open + 1, close - open - 1);
    tag.remove_prefix(close + 1);
  }
  return std::nullopt;
}

class PlainGraphmlWriter {
 public:
  explicit PlainGraphmlWriter(const TextFile& file) : file_(file) {}

  std::string write() && {
    for (std::string_view rest = file_.text(); !rest.empty();) {
      const bool is_markup = rest.starts_with('<');
      const std::size_t size = is_markup ? markup_size(rest) : rest.find('<');
      if (is_markup && size == std::string_view::npos) {
        file_.fail(line_, "a tag is not closed; is the file cut off?");
      }
      const std::string_view piece = rest.substr(0, size);
      const auto breaks = static_cast<std::size_t>(std::count(piece.begin(), piece.end(), '\n'));
      if (is_markup && piece[1] != '!' && piece[1] != '?') {
        append_tag(piece, breaks);
      } else {
        text_ += piece;
      }
      line_ += breaks;
      rest.remove_prefix(piece.size());
    }
    if (depth_ > 0) file_.fail(line_, "</graphml> is missing; is the file cut off?");
    return std::move(text_);
  }

 private:
  // The depths of the elements are: <graphml> 0, <key> and <graph> 1, <node> and <edge> 2.
  void append_tag(std::string_view tag, std::size_t breaks) {
    constexpr std::size_t max_depth = 100;
    const std::string_view name = tag.substr(1, tag.find_first_of(" \t\n/>", 2) - 1);
    const bool is_empty = tag.ends_with("/>");
    const auto replace = [&](const std::string& open) {
      text_ += fmt::format("{}{}{}", open, std::string(breaks, '\n'),
                           is_empty ? fmt::format("</{}>", name) : "");
    };
    if (name == "hyperedge") file_.fail(line_, "a hyperedge is not a contact; write it as edges");
    if (name == "graph" && std::exchange(has_graph_, true)) {
      file_.fail(line_, "a second or nested graph is not read; save one graph, with no groups");
    }

    if (name == "graph" && depth_ == 1) {
      replace(fmt::format(R"(<key id="{0}" for="node" attr.name="{0}"/>)"
                          R"(<graph edgedefault="undirected">)",
                          graphml_id_key));
    } else if (name == "key" && depth_ == 1 && !xml_attribute(tag, "for")) {
      text_ += fmt::format(R"(<key for="all"{})", tag.substr(1 + name.size()));
    } else if (name == "node" && depth_ == 2) {
      const std::string_view id = required(tag, "id");
      replace(
          fmt::format(R"(<node id={}><data key="{}">{}</data>)", quoted(id), graphml_id_key, id));
    } else if (name == "edge" && depth_ == 2) {
      const std::string source = quoted(required(tag, "source"));
      replace(fmt::format("<edge source={} target={}>", source, quoted(required(tag, "target"))));
    } else {
      text_ += tag;
    }

    if (name.starts_with('/')) {
      if (depth_ > 0) --depth_;
    } else if (!is_empty && ++depth_ > max_depth) {
      file_.fail(line_, fmt::format("elements nest more than {} deep", max_depth));
    }
  }

  std::string_view required(std::string_view tag, std::string_view name) const {
    const std::string_view value = xml_attribute(tag, name).value_or("");
    if (value.empty() || value.find_first_of("<\n") != std::string_view::npos) {
      file_.fail(line_, fmt::format("the attribute {} is missing, or is not an id", name));
    }
    return value;
  }

  // A value has at most one kind of quote in it.
  static std::string quoted(std::string_view value) {
    return fmt::format("{0}{1}{0}", value.find('"') == std::string_view::npos ? '"' : '\'', value);
  }

  const TextFile& file_;
  std::string text_;
  std::size_t line_ = 1;
  std::size_t depth_ = 0;
  bool has_graph_ = false;
};

// Refuses the first edge with an end that no <node> declares.
[[noreturn]] void refuse_undeclared_node(const TextFile& file) {
  const std::string_view text = file.text();
  const auto each_tag = [&](std::string_view start, auto visit) {
    for (std::size_t at = 0; (at = text.find(start, at)) != std::string_view::npos; ++at) {
      const std::size_t size = markup_size(text.substr(at));
      if (size != std::string_view::npos) visit(text.substr(at, size), at);
    }
  };
  std::unordered_set<std::string_view> ids;
  each_tag("<node", [&](auto tag, auto) { ids.insert(xml_attribute(tag, "id").value_or("")); });
  each_tag("<edge", [&](std::string_view tag, std::size_t at) {
    for (const char* end : {"source", "target"}) {
      const auto id = xml_attribute(tag, end);
      if (!id || ids.contains(*id)) continue;
      file.fail(std::count(text.begin(), text.begin() + at, '\n') + 1,
                fmt::format("an edge ends at '{}', which is no node's id", *id));
    }
  });
  file.fail(0, "has a node with a blank id");
}

}  // namespace

Population read_graphml(const TextFile& file) {
  require_boost_graph(file, "GraphML");
  try {
    ParsedGraph graph = parse_graphml(PlainGraphmlWriter(file).write());
    if (std::count(graph.ids.begin(), graph.ids.end(), "") > 0) refuse_undeclared_node(file);
    return population_of(std::move(graph), "a GraphML file");
  } catch (const SyntaxFault& fault) {
    file.fail(fault.line, "is not valid GraphML: " + fault.reason);
  }
}

}  // namespace weft::models::epidemic
