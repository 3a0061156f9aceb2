#include "epidemic/graph_files/numbered_graphs.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "epidemic/graph_files/roster.hpp"
#include "epidemic/graph_files/rows.hpp"
#include "epidemic/graph_files/spelling.hpp"

namespace weft::models::epidemic {
namespace {

// Rows of numbers between blanks.
class NumberRows {
 public:
  explicit NumberRows(const TextFile& file) : file_(file), reader_(file.text(), ' ') {}

  // Moves to the next row that is not a comment.
  bool next() {
    while (reader_.next(row_)) {
      if (!row_.comment) return true;
    }
    return false;
  }

  const Row& row() const { return row_; }

  ObjectId whole(std::size_t column, std::uint64_t min, std::uint64_t max) const {
    const auto value = whole_number(row_[column]);
    if (value && *value >= min && *value <= max) return static_cast<ObjectId>(*value);
    file_.fail(row_.line, fmt::format("column {} should be a whole number from {} to {}, not '{}'",
                                      column + 1, min, max, row_[column]));
  }

  bool has_nonzero() const {
    bool nonzero = false;
    for (const std::string_view cell : row_.cells) {
      const auto value = real_number(cell);
      if (!value) file_.fail(row_.line, fmt::format("'{}' is not a number", cell));
      nonzero = nonzero || *value != 0;
    }
    return nonzero;
  }

 private:
  const TextFile& file_;
  RowReader reader_;
  Row row_;
};

std::string two_sets(std::uint64_t first_set) {
  return fmt::format(" with two sets of people, the second numbered from {}", first_set + 1);
}

}  // namespace

Population read_matrix_market(const TextFile& file) {
  Row banner;
  RowReader(file.text(), ' ').next(banner);
  const bool dense = canonical(banner[2]) == "array";

  NumberRows rows(file);
  if (!rows.next() || rows.row().cells.size() != (dense ? 2 : 3)) {
    file.fail(rows.row().line, fmt::format("expected `rows columns{}`, as the first line promises",
                                           dense ? "" : " entries"));
  }
  const std::size_t size_line = rows.row().line;
  const ObjectId height = rows.whole(0, 1, most_people(file.text()));
  const ObjectId width = rows.whole(1, 1, most_people(file.text()));
  const ObjectId first_of_columns = height == width ? 0 : height;

  std::vector<Edge> edges;
  std::uint64_t promised = 0;
  std::uint64_t entries = 0;
  if (dense) {
    // The entries go down each column. With symmetry they start at the diagonal, or just below it.
    const std::string symmetry = canonical(banner[4]);
    const bool triangle = height == width && !symmetry.empty() && symmetry != "general";
    const ObjectId below = triangle && symmetry == "skew-symmetric" ? 1 : 0;
    const std::uint64_t side = height - below;
    promised = triangle ? side * (side + 1) / 2 : side * width;
    for (ObjectId row = below, column = 0; rows.next(); ++entries) {
      if (entries >= promised) continue;
      if (rows.has_nonzero()) edges.emplace_back(row, first_of_columns + column);
      if (++row < height) continue;
      ++column;
      row = triangle ? column + below : 0;
    }
  } else {
    promised = rows.whole(2, 0, UINT32_MAX);
    for (; rows.next(); ++entries) {
      const ObjectId from = rows.whole(0, 1, height) - 1;
      edges.emplace_back(from, first_of_columns + rows.whole(1, 1, width) - 1);
    }
  }
  if (entries != promised) {
    file.fail(size_line, fmt::format("promises {} entries, but {} follow", promised, entries));
  }
  return {.graph = Graph(first_of_columns + width, edges),
          .first_id = 1,
          .reading = fmt::format("a Matrix Market {}{}", dense ? "array" : "coordinate file",
                                 height == width ? "" : two_sets(height))};
}

Population read_konect(const TextFile& file, bool bipartite) {
  // The second line may be `% edges first_set second_set`.
  RowReader comments(file.text(), ' ');
  Row sizes;
  comments.next(sizes);
  const bool has_sizes = comments.next(sizes) && sizes.comment && sizes.cells.size() == 3;
  const std::uint64_t promised = has_sizes ? whole_number(sizes[0]).value_or(0) : 0;

  constexpr ObjectId largest_id = UINT32_MAX / 2;
  std::vector<Edge> edges;
  ObjectId first_set = 0;
  for (NumberRows rows(file); rows.next();) {
    const ObjectId from = rows.whole(0, bipartite ? 1 : 0, largest_id);
    edges.emplace_back(from, rows.whole(1, bipartite ? 1 : 0, largest_id));
    first_set = std::max(first_set, from);
  }

  // Only those who have a contact are people, since the ids may have gaps.
  std::vector<ObjectId> numbers;
  for (auto& [from, to] : edges) {
    if (bipartite) to += first_set;
    numbers.insert(numbers.end(), {from, to});
  }
  std::sort(numbers.begin(), numbers.end());
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
  const auto person = [&](ObjectId number) {
    return std::lower_bound(numbers.begin(), numbers.end(), number) - numbers.begin();
  };
  for (Edge& edge : edges) edge = Edge(person(edge.first), person(edge.second));

  Population population{Graph(static_cast<ObjectId>(numbers.size()), edges)};
  for (const ObjectId number : numbers) population.ids.push_back(std::to_string(number));
  population.reading = fmt::format("a KONECT file{}", bipartite ? two_sets(first_set) : "");
  if (promised > edges.size()) {
    population.warnings.push_back(
        fmt::format("{}:{}: promises {} edges, but {} follow; is the file cut off?", file.name(),
                    sizes.line, promised, edges.size()));
  }
  return population;
}

}  // namespace weft::models::epidemic
