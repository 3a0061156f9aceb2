#include "epidemic/graph_files/header_names.hpp"

#include <algorithm>
#include <string>
#include <vector>

#include "epidemic/graph_files/spelling.hpp"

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

// What two names that are such a pair have in common, before or after the words that differ.
struct SharedPart {
  std::string_view stem;
  std::string_view ending;
};

std::optional<SharedPart> shared_part(std::string_view a, std::string_view b) {
  for (const auto& [from, to] : end_words) {
    if (a.ends_with(from) && b.ends_with(to)) {
      const std::string_view stem = a.substr(0, a.size() - from.size());
      const bool needs_stem = from == "1" || from == "a";
      // R calls columns V1 and V2, or X1 and X2.
      const bool is_word =
          (stem.size() > 1 && !whole_number(stem)) || (from == "1" && (stem == "v" || stem == "x"));
      if (stem == b.substr(0, b.size() - to.size()) && (is_word || !needs_stem)) {
        return SharedPart{stem, ""};
      }
    }
    if (from.size() > 1 && a.starts_with(from) && b.starts_with(to) &&
        a.substr(from.size()) == b.substr(to.size())) {
      return SharedPart{"", a.substr(from.size())};
    }
  }
  return std::nullopt;
}

// 0 for from and to, 1 for node1 and node2, and 2 for a pair that may be anything, as age1 and
// age2.
int doubt_about(const SharedPart& part) {
  if (part.stem.empty() && part.ending.empty()) return 0;
  return is_word_for_people(part.stem) || is_word_for_people(part.ending) ? 1 : 2;
}

}  // namespace

std::optional<NamedColumns> usual_columns(const Row& header, std::span<const Row> below) {
  constexpr std::size_t max_columns = 64;
  std::vector<std::string> names;
  for (std::size_t i = 0; i < std::min(header.cells.size(), max_columns); ++i) {
    names.push_back(canonical(header[i]));
  }
  std::optional<SharedPart> best;
  Columns columns;
  for (std::size_t from = 0; from < names.size(); ++from) {
    for (std::size_t to = 0; to < names.size(); ++to) {
      const auto part = shared_part(names[from], names[to]);
      if (!part || (best && doubt_about(*best) <= doubt_about(*part))) continue;
      best = part;
      columns = {from, to};
    }
  }
  if (!best) return std::nullopt;

  const std::string_view stem = best->stem;
  const auto is_like_a_name = [&](std::string_view cell) {
    const std::string id = canonical(cell);
    if (id == names[columns.first] || id == names[columns.second]) return true;
    return !stem.empty() && id.starts_with(stem) &&
           (stem.size() > 1 || whole_number(id.substr(1)).has_value());
  };
  const bool are_ids = std::any_of(below.begin(), below.end(), [&](const Row& row) {
    return row.cells != header.cells &&
           (is_like_a_name(row[columns.first]) || is_like_a_name(row[columns.second]));
  });
  if (are_ids) return std::nullopt;
  return NamedColumns{columns, doubt_about(*best) < 2};
}

bool is_word_for_people(std::string_view cell) {
  constexpr std::string_view words[] = {
      "actor",       "agent",   "alter",    "case",      "child",    "contact",    "ego",
      "follower",    "friend",  "from",     "head",      "id",       "individual", "infectee",
      "infector",    "name",    "neighbor", "neighbour", "node",     "nodeid",     "parent",
      "participant", "partner", "patient",  "person",    "receiver", "recipient",  "respondent",
      "sender",      "source",  "tail",     "target",    "to",       "user",       "userid",
      "vertex",      "who",     "whom"};
  const std::string text = canonical(cell);
  constexpr std::string_view letters = "abcdefghijklmnopqrstuvwxyz";
  for (std::size_t at = 0; (at = text.find_first_of(letters, at)) != std::string::npos;) {
    const std::string word = text.substr(at, text.find_first_not_of(letters, at) - at);
    if (std::find(std::begin(words), std::end(words), word) != std::end(words)) return true;
    at += word.size();
  }
  return false;
}

bool is_word_for_order(std::string_view cell) {
  constexpr std::string_view words[] = {"t", "day", "week", "year", "step", "index", "row", "edge"};
  const std::string word = canonical(cell);
  return word.starts_with("time") || word.starts_with("date") ||
         std::find(std::begin(words), std::end(words), word) != std::end(words);
}

bool is_unnamed(std::string_view cell) {
  return cell.empty() || cell.starts_with("Unnamed: ") || cell.starts_with("...");
}

bool counts_columns(const Row& row, std::size_t first) {
  for (std::size_t i = first; i < row.cells.size(); ++i) {
    if (row[i] != std::to_string(i - first)) return false;
  }
  return row.cells.size() >= first + 2;
}

}  // namespace weft::models::epidemic
