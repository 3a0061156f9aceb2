#include "epidemic/edge_list.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "epidemic/roster.hpp"
#include "epidemic/spelling.hpp"

namespace weft::models::epidemic {
namespace {

// Matrix Market: a banner, comments, `rows columns entries`, then `row column [value]` from 1.
Population read_matrix_market(const TextFile& file) {
  RowReader reader(file.text(), ' ');
  Row row;
  const auto next_row = [&] {
    while (reader.next(row)) {
      if (!row.comment) return true;
    }
    return false;
  };
  const auto number = [&](std::size_t column, std::uint64_t min, std::uint64_t max) {
    const auto value = whole_number(row[column]);
    if (value && *value >= min && *value <= max) return static_cast<ObjectId>(*value);
    file.fail(row.line, fmt::format("column {} should be a whole number from {} to {}, not '{}'",
                                    column + 1, min, max, row[column]));
  };

  if (!next_row() || row.cells.size() != 3) {
    file.fail(row.line, "expected `rows columns entries`, as in a Matrix Market coordinate file");
  }
  const std::size_t size_line = row.line;
  // The bound keeps a wrong size line from claiming gigabytes.
  const ObjectId people = number(0, 1, 10'000'000 + file.text().size());
  if (whole_number(row[1]) != people) file.fail(row.line, "a matrix of contacts must be square");
  const std::size_t entries = number(2, 0, UINT32_MAX);

  std::vector<Edge> edges;
  while (next_row()) {
    const ObjectId from = number(0, 1, people);
    edges.emplace_back(from - 1, number(1, 1, people) - 1);
  }
  if (edges.size() != entries) {
    file.fail(size_line, fmt::format("promises {} entries, but {} follow", entries, edges.size()));
  }
  return {.graph = Graph(people, edges), .first_id = 1};
}

bool is_matrix_market(const TextFile& file) {
  Row banner;
  RowReader(file.text(), ' ').next(banner);
  return banner.comment && canonical(banner[0]) == "matrixmarket";
}

bool is_placeholder(std::string_view id) {
  return id == "NA" || id == "N/A" || id == "n/a" || id == "NaN" || id == "NULL" || id == "null";
}

class EdgeListReader {
 public:
  EdgeListReader(const TextFile& file, const TableOptions& options)
      : file_(file),
        options_(options),
        shape_(find_shape(file, options)),
        roster_(options.exact_ids, file.text().size()) {}

  Population read() && {
    if (shape_.from == shape_.to) file_.fail(0, "from_column and to_column are the same column");
    RowReader reader(file_.text(), shape_.separator);
    for (Row row; reader.next(row);) {
      if (row.comment) {
        check_comment(row);
      } else if (row.line >= shape_.first_line && row.cells != shape_.header.cells) {
        add_contact(row);
      }
    }
    if (edges_.empty()) file_.fail(0, "has no contacts, only its header");
    check_first_row();

    const std::vector<ObjectId> order = roster_.sorted();
    std::vector<ObjectId> rank(order.size());
    std::vector<std::string> ids;
    ids.reserve(order.size());
    for (const ObjectId person : order) {
      rank[person] = static_cast<ObjectId>(ids.size());
      ids.emplace_back(roster_.spelling(person));
    }
    for (Edge& edge : edges_) edge = {rank[edge.first], rank[edge.second]};
    return {Graph(static_cast<ObjectId>(order.size()), edges_), std::move(ids), 0,
            std::move(shape_.warnings)};
  }

 private:
  void warn(std::size_t line, std::string_view message) {
    shape_.warnings.push_back(fmt::format("{}:{}: {}", file_.name(), line, message));
  }

  void add_contact(Row& row) {
    if (row.bad_quote) file_.fail(row.line, "a quote is not closed at the end of its cell");
    if (row.cells.size() == 1 && shape_.separator == '\t') {
      const std::size_t line = row.line;  // typed with spaces in a file of tabs
      RowReader(row[0], ' ').next(row);
      row.line = line;
    }
    // Between spaces an empty cell cannot be seen, so the columns would shift.
    const bool ragged = shape_.separator == ' ' ? row.cells.size() != shape_.width
                                                : row.cells.size() > shape_.width;
    if (ragged) {
      file_.fail(row.line, fmt::format("has {} column(s), but the table has {}; a row is one "
                                       "contact, and an id with a separator in it needs quotes",
                                       row.cells.size(), shape_.width));
    }
    const ObjectId from = person_in(row, shape_.from);
    edges_.emplace_back(from, person_in(row, shape_.to));
  }

  ObjectId person_in(const Row& row, std::size_t column) {
    const std::string_view id = row[column];
    if (shape_.numeric && whole_number(id)) return roster_.enrol(id);

    if (id.empty() || is_spreadsheet_error(id)) {
      file_.fail(row.line,
                 fmt::format("column {} names nobody; a row needs two people", column + 1));
    }
    if (id == "--" || id == "->" || id.find('\n') != std::string_view::npos) {
      file_.fail(row.line,
                 fmt::format("column {} has an arrow or a line break, not an id", column + 1));
    }
    if (shape_.numeric && !options_.exact_ids && !whole_number(canonical(id))) {
      file_.fail(row.line, fmt::format("'{}' is not a whole number, as the other ids are; set "
                                       "exact_ids if it is a person",
                                       id));
    }
    const std::size_t known = roster_.size();
    const ObjectId person = roster_.enrol(id);
    if (roster_.size() > known && is_placeholder(id)) {
      warn(row.line, fmt::format("'{}' is read as one person, not as a missing value", id));
    }
    if (roster_.spelling(person) != id && !std::exchange(warned_of_spelling_, true)) {
      warn(row.line, fmt::format("'{}' is read as '{}'; set exact_ids to tell such ids apart", id,
                                 roster_.spelling(person)));
    }
    return person;
  }

  // A name may start with the comment mark, as a hashtag does.
  void check_comment(const Row& row) {
    const bool like_a_contact =
        !shape_.numeric && row.cells.size() == shape_.width && row.line > shape_.first_line;
    if (like_a_contact && !std::exchange(warned_of_comment_, true)) {
      warn(row.line, "skipped as a comment; quote an id that starts with # or %");
    }
  }

  // Among names, a header looks just like two people who meet nobody else.
  void check_first_row() {
    if (shape_.numeric || options_.header || !shape_.header.cells.empty()) {
      return;
    }
    const ObjectId last_of_row = edges_.front().second;
    const auto meets_them = [&](const Edge& edge) {
      return std::min(edge.first, edge.second) <= last_of_row;
    };
    if (std::any_of(edges_.begin() + 1, edges_.end(), meets_them)) return;
    warn(shape_.first_line,
         fmt::format("'{}' and '{}' are read as people; set header to true if this is a header",
                     roster_.spelling(0), roster_.spelling(last_of_row)));
  }

  const TextFile& file_;
  const TableOptions& options_;
  TableShape shape_;
  Roster roster_;
  std::vector<Edge> edges_;
  bool warned_of_spelling_ = false;
  bool warned_of_comment_ = false;
};

}  // namespace

Population read_edge_list(const TextFile& file, const TableOptions& options) {
  return is_matrix_market(file) ? read_matrix_market(file) : EdgeListReader(file, options).read();
}

}  // namespace weft::models::epidemic
