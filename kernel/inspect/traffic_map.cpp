#include "inspect/traffic_map.hpp"

#include <algorithm>
#include <map>

namespace weft::detail {
namespace {

constexpr ObjectId most_objects_drawn = 256;
constexpr ObjectId ranges_drawn = 32;

// Graphviz gives a meaning to backslashes and to HTML's entities, even inside quotes.
std::string dot_string(std::string_view text) {
  constexpr std::size_t longest = 1000;
  std::string quoted = "\"";
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    if (quoted.size() > longest && (code & 0xc0) != 0x80) return quoted + "...\"";
    if (letter == '"' || letter == '\\') quoted += '\\';
    quoted += code < ' ' ? ' ' : letter;
    if (letter == '&') quoted += "amp;";
  }
  return quoted + '"';
}

}  // namespace

TrafficMap::TrafficMap(ObjectId objects)
    : span_(objects <= most_objects_drawn ? 1 : (objects + ranges_drawn - 1) / ranges_drawn),
      nodes_((objects + span_ - 1) / span_),
      counts_(std::size_t{nodes_} * nodes_) {}

std::string TrafficMap::dot(const Blueprint& blueprint, const Placement& placement) const {
  std::string text = "digraph traffic {\n";
  std::map<PartitionId, std::string> boxes;
  for (ObjectId node = 0; node < nodes_; ++node) {
    if (span_ > 1) {
      text += fmt::format("  n{} [label=\"objects {} to {}\"];\n", node, node * span_,
                          std::min((node + 1) * span_, blueprint.size()) - 1);
    } else {
      const std::string name = blueprint.name_of(node);
      boxes[placement.partition_of(node)] +=
          fmt::format("    n{} [label={}];\n", node,
                      dot_string(name.empty() ? blueprint.describe(node) : name));
    }
  }
  for (const auto& [partition, nodes] : boxes) {
    text += fmt::format("  subgraph cluster_{0} {{\n    label=\"partition {0}\";\n{1}  }}\n",
                        partition, nodes);
  }
  const auto heaviest = std::max_element(counts_.begin(), counts_.end());
  for (std::size_t i = 0; i < counts_.size(); ++i) {
    if (counts_[i] == 0) continue;
    const double width = 1 + 4 * static_cast<double>(counts_[i]) / static_cast<double>(*heaviest);
    text += fmt::format("  n{} -> n{} [label={}, penwidth={:.1f}];\n", i / nodes_, i % nodes_,
                        counts_[i], width);
  }
  return text + "}\n";
}

}  // namespace weft::detail
