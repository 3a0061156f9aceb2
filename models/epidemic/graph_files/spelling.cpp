#include "epidemic/graph_files/spelling.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace weft::models::epidemic {
namespace {

char lower_ascii(int c) { return static_cast<char>(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c); }

// Appends letter U+00C0 + `index` in lower case, and with its accent as a separate character.
void append_latin(std::string& text, unsigned index) {
  constexpr std::string_view letters = "aaaaaa.ceeeeiiii.nooooo..uuuuy..";
  constexpr std::string_view accents =
      "\x80\x81\x82\x83\x88\x8A.\xA7\x80\x81\x82\x88\x80\x81\x82\x88"
      ".\x83\x80\x81\x82\x83\x88..\x80\x81\x82\x88\x81..";
  const unsigned at = index % 32;
  if (letters[at] != '.') {
    text += {letters[at], '\xCC', accents[at]};
  } else {
    const bool has_case = at != 23 && at != 31;
    text += {'\xC3', static_cast<char>(0x80 + (has_case ? at + 32 : index))};
  }
}

// As R, NumPy and pandas write ids. `rest` is what follows the first digits.
std::optional<std::uint64_t> whole_float(std::string_view text, std::string_view rest) {
  // 1.000 may mean a thousand, 1e3 may be a name in hex, and 1.23E+11 has lost its last digits.
  const bool has_exponent = rest.find('+') != std::string_view::npos;
  if (!has_exponent && (!rest.starts_with('.') || rest.size() == 4)) return std::nullopt;
  double value = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || stop != text.data() + text.size()) return std::nullopt;
  if (value >= (has_exponent ? 1e11 : 1e15)) return std::nullopt;
  const auto whole = static_cast<std::uint64_t>(value);
  return static_cast<double>(whole) == value ? std::optional(whole) : std::nullopt;
}

// A character that looks like an ASCII one, or like nothing.
struct LookAlike {
  std::size_t size = 0;  // in bytes; 0 if the text starts with no such character
  char plain = 0;        // 0 if it is invisible
};

LookAlike look_alike_at(std::string_view text) {
  if (text.starts_with(' ') || text.starts_with('\t')) return {1, ' '};
  if ((text.front() & 0x80) == 0) return {};
  if (text.starts_with("\u00A0")) return {2, ' '};
  if (text.starts_with("\u00AD")) return {2};
  const std::string_view c = text.substr(0, 3);
  if ((c >= "\u2000" && c <= "\u200A") || c == "\u202F" || c == "\u3000") return {3, ' '};
  if (c == "\u200B" || c == "\u200E" || c == "\u200F" || c == "\u2060" || c == "\uFEFF") return {3};
  if (c == "\u2018" || c == "\u2019") return {3, '\''};
  return {};
}

}  // namespace

std::optional<std::uint64_t> whole_number(std::string_view text) {
  std::uint64_t value = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  const std::string_view rest = text.substr(stop - text.data());
  if (error != std::errc()) return std::nullopt;
  return rest.empty() ? value : whole_float(text, rest);
}

std::optional<double> real_number(std::string_view text) {
  constexpr std::size_t longest = 64;
  if (text.size() > longest) return std::nullopt;
  std::string digits(text);
  std::replace(digits.begin(), digits.end(), ',', '.');
  double value = 0;
  const auto [stop, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  const bool is_whole_text = error == std::errc() && stop == digits.data() + digits.size();
  return is_whole_text && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

bool is_figure(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789+-.,:/ ") == std::string_view::npos;
}

std::string canonical(std::string_view id) {
  std::string text;
  const auto byte = [&](std::size_t i) { return i < id.size() ? id[i] & 0xFF : 0; };
  for (std::size_t i = 0; i < id.size(); ++i) {
    const int wide = (byte(i + 1) - 0xBC) * 64 + byte(i + 2) - 0x80 + ' ';  // from U+FF00
    if (const auto [size, plain] = look_alike_at(id.substr(i)); size > 0) {
      const bool is_spare = plain == ' ' && (text.empty() || text.back() == ' ');
      if (plain != 0 && !is_spare) text += plain;
      i += size - 1;
    } else if (byte(i) == 0xC3) {
      append_latin(text, byte(++i) & 0x3F);
    } else if (byte(i) == 0xEF && wide > ' ' && wide <= '~') {
      text += lower_ascii(wide);
      i += 2;
    } else {
      text += lower_ascii(byte(i));
    }
  }
  if (text.ends_with(' ')) text.pop_back();
  if (text.size() > 1 && text.back() == '.') text.pop_back();
  const std::optional<std::uint64_t> number = whole_number(text);
  return number ? std::to_string(*number) : text;
}

}  // namespace weft::models::epidemic
