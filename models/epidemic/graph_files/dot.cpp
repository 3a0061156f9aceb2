// Boost.Graph parses DOT, but takes less than Graphviz does: no letter beyond ASCII outside quotes,
// no attributes without commas, no subgraph without its keyword, and no indented # line. It also
// recurses without a limit, and gives no line with an error. So it gets a plainer copy of the text,
// with the same lines.
#include "epidemic/graph_files/dot.hpp"

#include <algorithm>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "epidemic/graph_files/boost_graph.hpp"
#include "epidemic/graph_files/spelling.hpp"

namespace weft::models::epidemic {
namespace {

// Cuts text into words, quoted and HTML strings, edge operators and single marks.
class DotTokens {
 public:
  explicit DotTokens(std::string_view text) : rest_(text) {}

  // Empty at the end. A string that is not closed gives just its opening mark.
  std::string_view next() {
    while (const std::size_t size = blank_size()) take(size);
    line_of_token_ = line_;
    return take(token_size());
  }

  std::size_t line() const { return line_of_token_; }

  static bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_' ||
           c == '.' || (c & 0x80) != 0;
  }

 private:
  std::string_view take(std::size_t size) {
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(taken.size());
    line_ += std::count(taken.begin(), taken.end(), '\n');
    return taken;
  }

  std::size_t blank_size() const {
    if (rest_.starts_with('#') || rest_.starts_with("//")) return rest_.find('\n');
    if (rest_.starts_with("/*")) return std::min(rest_.find("*/", 2), rest_.size()) + 2;
    if (rest_.starts_with("\xC2\xA0") || rest_.starts_with("\\\n")) return 2;
    return !rest_.empty() && static_cast<unsigned char>(rest_.front()) <= ' ' ? 1 : 0;
  }

  std::size_t token_size() const {
    if (rest_.starts_with("--") || rest_.starts_with("->")) return 2;
    if (rest_.starts_with('"')) {
      for (std::size_t i = 1; i < rest_.size(); i += rest_[i] == '\\' ? 2 : 1) {
        if (rest_[i] == '"') return i + 1;
      }
    } else if (rest_.starts_with('<')) {
      for (std::size_t i = 0, depth = 0; i < rest_.size(); ++i) {
        if (rest_[i] == '<') ++depth;
        if (rest_[i] == '>' && --depth == 0) return i + 1;
      }
    }
    const std::size_t sign = rest_.starts_with('-') ? 1 : 0;
    std::size_t size = sign;
    for (; size < rest_.size() && !rest_.substr(size).starts_with("\xC2\xA0"); ++size) {
      // NetworkX writes a small weight as 1e-05, with no quotes.
      const bool in_exponent = (rest_[size] == '-' || rest_[size] == '+') && size > sign + 1 &&
                               rest_[size - 1] == 'e' && real_number(rest_.substr(0, size + 2));
      if (!is_letter(rest_[size]) && !in_exponent) break;
    }
    return std::max<std::size_t>(size, 1);
  }

  std::string_view rest_;
  std::size_t line_ = 1;
  std::size_t line_of_token_ = 1;
};

bool is_dot_keyword(std::string_view token) {
  const std::string word = canonical(token);
  return word == "graph" || word == "digraph" || word == "subgraph" || word == "node" ||
         word == "edge" || word == "strict";
}

class PlainDotWriter {
 public:
  explicit PlainDotWriter(const TextFile& file) : file_(file), tokens_(file.text()) {}

  std::string write() && {
    std::size_t line = 1;
    for (std::string_view token; !(token = tokens_.next()).empty(); previous_ = token) {
      text_.append(tokens_.line() - line, '\n');
      line = tokens_.line() + std::count(token.begin(), token.end(), '\n');
      if (token == "\"" || token == "<") file_.fail(tokens_.line(), "a string is not closed");
      follow_braces(token);
      append(token);
      before_previous_ = previous_;
    }
    if (!holds_edge_.empty()) file_.fail(line, "'}' is missing; is the file cut off?");
    return std::move(text_);
  }

 private:
  static bool is_edge(std::string_view token) { return token == "--" || token == "->"; }

  static bool is_id(std::string_view token) {
    return !token.empty() && !is_edge(token) &&
           (token.size() > 1 || DotTokens::is_letter(token[0]));
  }

  void append(std::string_view token) {
    if (token == "[" || token == "]") in_attributes_ = token == "[";
    if (in_attributes_ && (token == ";" || (is_id(token) && is_id(previous_)))) text_ += ',';
    if (in_attributes_ && token == ";") return;
    if (token == "{" && holds_edge_.size() > 1 && canonical(previous_) != "subgraph" &&
        !(is_id(previous_) && canonical(before_previous_) == "subgraph")) {
      text_ += "subgraph ";
    }

    if (!is_id(token) || token.starts_with('"') || (!in_attributes_ && is_dot_keyword(token))) {
      text_ += token;
    } else {
      text_ += '"';
      for (const char c : token) text_ += c == '"' ? '\'' : c == '\\' ? '/' : c;
      text_ += '"';
    }
    text_ += ' ';
  }

  // In `{a -- b} -- c`, Boost.Graph would silently leave out the edges to c.
  void follow_braces(std::string_view token) {
    constexpr std::size_t max_depth = 100;
    if (is_edge(token)) {
      if (ends_of_edges_ > 0 || (previous_ == "}" && closed_one_with_edge_)) {
        file_.fail(tokens_.line(),
                   "a subgraph at the end of an edge may hold only nodes; write its edges apart");
      }
      if (!holds_edge_.empty()) holds_edge_.back() = true;
      awaits_end_ = true;
    } else if (token == "{") {
      if (holds_edge_.size() == max_depth) {
        file_.fail(tokens_.line(), fmt::format("subgraphs nest more than {} deep", max_depth));
      }
      holds_edge_.push_back(false);
      if (std::exchange(awaits_end_, false) || ends_of_edges_ > 0) ++ends_of_edges_;
    } else if (token == "}" && !holds_edge_.empty()) {
      closed_one_with_edge_ = holds_edge_.back();
      holds_edge_.pop_back();
      if (closed_one_with_edge_ && !holds_edge_.empty()) holds_edge_.back() = true;
      if (ends_of_edges_ > 0) --ends_of_edges_;
    } else if (awaits_end_ && canonical(token) != "subgraph" &&
               canonical(previous_) != "subgraph") {
      awaits_end_ = false;
    }
  }

  const TextFile& file_;
  DotTokens tokens_;
  std::string text_;
  std::string_view previous_;
  std::string_view before_previous_;
  bool in_attributes_ = false;
  std::vector<bool> holds_edge_;  // for each open brace
  bool closed_one_with_edge_ = false;
  bool awaits_end_ = false;        // an edge operator has not had its right side yet
  std::size_t ends_of_edges_ = 0;  // open braces that are within such a right side
};

// The first line after which the text gives this error, or 0 if the search would take too long.
std::size_t line_of_dot_error(const std::string& text, bool directed, const std::string& error) {
  if (text.size() > (std::size_t{1} << 20)) return 0;
  std::vector<std::size_t> ends;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\n') ends.push_back(i);
  }
  const auto is_before_error = [&](std::size_t end) {
    try {
      parse_dot(text.substr(0, end), directed);
      return true;
    } catch (const SyntaxFault& fault) {
      return fault.reason != error;
    }
  };
  return std::partition_point(ends.begin(), ends.end(), is_before_error) - ends.begin() + 1;
}

// The keyword `graph` or `digraph`, in lower case, if the text starts as a graph.
std::string dot_keyword(std::string_view text) {
  DotTokens tokens(text);
  std::string keyword = canonical(tokens.next());
  if (keyword == "strict") keyword = canonical(tokens.next());
  if (keyword != "graph" && keyword != "digraph") return "";
  const bool has_name = tokens.next() != "{";
  return !has_name || tokens.next() == "{" ? keyword : "";
}

}  // namespace

bool is_dot(std::string_view text) { return !dot_keyword(text).empty(); }

Population read_dot(const TextFile& file) {
  require_boost_graph(file, "DOT");
  const bool directed = dot_keyword(file.text()) == "digraph";
  const std::string text = PlainDotWriter(file).write();
  try {
    return population_of(parse_dot(text, directed), "a DOT graph");
  } catch (const SyntaxFault& fault) {
    file.fail(line_of_dot_error(text, directed, fault.reason), "is not valid DOT: " + fault.reason);
  }
}

}  // namespace weft::models::epidemic
