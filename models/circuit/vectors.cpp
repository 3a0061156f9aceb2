#include "circuit/vectors.hpp"

#include <algorithm>
#include <map>
#include <string_view>

#include <fmt/format.h>

#include "circuit/statement.hpp"

namespace weft::models::circuit {
namespace {

// What may stand between bits, as when a spreadsheet saves one in each cell.
constexpr std::string_view between_bits = " \t,;\"";

std::vector<std::string> upper_case_words(std::string_view line) {
  std::vector<std::string> words;
  for (std::size_t end = 0;;) {
    const std::size_t start = line.find_first_not_of(between_bits, end);
    if (start == std::string_view::npos) return words;
    end = line.find_first_of(between_bits, start);
    words.push_back(upper_case(line.substr(start, end - start)));
  }
}

// The whole UTF-8 character that starts at `at`.
std::string_view character_at(std::string_view line, std::size_t at) {
  std::size_t end = at + 1;
  while (end < line.size() && (line[end] & 0xC0) == 0x80) ++end;
  return line.substr(at, end - at);
}

// What a spreadsheet writes for a failed formula, such as #N/A or #DIV/0!, is not a comment.
bool starts_with_failed_formula(std::string_view line) {
  const std::string_view cell = line.substr(0, line.find_first_of(",;\t"));
  return cell == "#N/A" || (cell.starts_with('#') && (cell.ends_with('!') || cell.ends_with('?')) &&
                            cell.find(' ') == std::string_view::npos && cell == upper_case(cell));
}

// The size of the ".0" after the bit at `at`, if its cell is 0.0 or 1.0, as a column of floats has.
std::size_t zero_fraction_size(std::string_view line, std::size_t at) {
  if (at + 1 == line.size() || line[at + 1] != '.') return 0;
  const std::size_t end = std::min(line.find_first_not_of('0', at + 2), line.size());
  const auto parts_cells = [&](std::size_t i) {
    return between_bits.find(line[i]) != std::string_view::npos;
  };
  const bool is_cell = (at == 0 || parts_cells(at - 1)) && (end == line.size() || parts_cells(end));
  return is_cell && end > at + 2 ? end - at - 1 : 0;
}

class VectorReader {
 public:
  VectorReader(TextFile& file, const std::vector<std::string>& input_names) : file_(file) {
    vectors_.width = input_names.size();
    for (const std::string& name : input_names) {
      input_named_.emplace(upper_case(name), header_.size());
      header_.push_back(upper_case(name));
    }
  }

  Vectors read() && {
    if (vectors_.width == 0) file_.fail(0, "the netlist has no INPUT; give cycles, not vectors");
    for (std::string_view line; file_.next_line(line);) {
      if (starts_with_failed_formula(line)) file_.fail("has a spreadsheet's error, not 0 or 1");
      read_line(line.substr(0, line.find('#')));
    }
    if (vectors_.bits.empty()) file_.fail(0, "has no line of 0s and 1s");
    return std::move(vectors_);
  }

 private:
  void read_line(std::string_view line) {
    const std::size_t before = vectors_.bits.size();
    for (std::size_t i = 0; i < line.size(); ++i) {
      if (line[i] == '0' || line[i] == '1') {
        vectors_.bits.push_back(line[i] == '1');
        i += zero_fraction_size(line, i);
      } else if (between_bits.find(line[i]) == std::string_view::npos) {
        vectors_.bits.resize(before);
        if (before == 0 && skip_heading(line)) return;
        file_.fail(fmt::format("'{}' in column {} is not 0 or 1", character_at(line, i), i + 1));
      }
    }
    const std::size_t count = vectors_.bits.size() - before;
    if (count != 0 && count != vectors_.width) {
      file_.fail(fmt::format("has {} bits, but the netlist has {} inputs", count, vectors_.width));
    }
    if (count == 0 || input_of_column_.empty()) return;
    const std::vector<bool> row(vectors_.bits.end() - std::ssize(header_), vectors_.bits.end());
    for (std::size_t i = 0; i < count; ++i) vectors_.bits[before + input_of_column_[i]] = row[i];
  }

  // Mostly letters, and neither a vector with unknown (X) or floating (Z) bits nor one with a
  // stray word.
  bool is_title(const std::vector<std::string>& words) const {
    std::size_t size = 0;
    std::size_t letters = 0;
    std::size_t bits = 0;
    for (const std::string& word : words) {
      size += word.size();
      letters += std::count_if(word.begin(), word.end(), [](char c) {
        return (c >= 'A' && c <= 'Y' && c != 'X') || (c & 0x80) != 0;
      });
      const bool fits = word.size() == 1 || word.size() == vectors_.width;
      if (fits && word.find_first_not_of("01") == std::string::npos) bits += word.size();
    }
    if (2 * bits > vectors_.width || (words.size() == 1 && size == vectors_.width)) return false;
    return letters >= 3 && 2 * letters > size;
  }

  // Above the first vector may stand a hint for Excel, a title, and the inputs' names.
  bool skip_heading(std::string_view line) {
    const std::vector<std::string> words = upper_case_words(line);
    if (words == header_) input_of_column_.clear();
    if (words == header_ || words == std::vector<std::string>{"SEP="}) return true;
    const auto is_input = [&](const std::string& word) { return input_named_.contains(word); };
    const auto inputs = std::count_if(words.begin(), words.end(), is_input);
    if (inputs > 1 && 2 * inputs > std::ssize(words)) {
      take_order(words);
      return true;
    }
    if (!is_title(words)) return false;
    if (vectors_.warnings.empty()) {
      vectors_.warnings.push_back(
          fmt::format("{}:{}: skipped as a title; start it with # to say so", file_.name(),
                      file_.line_number()));
    }
    return true;
  }

  // Inputs whose names differ only in case have no other order than the netlist's.
  void take_order(const std::vector<std::string>& words) {
    std::map<std::string, std::size_t> unnamed = input_named_;
    input_of_column_.clear();
    for (const std::string& word : words) {
      if (const auto input = unnamed.extract(word)) input_of_column_.push_back(input.mapped());
    }
    if (words.size() != vectors_.width || input_of_column_.size() != vectors_.width) {
      file_.fail("a header must name every input once, and nothing else");
    }
  }

  TextFile& file_;
  Vectors vectors_;
  std::vector<std::string> header_;
  std::map<std::string, std::size_t> input_named_;
  std::vector<std::size_t> input_of_column_;  // empty unless a header gave another order
};

}  // namespace

Vectors read_vectors(TextFile file, const std::vector<std::string>& input_names) {
  return VectorReader(file, input_names).read();
}

}  // namespace weft::models::circuit
