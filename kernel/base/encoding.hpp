#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace weft::detail {

// Why bytes are not text. `line` counts from 1, and is 0 if the fault is the whole file's.
struct EncodingFault {
  std::size_t line;
  std::string reason;
};

// Turns a file's bytes into UTF-8 with LF line ends and no byte-order mark, in linear time. Bytes
// that have no byte-order mark and are neither UTF-16 nor valid UTF-8 are taken as Windows-1252.
// Throws EncodingFault.
std::string decode_text(std::string bytes);

inline constexpr std::string_view replacement_character = "\xEF\xBF\xBD";

bool is_valid_utf8(std::string_view bytes);
// `bytes`, with the replacement character for each one that is not part of well-formed UTF-8.
std::string valid_utf8(std::string_view bytes);

}  // namespace weft::detail
