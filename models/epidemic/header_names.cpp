#include "epidemic/header_names.hpp"

#include <algorithm>
#include <string>
#include <vector>

#include "epidemic/spelling.hpp"

namespace weft::models::epidemic {
namespace {

// Two names are a pair if they differ in just one of these ways, as from_id and to_id do.
constexpr std::pair<std::string_view, std::string_view> end_words[] = {{"from", "to"},
                                                                       {"source", "target"},
                                                                       {"source", "destination"},
                                                                       {"source", "dest"},
                                                                       {"src", "dst"},
                                                                       {"src", "dest"},
                                                                       {"src", "tgt"},
                                                                       {"sender", "receiver"},
                                                                       {"sender", "recipient"},
                                                                       {"ego", "alter"},
                                                                       {"origin", "destination"},
                                                                       {"caller", "callee"},
                                                                       {"u", "v"},
                                                                       {"i", "j"},
                                                                       {"1", "2"},
                                                                       {"a", "b"}};

// What the names share besides the words, if they are such a pair.
std::optional<std::string_view> shared_stem(std::string_view a, std::string_view b) {
  for (const auto& [from, to] : end_words) {
    if (a.ends_with(from) && b.ends_with(to)) {
      const std::string_view stem = a.substr(0, a.size() - from.size());
      const bool needs_stem = from == "1" || from == "a";
      const bool is_word = stem.size() > 1 && !whole_number(stem);
      if (stem == b.substr(0, b.size() - to.size()) && (is_word || !needs_stem)) return stem;
    }
    if (from.size() > 1 && a.starts_with(from) && b.starts_with(to) &&
        a.substr(from.size()) == b.substr(to.size())) {
      return std::string_view();
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<Columns> usual_columns(const Row& header, std::span<const Row> below) {
  constexpr std::size_t max_columns = 64;
  std::vector<std::string> names;
  for (std::size_t i = 0; i < std::min(header.cells.size(), max_columns); ++i) {
    names.push_back(canonical(header[i]));
  }
  for (std::size_t from = 0; from < names.size(); ++from) {
    for (std::size_t to = 0; to < names.size(); ++to) {
      const auto stem = shared_stem(names[from], names[to]);
      if (!stem) continue;
      const auto is_like_a_name = [&](std::string_view cell) {
        const std::string id = canonical(cell);
        return id == names[from] || id == names[to] || (!stem->empty() && id.starts_with(*stem));
      };
      const bool are_ids = std::any_of(below.begin(), below.end(), [&](const Row& row) {
        return row.cells != header.cells && (is_like_a_name(row[from]) || is_like_a_name(row[to]));
      });
      return are_ids ? std::nullopt : std::optional(Columns(from, to));
    }
  }
  return std::nullopt;
}

}  // namespace weft::models::epidemic
