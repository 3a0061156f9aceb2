#include "epidemic/graph_files/edge_list.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "epidemic/graph_files/roster.hpp"
#include "epidemic/graph_files/spelling.hpp"
#include "epidemic/graph_files/table_shape.hpp"

namespace weft::models::epidemic {
namespace {

bool is_placeholder(std::string_view id) {
  return id == "NA" || id == "N/A" || id == "n/a" || id == "NaN" || id == "NULL" || id == "null";
}

class EdgeListReader {
 public:
  EdgeListReader(const TextFile& file, const GraphOptions& options)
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
      } else if (shape_.is_contact(row)) {
        add_contact(row);
      }
    }
    if (edges_.empty()) file_.fail(0, "has no contacts, only its header");
    check_first_row();

    Population population =
        has_all_numbers() ? number_as_written()
                          : number_people(roster_.ids(), std::move(edges_), options_.exact_ids);
    population.reading = shape_.describe();
    population.warnings = std::move(shape_.warnings);
    return population;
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
      file_.fail(row.line,
                 fmt::format("has {} column(s), but the table has {}; a row is one "
                             "contact, and an id with a separator in it needs quotes (if a "
                             "row has all of a person's contacts, set format to adjacency-list)",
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

  // Among names, a header looks just like two people who meet nobody else. That is doubtful
  // unless the file has more such pairs, or the two are numbered as p1 and p2 are.
  void check_first_row() {
    if (shape_.numeric || options_.header || !shape_.header.cells.empty() || roster_.size() <= 2) {
      return;
    }
    const Graph graph(static_cast<ObjectId>(roster_.size()), edges_);
    const auto is_lone_pair = [&](const Edge& edge) {
      return graph.neighbours(edge.first).size() == 1 && graph.neighbours(edge.second).size() == 1;
    };
    const Edge pair = edges_.front();
    const auto meets_them = [&](const Edge& edge) {
      return std::min(edge.first, edge.second) <= pair.second;
    };
    if (std::any_of(edges_.begin() + 1, edges_.end(), meets_them)) return;

    const auto without_digits = [&](ObjectId person) {
      std::string stem(roster_.spelling(person));
      std::erase_if(stem, [](char c) { return c >= '0' && c <= '9'; });
      return stem;
    };
    if (without_digits(pair.first) == without_digits(pair.second + 1)) return;
    const std::string names =
        fmt::format("'{}' and '{}'", roster_.spelling(pair.first), roster_.spelling(pair.second));
    if (std::none_of(edges_.begin() + 1, edges_.end(), is_lone_pair)) {
      throw TwoReadings{shape_.first_line, names + " are on no other line",
                        with_header(options_, true, "a header"),
                        with_header(options_, false, "a contact")};
    }
    warn(shape_.first_line, names + " are read as people; set header to true if this is a header");
  }

  // A line of sizes also counts the people who have no contact.
  bool has_all_numbers() const {
    return shape_.sizes && shape_.sizes->people > 0 && !options_.exact_ids;
  }

  Population number_as_written() {
    const Sizes sizes = shape_.sizes.value_or(Sizes{});
    const auto number = [&](ObjectId person) {
      return whole_number(roster_.spelling(person)).value_or(sizes.first_id) - sizes.first_id;
    };
    for (Edge& edge : edges_) edge = Edge(number(edge.first), number(edge.second));
    return {.graph = Graph(sizes.people, edges_), .first_id = sizes.first_id};
  }

  const TextFile& file_;
  const GraphOptions& options_;
  TableShape shape_;
  Roster roster_;
  std::vector<Edge> edges_;
  bool warned_of_spelling_ = false;
  bool warned_of_comment_ = false;
};

}  // namespace

Population read_edge_list(const TextFile& file, const GraphOptions& options) {
  return EdgeListReader(file, options).read();
}

}  // namespace weft::models::epidemic
