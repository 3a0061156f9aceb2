#include "base/encoding.hpp"

#include <algorithm>
#include <array>
#include <iterator>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <boost/endian/conversion.hpp>
#include <boost/locale/utf.hpp>

namespace weft::detail {
namespace {

namespace utf = boost::locale::utf;

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

// UTF-16 or UTF-32.
struct WideEncoding {
  std::size_t width;
  bool big_endian;
};

void unify_line_ends(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  for (std::size_t i = kept; i < text.size(); ++i) {
    if (text[i] != '\r') {
      text[kept++] = text[i];
    } else if (text[i + 1] != '\n') {
      text[kept++] = '\n';
    }
  }
  text.resize(kept);
}

[[noreturn]] void fault_after(std::string text_before, std::string reason) {
  unify_line_ends(text_before);
  const auto ends = std::count(text_before.begin(), text_before.end(), '\n');
  throw EncodingFault{static_cast<std::size_t>(ends) + 1, std::move(reason)};
}

void append_utf8(std::string& text, char32_t code) {
  utf::utf_traits<char>::encode(code, std::back_inserter(text));
}

// The offset of the first byte that is not part of well-formed UTF-8, or npos.
std::size_t find_invalid_utf8(std::string_view bytes) {
  for (auto next = bytes.begin(); next != bytes.end();) {
    const auto offset = static_cast<std::size_t>(next - bytes.begin());
    if (!utf::is_valid_codepoint(utf::utf_traits<char>::decode(next, bytes.end()))) return offset;
  }
  return std::string_view::npos;
}

std::optional<WideEncoding> detect_wide(std::string_view bytes) {
  if (bytes.starts_with(std::string_view("\xFF\xFE\0\0", 4))) return WideEncoding{4, false};
  if (bytes.starts_with(std::string_view("\0\0\xFE\xFF", 4))) return WideEncoding{4, true};
  if (bytes.starts_with("\xFF\xFE")) return WideEncoding{2, false};
  if (bytes.starts_with("\xFE\xFF")) return WideEncoding{2, true};

  // Unmarked UTF-16 shows in its ASCII characters, whose zero bytes all fall on one side.
  const std::string_view sample = bytes.substr(0, 4096);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < sample.size(); ++i) zeros[i % 2] += sample[i] == '\0' ? 1 : 0;
  const auto [fewer, more] = std::minmax(zeros[0], zeros[1]);
  if (more * 8 > sample.size() && more > fewer * 8) return WideEncoding{2, zeros[0] > zeros[1]};
  return std::nullopt;
}

// `Unit` is char16_t or char32_t.
template <class Unit>
std::string from_wide(std::string_view bytes, bool big_endian) {
  std::vector<Unit> units(bytes.size() / sizeof(Unit));
  std::copy_n(bytes.data(), units.size() * sizeof(Unit), reinterpret_cast<char*>(units.data()));
  for (Unit& unit : units) {
    unit = big_endian ? boost::endian::big_to_native(unit) : boost::endian::little_to_native(unit);
  }
  constexpr std::size_t bits = 8 * sizeof(Unit);
  std::string text;
  text.reserve(units.size());
  for (auto next = units.begin(); next != units.end();) {
    const utf::code_point code = utf::utf_traits<Unit>::decode(next, units.end());
    if (!utf::is_valid_codepoint(code)) fault_after(text, fmt::format("is not valid UTF-{}", bits));
    append_utf8(text, code);
  }
  if (bytes.size() % sizeof(Unit) != 0) {
    fault_after(text, fmt::format("ends in the middle of a UTF-{} character", bits));
  }
  return text;
}

std::string from_windows_1252(std::string_view bytes) {
  // Bytes 0x80 to 0x9F; the others are their own code points.
  constexpr std::u16string_view upper =
      u"\u20AC\x81\u201A\u0192\u201E\u2026\u2020\u2021\u02C6\u2030\u0160\u2039\u0152\x8D\u017D\x8F"
      u"\x90\u2018\u2019\u201C\u201D\u2022\u2013\u2014\u02DC\u2122\u0161\u203A\u0153\x9D\u017E"
      u"\u0178";
  std::string text;
  text.reserve(bytes.size());
  for (const char each : bytes) {
    const auto byte = static_cast<unsigned char>(each);
    append_utf8(text, byte >= 0x80 && byte < 0xA0 ? upper[byte - 0x80] : byte);
  }
  return text;
}

// A workbook of Excel or LibreOffice is a zip file too, but unpacking it would not help.
void refuse_workbook(std::string_view bytes) {
  const std::string_view start = bytes.substr(0, std::size_t{1} << 16);
  const auto has = [&](std::string_view name) {
    return start.find(name) != std::string_view::npos;
  };
  const bool zipped =
      start.starts_with("PK\x03\x04") && (has("xl/workbook") || has("xl/worksheets") ||
                                          has("xl/_rels") || has("opendocument.spreadsheet"));
  if (zipped || start.starts_with("\xD0\xCF\x11\xE0")) {
    throw EncodingFault{0, "is a spreadsheet (.xlsx, .xls or .ods), not text; save it as CSV"};
  }
}

void refuse_archive(std::string_view bytes) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 5> signatures = {{
      {"\x1F\x8B", "gzip"},
      {"PK\x03\x04", "zip"},
      {"BZh91AY", "bzip2"},
      {"\xFD\x37zXZ", "xz"},
      {"\x28\xB5\x2F\xFD", "zstd"},
  }};
  for (const auto& [signature, format] : signatures) {
    if (!bytes.starts_with(signature)) continue;
    throw EncodingFault{0, fmt::format("is a {} file, not text; unpack it first", format)};
  }
}

void refuse_control_characters(const std::string& text) {
  const auto found = std::find_if(text.begin(), text.end(), [](unsigned char byte) {
    return byte < '\t' || (byte > '\r' && byte < ' ' && byte != '\x1B');
  });
  if (found == text.end()) return;
  fault_after({text.begin(), found},
              fmt::format("is not a text file: it holds the byte 0x{:02X}", int{*found}));
}

}  // namespace

std::string decode_text(std::string bytes) {
  refuse_workbook(bytes);
  refuse_archive(bytes);
  if (const auto wide = detect_wide(bytes)) {
    bytes = wide->width == 2 ? from_wide<char16_t>(bytes, wide->big_endian)
                             : from_wide<char32_t>(bytes, wide->big_endian);
  } else if (const std::size_t bad = find_invalid_utf8(bytes); bad != std::string::npos) {
    if (bytes.starts_with(utf8_mark)) {
      fault_after(bytes.substr(0, bad), "is marked as UTF-8, but is not valid UTF-8");
    }
    bytes = from_windows_1252(bytes);
  }
  // An editor that takes the byte-order mark for text adds a second mark when it saves.
  std::size_t start = 0;
  while (std::string_view(bytes).substr(start).starts_with(utf8_mark)) start += utf8_mark.size();
  bytes.erase(0, start);
  if (bytes.ends_with('\x1A')) bytes.pop_back();  // DOS's end of file
  unify_line_ends(bytes);
  refuse_control_characters(bytes);
  return bytes;
}

bool is_valid_utf8(std::string_view bytes) {
  return find_invalid_utf8(bytes) == std::string_view::npos;
}

std::string valid_utf8(std::string_view bytes) {
  std::string text;
  for (auto at = find_invalid_utf8(bytes); at != bytes.npos; at = find_invalid_utf8(bytes)) {
    text.append(bytes.substr(0, at)).append(replacement_character);
    bytes.remove_prefix(at + 1);
  }
  return text.append(bytes);
}

}  // namespace weft::detail
