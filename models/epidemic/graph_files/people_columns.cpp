#include "epidemic/graph_files/people_columns.hpp"

#include <algorithm>
#include <array>
#include <unordered_set>

#include <fmt/format.h>

#include "epidemic/graph_files/header_names.hpp"
#include "epidemic/graph_files/spelling.hpp"

namespace weft::models::epidemic {
namespace {

// What the first columns of a table hold. The two columns of people have the same kind of value,
// share many values, and seldom have the same one in a row. Columns count from the guessed one.
class ColumnSurvey {
 public:
  ColumnSurvey(const TextFile& file, const TableShape& shape)
      : width_(std::min(shape.width - shape.from, max_columns)) {
    RowReader reader(file.text(), shape.separator);
    std::optional<std::uint64_t> previous;
    for (Row row; rows_ < max_rows && reader.next(row);) {
      if (!shape.is_contact(row)) continue;
      for (std::size_t i = 0; i < width_; ++i) {
        const std::string_view cell = row[shape.from + i];
        values_[i].insert(cell);
        ++kinds_[i][kind_of(cell)];
        for (std::size_t j = 0; j < i; ++j) loops_[j][i] += row[shape.from + j] == cell ? 1 : 0;
      }
      const auto first = whole_number(row[shape.from]);
      rises_ = rises_ && first && (rows_ == 0 || first >= previous);
      counts_ = counts_ && rises_ && (rows_ == 0 || first == previous.value_or(0) + 1);
      previous = first;
      ++rows_;
    }
  }

  bool could_be_people(Columns pair) const {
    const auto [i, j] = pair;
    const bool is_constant = rows_ > 2 && values_[j].size() == 1;
    return j < width_ && kind(i) == kind(j) && kind(i) != empty && !is_constant &&
           2 * loops_[i][j] < rows_;
  }

  // The pair of columns that fits better than the first two.
  std::optional<Columns> rival(bool first_is_order) const {
    constexpr Columns first{0, 1};
    constexpr Columns next{1, 2};
    const double overlap = shared(first);
    if (first_is_order) return best_pair(1).value_or(next);
    if (overlap == 0) {
      // After two columns of numbers, weights share values with the first by chance.
      const bool numbers = kind(0) == number && kind(1) == number;
      if (const auto pair = best_pair(numbers ? 1 : 0)) return pair;
    }
    if (!could_be_people(next)) return std::nullopt;
    if (kind(0) != kind(1)) return next;

    const std::size_t loops = loops_[0][1];
    const bool shares_more = shared(next) > (counts_ ? overlap : 1.5 * overlap);
    const bool like_times =
        rises_ && loops > loops_[1][2] && (2 * shared(next) >= overlap || 4 * loops >= rows_);
    if (like_times || (shares_more && loops >= loops_[1][2])) return next;
    return std::nullopt;
  }

  // Whether the second and third columns hold only 0s and 1s, and each has both.
  bool holds_bits() const {
    const auto is_bits = [](const std::unordered_set<std::string_view>& values) {
      return values.size() == 2 && values.contains("0") && values.contains("1");
    };
    return rows_ > 2 && is_bits(values_[1]) && is_bits(values_[2]);
  }

 private:
  static constexpr std::size_t max_columns = 6;
  static constexpr std::size_t max_rows = 200'000;
  enum Kind : std::uint8_t { number, figure, name, empty };

  static Kind kind_of(std::string_view cell) {
    if (cell.empty()) return empty;
    if (cell.find_first_not_of("0123456789") == std::string_view::npos) return number;
    return is_figure(cell) || cell.starts_with('{') ? figure : name;
  }

  // Ids are never missing, and whole numbers among fractions are no ids.
  Kind kind(std::size_t column) const {
    const auto& count = kinds_[column];
    if (count[empty] > 0) return empty;
    if (2 * count[name] >= rows_) return name;
    return count[figure] > 0 ? figure : number;
  }

  // The share of the two columns' values that both have.
  double shared(Columns pair) const {
    const auto& a = values_[pair.first];
    const auto& b = values_[pair.second];
    const auto both = static_cast<double>(
        std::count_if(a.begin(), a.end(), [&](std::string_view id) { return b.contains(id); }));
    return both == 0 ? 0 : both / (static_cast<double>(a.size() + b.size()) - both);
  }

  std::optional<Columns> best_pair(std::size_t first) const {
    std::optional<Columns> best;
    double most = 0;
    for (std::size_t i = first; i < width_; ++i) {
      for (std::size_t j = i + 1; j < width_; ++j) {
        if (!could_be_people({i, j})) continue;
        // Attributes of the two people, such as their classes, share values too, but have fewer.
        const auto values = static_cast<double>(values_[i].size() + values_[j].size());
        const double score = shared({i, j}) * values;
        if (score <= most) continue;
        most = score;
        best = {i, j};
      }
    }
    return best;
  }

  std::size_t width_;
  std::size_t rows_ = 0;
  std::array<std::unordered_set<std::string_view>, max_columns> values_;
  std::array<std::array<std::size_t, 4>, max_columns> kinds_{};
  // [i][j], for i < j: the rows that have the same value in both columns.
  std::array<std::array<std::size_t, max_columns>, max_columns> loops_{};
  bool rises_ = true;   // the first column is a number that never falls
  bool counts_ = true;  // and it rises by 1 on each row
};

}  // namespace

bool check_people_columns(const TextFile& file, const TableShape& shape,
                          const GraphOptions& options) {
  const ColumnSurvey survey(file, shape);
  const TwoReadings::Reading guess = with_columns(options, {shape.from, shape.to});
  if (!options.format && survey.holds_bits()) {
    throw TwoReadings{shape.first_line, "the columns hold only 0 and 1", as_matrix(options), guess};
  }
  if (const auto rival = survey.rival(is_word_for_order(shape.header[shape.from]))) {
    throw TwoReadings{
        shape.first_line,
        fmt::format("column {} may not hold people", shape.from + (rival->first == 0 ? 2 : 1)),
        with_columns(options, {shape.from + rival->first, shape.from + rival->second}), guess};
  }
  return survey.could_be_people({1, 2});
}

}  // namespace weft::models::epidemic
