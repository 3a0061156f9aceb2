#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace weft::detail {

// How far a run's printed lines have got: the length and the CRC-32 of all of them, line ends
// included.
struct TextPosition {
  std::uint64_t bytes = 0;
  std::uint32_t crc = 0;

  // Moves the position past `text`.
  void pass(std::string_view text);
  friend bool operator==(const TextPosition&, const TextPosition&) = default;

  void fields(auto& visit) {
    visit("bytes", bytes);
    visit("crc", crc);
  }
};

// The position at the end of a file, or after `most` bytes of it. A file that cannot be read, or is
// not a regular one, counts as empty.
TextPosition position_in_file(const std::string& path, std::uint64_t most = UINT64_MAX);

}  // namespace weft::detail
