#include "epidemic/graph_files/adjacency.hpp"

#include <algorithm>
#include <set>
#include <span>

#include <fmt/format.h>

#include "epidemic/graph_files/header_names.hpp"
#include "epidemic/graph_files/roster.hpp"
#include "epidemic/graph_files/sample.hpp"
#include "epidemic/graph_files/spelling.hpp"

namespace weft::models::epidemic {
namespace {

// An edge list looks like a matrix by chance only while it has fewer rows than this.
constexpr std::size_t smallest_sure_matrix = 5;

// What a cell of a matrix holds; nothing if it is text. R and pandas may write truth values.
std::optional<double> matrix_entry(std::string_view cell) {
  if (cell.empty() || cell == "FALSE" || cell == "False") return 0;
  if (cell == "TRUE" || cell == "True") return 1;
  return real_number(cell);
}

bool holds_entries(std::span<const std::string_view> cells) {
  return std::all_of(cells.begin(), cells.end(),
                     [](std::string_view cell) { return matrix_entry(cell).has_value(); });
}

// A table, taken apart into the labels of its columns and rows, and its entries.
class MatrixTable {
 public:
  // With `square_only`, the table is left empty if it has far more rows than columns.
  MatrixTable(const TextFile& file, const GraphOptions& options, bool square_only) {
    RowReader reader(file.text(), find_separator(file));
    std::size_t widest = 0;
    for (Row row; reader.next(row);) {
      const bool is_title = rows_.empty() && row.cells.size() == 1;
      if (row.comment || is_title) continue;
      widest = std::max(widest, row.cells.size());
      rows_.push_back(row);
      if (square_only && rows_.size() > widest + 1) {
        rows_.clear();
        return;
      }
    }
    if (rows_.empty()) return;

    const Row& top = rows_.front();
    // The cell above the labels of the rows is empty, or a word above numbers.
    const bool has_corner = top[0].empty()
                                ? top.cells.size() == rows_.size() && !rows_.back()[0].empty()
                                : !matrix_entry(top[0]) && matrix_entry(rows_.back()[0]);
    const bool has_header = has_corner || !holds_entries(std::span(top.cells).subspan(1)) ||
                            (rows_.size() == top.cells.size() + 1 && counts_columns(top));
    const bool has_corner_word = has_corner && holds_entries(std::span(top.cells).subspan(1));
    if (options.header.value_or(has_header)) {
      header_ = top;
      rows_.erase(rows_.begin());
    }
    const auto has_label = [](const Row& row) { return !matrix_entry(row[0]); };
    const bool labelled = has_corner_word || widest == size() + 1 ||
                          (!header_.cells.empty() && header_[0].empty()) ||
                          std::any_of(rows_.begin(), rows_.end(), has_label);
    first_column_ = labelled ? 1 : 0;
    width_ = widest - first_column_;
    // R writes no cell above the labels of the rows.
    if (labelled && header_.cells.size() > width_) header_.cells.erase(header_.cells.begin());
  }

  std::size_t size() const { return rows_.size(); }
  std::size_t width() const { return width_; }
  const Row& header() const { return header_; }
  const Row& row(std::size_t index) const { return rows_[index]; }
  bool has_row_labels() const { return first_column_ == 1; }
  std::string_view cell(std::size_t row, std::size_t column) const {
    return rows_[row][first_column_ + column];
  }

  bool is_square_of_entries() const {
    return size() == width_ && std::all_of(rows_.begin(), rows_.end(), [&](const Row& row) {
             return holds_entries(std::span(row.cells).subspan(first_column_));
           });
  }

  // How many of the columns' labels are also those of rows.
  std::size_t shared_labels() const {
    if (!has_row_labels()) return 0;
    std::set<std::string> labels;
    for (const Row& row : rows_) labels.insert(canonical(row[0]));
    return std::count_if(header_.cells.begin(), header_.cells.end(),
                         [&](std::string_view label) { return labels.erase(canonical(label)); });
  }

  // Whether the columns have labels other than the V1, V2, ... or 0, 1, ... that R and pandas give.
  bool has_own_column_labels() const {
    if (header_.cells.empty() || counts_columns(header_)) return false;
    for (std::size_t i = 0; i < header_.cells.size(); ++i) {
      if (header_[i].empty() || whole_number(header_[i].substr(1)) != i + 1) return true;
    }
    return false;
  }

  // Whether a square of entries has only 0s and 1s, has a diagonal of 0s, or is symmetric and too
  // large to be so by chance.
  bool looks_like_contacts() const {
    bool symmetric = true;
    bool binary = true;
    bool hollow = true;
    for (std::size_t i = 0; i < size(); ++i) {
      for (std::size_t j = 0; j + first_column_ < rows_[i].cells.size(); ++j) {
        const std::optional<double> entry = matrix_entry(cell(i, j));
        symmetric = symmetric && entry == matrix_entry(cell(j, i));
        binary = binary && entry && (*entry == 0 || *entry == 1);
        hollow = hollow && (i != j || entry == 0);
      }
    }
    return binary || hollow || (symmetric && size() >= smallest_sure_matrix);
  }

 private:
  Row header_;  // without the cell above the labels of the rows
  std::vector<Row> rows_;
  std::size_t first_column_ = 0;
  std::size_t width_ = 0;
};

// Whether a table has a column of labels and then mostly zeros, as a cross-tabulation of two
// columns of people has. It need not be square.
bool is_mostly_zeros(const TextFile& file) {
  const std::vector<Row> rows = take_sample(file, find_separator(file)).rows;
  const auto is_zero = [](std::string_view cell) { return cell == "0" || cell == "0.0"; };
  const auto is_sparse = [&](const Row& row) {
    const auto entries = std::span(row.cells).subspan(1);
    return entries.size() >= 3 && is_zero(entries[0]) && holds_entries(entries) &&
           2 * std::count_if(entries.begin(), entries.end(), is_zero) > std::ssize(entries);
  };
  return rows.size() > 3 && mostly(rows, is_sparse);
}

}  // namespace

bool is_adjacency_matrix(const TextFile& file, const GraphOptions& options) {
  const MatrixTable table(file, options, /*square_only=*/true);
  const std::size_t shared = table.shared_labels();
  const bool labels_agree = shared >= 2 && shared == table.size() && shared == table.width();
  const bool has_names = !whole_number(table.header()[0]);
  if (labels_agree && has_names) return true;

  const auto doubt = [&](std::size_t line, const char* cause) {
    return TwoReadings{line, cause, as_matrix(options), with_columns(options, {0, 1})};
  };
  if (has_names && shared >= 3) {
    throw doubt(table.header().line, "the rows and the columns have some labels in common");
  }
  if (table.size() < 3 || !table.is_square_of_entries()) {
    if (is_mostly_zeros(file)) throw doubt(0, "most cells hold 0");
    return false;
  }
  const bool plausible = table.looks_like_contacts();
  if (plausible && labels_agree) return true;

  constexpr std::size_t smallest_suspect = 8;
  const bool own_labels = table.has_own_column_labels();
  if (plausible && table.size() >= smallest_sure_matrix &&
      !(own_labels && table.has_row_labels())) {
    return true;
  }
  if (own_labels && usual_columns(table.header(), {})) return false;
  if (!plausible && table.size() < smallest_suspect) return false;
  throw doubt(table.row(0).line, "the table is square");
}

Population read_adjacency_matrix(const TextFile& file, const GraphOptions& options) {
  const MatrixTable table(file, options, /*square_only=*/false);
  if (table.size() == 0) file.fail(0, "has no rows of a matrix");
  const Row& header = table.header();
  const bool square = table.size() == table.width();
  const bool both_labelled =
      table.has_row_labels() && !header.cells.empty() && (!square || table.has_own_column_labels());
  if (!square && !both_labelled) {
    file.fail(table.row(0).line,
              fmt::format("a matrix of {} rows and {} columns needs labels for both", table.size(),
                          table.width()));
  }

  Roster roster(options.exact_ids, file.text().size());
  const auto enrol = [&](std::string_view label, std::size_t line) {
    if (label.empty()) file.fail(line, "a row or a column of the matrix has no label");
    return roster.enrol(label);
  };
  const bool labelled = table.has_row_labels() || !header.cells.empty();
  std::vector<ObjectId> of_row;
  for (ObjectId i = 0; i < table.size(); ++i) {
    const Row& row = table.row(i);
    const std::string_view label = table.has_row_labels() ? row[0] : header[i];
    of_row.push_back(labelled ? enrol(label, row.line) : i);
    if (of_row.back() != i) file.fail(row.line, fmt::format("'{}' has a second row", label));
  }
  std::vector<ObjectId> of_column = both_labelled ? std::vector<ObjectId>() : of_row;
  while (of_column.size() < table.width()) {
    of_column.push_back(enrol(header[of_column.size()], header.line));
  }

  std::vector<Edge> edges;
  const std::size_t label_cells = table.has_row_labels() ? 1 : 0;
  for (std::size_t i = 0; i < table.size(); ++i) {
    for (std::size_t j = 0; j + label_cells < table.row(i).cells.size(); ++j) {
      if (of_row[i] == of_column[j]) continue;  // the diagonal often holds NA or a dash
      const std::optional<double> entry = matrix_entry(table.cell(i, j));
      if (!entry) {
        file.fail(table.row(i).line, fmt::format("'{}' is not a number", table.cell(i, j)));
      }
      if (*entry != 0) edges.emplace_back(of_row[i], of_column[j]);
    }
  }
  Population population = labelled
                              ? number_people(roster.ids(), std::move(edges), options.exact_ids)
                              : Population{.graph = Graph(of_row.size(), edges), .first_id = 1};
  population.reading =
      fmt::format("an adjacency matrix {}", labelled ? "with labels" : "of people numbered from 1");
  return population;
}

Population read_adjacency_list(const TextFile& file, const GraphOptions& options) {
  // Many rows have a single cell, so any row that splits settles the separator.
  const auto splits = [&](char separator) {
    const std::vector<Row> rows = take_sample(file, separator).rows;
    return std::any_of(rows.begin(), rows.end(),
                       [](const Row& row) { return row.cells.size() > 1; });
  };
  constexpr std::string_view separators = "\t;,|";
  const auto* const found = std::find_if(separators.begin(), separators.end(), splits);
  const char separator = found == separators.end() ? ' ' : *found;

  Roster roster(options.exact_ids, file.text().size());
  std::vector<Edge> edges;
  bool skips_header = options.header.value_or(false);
  RowReader reader(file.text(), separator);
  for (Row row; reader.next(row);) {
    if (row.comment || std::exchange(skips_header, false)) continue;
    if (row.bad_quote) file.fail(row.line, "a quote is not closed at the end of its cell");
    std::string_view id = row[0];
    if (id.ends_with(':')) id.remove_suffix(1);
    if (id.empty()) file.fail(row.line, "column 1 names nobody");
    const ObjectId person = roster.enrol(id);
    for (const std::string_view other : std::span(row.cells).subspan(1)) {
      if (!other.empty()) edges.emplace_back(person, roster.enrol(other));
    }
  }
  Population population = number_people(roster.ids(), std::move(edges), options.exact_ids);
  population.reading = fmt::format("an adjacency list separated by {}", separator_name(separator));
  return population;
}

}  // namespace weft::models::epidemic
