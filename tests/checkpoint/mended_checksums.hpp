#pragma once

#include <cstring>
#include <string>

#include "checkpoint/text_position.hpp"

namespace weft::test {

// A checkpoint with its checksums made right again, so that damage gets past them to the records.
inline std::string with_mended_checksums(std::string file) {
  detail::TextPosition checked;
  std::size_t at = 12;
  const auto mend = [&](std::uint64_t size) {
    if (size > file.size() || at + size + sizeof checked.crc > file.size()) return false;
    checked.pass({&file[at], size});
    std::memcpy(&file[at + size], &checked.crc, sizeof checked.crc);
    at += size + sizeof checked.crc;
    return true;
  };
  for (std::uint64_t size = 0; mend(sizeof size);) {
    std::memcpy(&size, &file[at - sizeof size - sizeof checked.crc], sizeof size);
    if (size == 0 || !mend(size)) break;
  }
  return file;
}

}  // namespace weft::test
