#include "epidemic/graph_files/table_shape.hpp"

#include <algorithm>
#include <set>
#include <span>
#include <tuple>

#include <fmt/format.h>

#include "epidemic/graph_files/header_names.hpp"
#include "epidemic/graph_files/people_columns.hpp"
#include "epidemic/graph_files/sample.hpp"
#include "epidemic/graph_files/size_line.hpp"
#include "epidemic/graph_files/spelling.hpp"

namespace weft::models::epidemic {
namespace {

constexpr std::size_t max_heading_rows = 30;

class ShapeFinder {
 public:
  ShapeFinder(const TextFile& file, const GraphOptions& options) : file_(file), options_(options) {
    shape_.separator = find_separator(file);
    sample_ = take_sample(file, shape_.separator);
    rows_ = sample_.rows;
  }

  TableShape find() && {
    need_rows();
    align_short_header();
    const std::optional<std::size_t> header_of_labels = pass_label_columns();
    const bool named = find_named_header();
    if (!named && header_of_labels) {
      skip_titles(*header_of_labels);
      take_header();
    }
    const bool columns_known = named || take_numbered_columns();
    need_rows();
    shape_.numeric = mostly(rows_, [&](const Row& row) { return numbers_in(row) == 2; });
    skip_heading();
    need_rows();
    if (shape_.numeric) take_sizes();

    shape_.first_line = rows_.front().line;
    shape_.width = rows_.front().cells.size();
    if (!shape_.sizes) shape_.width = std::max(shape_.width, shape_.header.cells.size());
    if (!columns_known) check_guessed_columns();
    check_header_of_numbers();
    return std::move(shape_);
  }

 private:
  void need_rows() const {
    if (rows_.empty()) file_.fail(0, "has no contacts; each line should name two people");
  }

  void warn(std::size_t line, std::string_view message) {
    shape_.warnings.push_back(fmt::format("{}:{}: {}", file_.name(), line, message));
  }

  int numbers_in(const Row& row) const {
    return (whole_number(row[shape_.from]) ? 1 : 0) + (whole_number(row[shape_.to]) ? 1 : 0);
  }

  void skip_titles(std::size_t count) {
    if (count == 0) return;
    warn(rows_.front().line,
         fmt::format("skipped {} line(s) as a title; start them with # to say so", count));
    rows_ = rows_.subspan(count);
  }

  void take_header() {
    shape_.header = rows_.front();
    rows_ = rows_.subspan(1);
  }

  // R's write.table gives each row a name, and puts no cell above those names. If the table is such
  // a one, its header gets that cell. But a header may also just lack the name of a last column.
  void align_short_header() {
    const std::size_t width = rows_.back().cells.size();
    std::size_t first = rows_.size();
    while (first > 0 && rows_[first - 1].cells.size() == width) --first;
    if (options_.header == false || width < 3 || first == 0 || first > max_heading_rows) return;
    Row& header = sample_.rows[first - 1];
    if (header.cells.size() + 1 != width || numbers_in(header) > 0) return;

    const std::span<const Row> body = rows_.subspan(first);
    std::set<std::string_view> names;
    bool counts = true;
    for (const Row& row : body) {
      if (!names.insert(row[0]).second) return;
      counts = counts && whole_number(row[0]) == names.size();
    }
    const auto numbers = [&](std::size_t column) {
      return mostly(body, [&](const Row& row) { return real_number(row[column]).has_value(); });
    };
    const std::optional<NamedColumns> usual = usual_columns(header, body);
    if (!(usual || counts) || (!numbers(0) && numbers(1) != numbers(2))) return;

    constexpr std::size_t rows_beyond_chance = 10;
    const bool sure = (header.quoted && body[0].quoted) || (numbers(0) && !numbers(1)) ||
                      (usual && counts && body.size() > rows_beyond_chance);
    if (sure) {
      header.cells.insert(header.cells.begin(), "");
    } else if (options_.from_column.empty() || config_has_names()) {
      const Columns columns = usual ? usual->columns : Columns(0, 1);
      throw TwoReadings{header.line, "the header is one cell short, so column 1 may name the rows",
                        with_columns(options_, {columns.first + 1, columns.second + 1}),
                        with_columns(options_, columns)};
    }
  }

  // Moves the guess at the people past columns that are empty, or hold row numbers under no name.
  // In the second case it returns the index of the header.
  std::optional<std::size_t> pass_label_columns() {
    const std::size_t width = rows_.back().cells.size();
    std::size_t first = 0;
    const auto is_blank = [&](const Row& row) {
      return row[first].empty() || row.cells.size() == 1;
    };
    while (first + 2 < width && rows_.size() > 1 &&
           std::all_of(rows_.begin(), rows_.end(), is_blank))
      ++first;
    std::tie(shape_.from, shape_.to) = Columns(first, first + 1);

    const auto header = std::find_if(rows_.begin(), rows_.end(),
                                     [&](const Row& row) { return row.cells.size() >= width; });
    const std::span<const Row> body(header + 1, rows_.end());
    const auto is_number = [&](const Row& row) { return whole_number(row[first]).has_value(); };
    while (first + 2 < width && is_unnamed((*header)[first]) && mostly(body, is_number)) ++first;
    const bool has_names = std::none_of(header->cells.begin(), header->cells.end(), is_figure);
    if (first == shape_.from || options_.header == false ||
        !(has_names || counts_columns(*header, first))) {
      return std::nullopt;
    }
    std::tie(shape_.from, shape_.to) = Columns(first, first + 1);
    shape_.has_row_labels = true;
    return header - rows_.begin();
  }

  // The column that the config means, if it gave a number or `header` has the name.
  static std::optional<std::size_t> column_in(const Row& header, const std::string& column) {
    if (const auto number = whole_number(column)) return *number - 1;
    const std::string name = canonical(column);
    for (std::size_t i = 0; i < header.cells.size(); ++i) {
      if (canonical(header[i]) == name) return i;
    }
    return std::nullopt;
  }

  bool config_has_names() const {
    return !options_.from_column.empty() &&
           !(whole_number(options_.from_column) && whole_number(options_.to_column));
  }

  bool take_columns(const Row& header, std::span<const Row> below) {
    std::optional<Columns> columns;
    if (config_has_names()) {
      const auto from = column_in(header, options_.from_column);
      const auto to = column_in(header, options_.to_column);
      if (from && to) columns = Columns(*from, *to);
    } else if (const auto usual = usual_columns(header, below)) {
      columns = usual->columns;
      if (!usual->names_people && options_.from_column.empty()) check_pair(header, *columns);
    }
    if (columns) std::tie(shape_.from, shape_.to) = *columns;
    if (columns) take_numbered_columns();
    return columns.has_value();
  }

  // In `boy,girl,age1,age2`, the columns with a pair of names are not those with the people.
  void check_pair(const Row& header, Columns pair) const {
    if (std::min(pair.first, pair.second) <= shape_.to) return;
    if (is_word_for_order(header[shape_.from]) || is_word_for_order(header[shape_.to])) return;
    throw TwoReadings{header.line, "the header does not say which columns hold people",
                      with_columns(options_, {shape_.from, shape_.to}),
                      with_columns(options_, pair)};
  }

  bool take_numbered_columns() {
    if (options_.from_column.empty() || config_has_names()) return false;
    shape_.from = column_in({}, options_.from_column).value_or(0);
    shape_.to = column_in({}, options_.to_column).value_or(1);
    return true;
  }

  // Looks for a header with the config's names, or with usual ones. It may be in a comment.
  bool find_named_header() {
    const std::size_t limit = options_.header.value_or(true) ? max_heading_rows : 0;
    for (std::size_t i = 0; i < std::min(rows_.size(), limit); ++i) {
      if (take_columns(rows_[i], rows_.subspan(i + 1))) {
        skip_titles(i);
        take_header();
        return true;
      }
      // Two rows as wide as the table, one after the other, are past any title.
      const bool full = rows_[i].cells.size() == rows_.back().cells.size();
      if (numbers_in(rows_[i]) == 2 || (full && i > 0 && reappears(rows_[i], i + 1))) break;
    }
    const Row& comment = sample_.last_comment;
    if (comment.cells.size() == rows_.front().cells.size() && take_columns(comment, rows_)) {
      shape_.comment_line = comment.line;
      return true;
    }
    if (config_has_names()) {
      file_.fail(rows_.front().line, fmt::format("no header has the columns {} and {}",
                                                 options_.from_column, options_.to_column));
    }
    return false;
  }

  // Whether one of the row's people is in a row from `first` on.
  bool reappears(const Row& row, std::size_t first) const {
    const auto is_theirs = [&](std::string_view id) {
      return !id.empty() && (id == row[shape_.from] || id == row[shape_.to]);
    };
    const auto later = rows_.subspan(first);
    return std::any_of(later.begin(), later.end(), [&](const Row& other) {
      return is_theirs(other[shape_.from]) || is_theirs(other[shape_.to]);
    });
  }

  // Whether both of a row's cells, and none of those below, have words such as person or contact.
  bool names_people(std::size_t index) const {
    const auto words_in = [&](const Row& row) {
      return (is_word_for_people(row[shape_.from]) ? 1 : 0) +
             (is_word_for_people(row[shape_.to]) ? 1 : 0);
    };
    const auto below = rows_.subspan(index + 1);
    return words_in(rows_[index]) == 2 && !below.empty() &&
           std::none_of(below.begin(), below.end(), words_in);
  }

  // Words over a column of numbers, or a row too short to be a contact.
  bool is_heading(std::size_t index) const {
    const Row& row = rows_[index];
    if (!shape_.numeric && counts_columns(row) && !reappears(row, index + 1)) return true;
    if (numbers_in(row) > 0 && row.cells.size() <= rows_.back().cells.size()) return false;
    if (numbers_in(row) == 2 || reappears(row, index + 1)) return false;
    if (shape_.numeric || row.cells.size() == 1) return true;
    if (row[shape_.from].empty() && row[shape_.to].empty()) return true;
    if (shape_.separator == ' ' && row.cells.size() != rows_.back().cells.size()) return true;
    if (names_people(index)) return true;
    const auto has_figure = [&](const Row& other) {
      return std::any_of(other.cells.begin(), other.cells.end(), is_figure);
    };
    return row.cells.size() > 2 && !has_figure(row) && mostly(rows_.subspan(index), has_figure);
  }

  // Passes titles, a header with unusual names, and a row of units under a header.
  void skip_heading() {
    const bool wants_header = shape_.header.cells.empty() && options_.header.value_or(true);
    std::size_t count = 0;
    while (count < std::min(rows_.size(), max_heading_rows) && is_heading(count)) ++count;
    const std::size_t needed = std::max(shape_.from, shape_.to) + 1;
    const bool found = count > 0 && rows_[count - 1].cells.size() >= needed;

    if (options_.header == false && found) --count;
    skip_titles(wants_header && found ? count - 1 : count);
    if (wants_header && !rows_.empty() && (found || options_.header == true)) take_header();
  }

  // The table may start with its sizes, on one line or on two.
  void take_sizes() {
    if (options_.header == false) return;
    shape_.first_line = rows_.front().line;
    if (!shape_.header.cells.empty()) {
      shape_.sizes = match_sizes(file_, shape_, shape_.header.cells);
      return;
    }
    if (rows_.size() < 2) return;
    Row sizes = rows_.front();
    const bool on_two_lines = rows_.size() > 2 && sizes.cells.size() + rows_[1].cells.size() == 2;
    if (on_two_lines) sizes.cells.push_back(rows_[1][0]);
    const std::span<const Row> body = rows_.subspan(on_two_lines ? 2 : 1);
    shape_.first_line = body.front().line;
    shape_.sizes = match_sizes(file_, shape_, sizes.cells);
    if (!shape_.sizes) return;

    if (rows_.front().cells.size() == body.front().cells.size()) {
      throw TwoReadings{sizes.line, "this line may give the numbers of people and contacts",
                        with_header(options_, true, "a line of sizes"),
                        with_header(options_, false, "a contact")};
    }
    if (sizes.cells.size() == 1) warn(sizes.line, "a single number is read as the table's size");
    shape_.header = sizes;
    rows_ = body;
  }

  // pandas heads columns that have no names with 0, 1, 2, which looks just like a contact.
  void check_header_of_numbers() {
    const Row& first = rows_.front();
    if (options_.header || !shape_.header.cells.empty() || shape_.separator == ' ' ||
        rows_.size() < 2 || !counts_columns(first)) {
      return;
    }
    bool zero_recurs = false;
    bool one_recurs = false;
    RowReader reader(file_.text(), shape_.separator);
    for (Row row; !zero_recurs && reader.next(row);) {
      if (row.comment || row.line <= first.line) continue;
      zero_recurs = row[shape_.from] == "0" || row[shape_.to] == "0";
      one_recurs = one_recurs || row[shape_.from] == "1" || row[shape_.to] == "1";
    }
    const auto is_unlike = [](const Row& row) {
      return row[2].find_first_not_of("-0123456789") != std::string_view::npos;
    };
    if ((!zero_recurs && !one_recurs) || std::all_of(rows_.begin() + 1, rows_.end(), is_unlike)) {
      throw TwoReadings{first.line, "this line may be the column numbers that pandas writes",
                        with_header(options_, true, "a header"),
                        with_header(options_, false, "a contact")};
    }
    if (!zero_recurs && shape_.separator == ',') {
      warn(first.line, "0 and 1 are read as people; set header to true if pandas wrote this line");
    }
  }

  bool holds_fractions(std::size_t column) const {
    return mostly(rows_, [&](const Row& row) {
      const std::string_view cell = row[column];
      return cell.find_first_not_of("0123456789.,") == std::string_view::npos &&
             cell.find_first_of(".,") != std::string_view::npos && !cell.ends_with(',') &&
             !whole_number(cell);
    });
  }

  // A time, a weight or a row number would pass for a person.
  void check_guessed_columns() {
    const bool has_spare = shape_.width > shape_.to + 1;
    const bool is_doubtful = has_spare && check_people_columns(file_, shape_, options_);
    if (!options_.exact_ids && holds_fractions(shape_.from) != holds_fractions(shape_.to)) {
      file_.fail(shape_.first_line,
                 fmt::format("one of columns {} and {} holds fractions, not people; set "
                             "from_column and to_column",
                             shape_.from + 1, shape_.to + 1));
    }
    const auto is_mixed = [&](const Row& row) { return numbers_in(row) == 1; };
    if (!shape_.header.cells.empty() && !shape_.sizes && is_unnamed(shape_.header[shape_.from])) {
      warn(shape_.header.line,
           fmt::format("column {} has no name, but is read as people and not as row numbers",
                       shape_.from + 1));
    } else if (is_doubtful) {
      warn(shape_.first_line,
           fmt::format("the people are taken from columns {} and {} of {}; set from_column and "
                       "to_column to confirm or change that",
                       shape_.from + 1, shape_.to + 1, shape_.width));
    } else if (!options_.exact_ids && std::all_of(rows_.begin(), rows_.end(), is_mixed)) {
      warn(shape_.first_line,
           "each row has a name and a number, and both are read as people; set exact_ids to "
           "confirm that");
    }
  }

  const TextFile& file_;
  const GraphOptions& options_;
  TableShape shape_;
  Sample sample_;
  std::span<const Row> rows_;  // of the sample, not yet taken for a title or a header
};

}  // namespace

bool TableShape::is_contact(const Row& row) const {
  if (row.comment || row.line < first_line) return false;
  return row.cells != header.cells || whole_number(row[from]).has_value();
}

std::string TableShape::describe() const {
  const auto column = [&](std::size_t index) {
    if (sizes || header[index].empty()) return std::to_string(index + 1);
    return fmt::format("{} ({})", index + 1, header[index]);
  };
  std::string heading = "no header";
  if (!header.cells.empty()) {
    heading = fmt::format("{} on line {}", sizes ? "its sizes" : "a header", header.line);
  } else if (comment_line != 0) {
    heading = fmt::format("a header in the comment on line {}", comment_line);
  }
  return fmt::format("an edge list separated by {}, with {}{} and people in columns {} and {}",
                     separator_name(separator), heading, has_row_labels ? ", row numbers," : "",
                     column(from), column(to));
}

TableShape find_shape(const TextFile& file, const GraphOptions& options) {
  return ShapeFinder(file, options).find();
}

}  // namespace weft::models::epidemic
