#include "epidemic/table_shape.hpp"

#include <algorithm>
#include <set>
#include <span>
#include <tuple>

#include <fmt/format.h>

#include "epidemic/header_names.hpp"
#include "epidemic/spelling.hpp"

namespace weft::models::epidemic {
namespace {

constexpr std::size_t sample_rows = 500;
constexpr std::size_t max_heading_rows = 30;
constexpr std::string_view name_the_columns = "set from_column and to_column";

struct Sample {
  std::vector<Row> rows;
  Row last_comment;  // above the first row
};

Sample take_sample(const TextFile& file, char separator) {
  Sample sample;
  RowReader reader(file.text(), separator);
  for (Row row; sample.rows.size() < sample_rows && reader.next(row);) {
    if (row.comment) {
      if (sample.rows.empty()) sample.last_comment = row;
    } else if (!sample.rows.empty() || !row[0].starts_with("sep=")) {  // a hint for Excel
      sample.rows.push_back(row);
    }
  }
  return sample;
}

// True for at least half of the later half of the rows, where no title can be.
template <class Test>
bool mostly(std::span<const Row> rows, Test test) {
  const auto later = rows.subspan(rows.size() / 2);
  const auto count = static_cast<std::size_t>(std::count_if(later.begin(), later.end(), test));
  return count > 0 && 2 * count >= later.size();
}

char find_separator(const TextFile& file) {
  // In `1 2 0,5` or `a b {'x': 1, 'y': 2}`, the comma belongs to an extra column.
  const auto splits = [](const Row& row) {
    if (row.cells.size() < 2 || row[0].find(" {") != std::string_view::npos) return false;
    Row words;
    RowReader(row[0], ' ').next(words);
    return !whole_number(words[0]) || !whole_number(words[1]);
  };
  const auto pads_another = [](const Row& row) {
    return row[0].ends_with(',') || row[0].ends_with(';');
  };
  for (const char separator : {'\t', ';', ',', '|'}) {
    const std::vector<Row> rows = take_sample(file, separator).rows;
    if (mostly(rows, splits) && !mostly(rows, pads_another)) return separator;
  }
  return ' ';
}

class ShapeFinder {
 public:
  ShapeFinder(const TextFile& file, const TableOptions& options) : file_(file), options_(options) {
    shape_.separator = find_separator(file);
    sample_ = take_sample(file, shape_.separator);
    rows_ = sample_.rows;
  }

  TableShape find() && {
    need_rows();
    const bool columns_known = find_named_header() || take_numbered_columns();
    need_rows();
    shape_.numeric = mostly(rows_, [&](const Row& row) { return numbers_in(row) == 2; });
    skip_heading();
    need_rows();

    shape_.first_line = rows_.front().line;
    shape_.width = std::max(shape_.header.cells.size(), rows_.front().cells.size());
    if (!columns_known && shape_.width > 2) check_first_two_columns();
    if (!columns_known && !options_.exact_ids && holds_fractions(0) != holds_fractions(1)) {
      file_.fail(shape_.first_line,
                 fmt::format("one of the first two columns holds fractions, not people; {}",
                             name_the_columns));
    }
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
    } else {
      columns = usual_columns(header, below);
    }
    if (columns) std::tie(shape_.from, shape_.to) = *columns;
    if (columns) take_numbered_columns();
    return columns.has_value();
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

  // Words over a column of numbers, or a row too short to be a contact.
  bool is_heading(std::size_t index) const {
    const Row& row = rows_[index];
    if (numbers_in(row) > 0 && row.cells.size() <= rows_.back().cells.size()) return false;
    if (numbers_in(row) == 2 || reappears(row, index + 1)) return false;
    if (shape_.numeric || row.cells.size() == 1) return true;
    if (row[shape_.from].empty() && row[shape_.to].empty()) return true;
    if (shape_.separator == ' ' && row.cells.size() != rows_.back().cells.size()) return true;
    const auto is_figure = [](std::string_view cell) {
      return !cell.empty() && cell.find_first_not_of("0123456789+-.,:/ ") == std::string_view::npos;
    };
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

  bool holds_fractions(std::size_t column) const {
    return mostly(rows_, [&](const Row& row) {
      const std::string_view cell = row[column];
      return cell.find_first_not_of("0123456789.,") == std::string_view::npos &&
             cell.find_first_of(".,") != std::string_view::npos && !cell.ends_with(',') &&
             !whole_number(cell);
    });
  }

  // A time or a row number in the first column would pass for a person.
  void check_first_two_columns() {
    const auto share_ids = [&](std::size_t left) {
      std::set<std::string_view> ids;
      for (const Row& row : rows_) ids.insert(row[left]);
      return std::any_of(rows_.begin(), rows_.end(),
                         [&](const Row& row) { return ids.contains(row[left + 1]); });
    };
    const std::string first = canonical(shape_.header[0]);
    const bool is_time = first == "t" || first.starts_with("time") || first.starts_with("date");
    if (is_time || (!share_ids(0) && share_ids(1))) {
      file_.fail(shape_.first_line,
                 fmt::format("column 1 does not seem to hold people; {}", name_the_columns));
    }
    warn(shape_.first_line, fmt::format("the people are taken from the first two of {} columns; {}"
                                        " to confirm or change that",
                                        shape_.width, name_the_columns));
  }

  const TextFile& file_;
  const TableOptions& options_;
  TableShape shape_;
  Sample sample_;
  std::span<const Row> rows_;  // of the sample, not yet taken for a title or a header
};

}  // namespace

TableShape find_shape(const TextFile& file, const TableOptions& options) {
  return ShapeFinder(file, options).find();
}

}  // namespace weft::models::epidemic
