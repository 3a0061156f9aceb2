#include "base/encoding.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <string_view>
#include <utility>

#include <fmt/format.h>

namespace weft::detail {
namespace {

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
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  const int tail = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>((0xFF80U >> tail) | (code >> (6 * tail)));
  for (int i = tail - 1; i >= 0; --i) text += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F));
}

bool is_scalar_value(char32_t code) { return code < 0xD800 || (code > 0xDFFF && code <= 0x10FFFF); }

// The offset of the first byte that is not part of well-formed UTF-8, or npos.
std::size_t find_invalid_utf8(std::string_view bytes) {
  constexpr std::array<char32_t, 4> least = {0, 0x80, 0x800, 0x10000};
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    const auto lead = static_cast<unsigned char>(bytes[i]);
    if (lead < 0x80) continue;
    const std::size_t tail = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
    if (lead < 0xC0 || lead > 0xF4 || i + tail >= bytes.size()) return i;
    char32_t code = lead & (0x3FU >> tail);
    for (const char byte : bytes.substr(i + 1, tail)) {
      if ((byte & 0xC0) != 0x80) return i;
      code = code << 6 | (byte & 0x3F);
    }
    if (code < least[tail] || !is_scalar_value(code)) return i;
    i += tail;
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

std::string from_wide(std::string_view bytes, WideEncoding encoding) {
  const std::size_t width = encoding.width;
  const auto unit = [&](std::size_t at) {
    char32_t value = 0;
    for (std::size_t i = 0; i < width; ++i) {
      const std::size_t byte = encoding.big_endian ? i : width - 1 - i;
      value = value << 8 | static_cast<unsigned char>(bytes[at + byte]);
    }
    return value;
  };
  std::string text;
  text.reserve(bytes.size() / width);
  for (std::size_t at = 0; at < bytes.size(); at += width) {
    if (at + width > bytes.size()) {
      fault_after(text, fmt::format("ends in the middle of a UTF-{} character", width * 8));
    }
    char32_t code = unit(at);
    if (width == 2 && code >> 10 == 0x36 && at + 4 <= bytes.size() && unit(at + 2) >> 10 == 0x37) {
      at += 2;
      code = 0x10000 + ((code & 0x3FF) << 10 | (unit(at) & 0x3FF));
    }
    if (!is_scalar_value(code)) fault_after(text, fmt::format("is not valid UTF-{}", width * 8));
    append_utf8(text, code);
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
  refuse_archive(bytes);
  if (const auto wide = detect_wide(bytes)) {
    bytes = from_wide(bytes, *wide);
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

}  // namespace weft::detail
