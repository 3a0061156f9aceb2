#include "checkpoint/text_position.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "checkpoint/crc.hpp"

namespace weft::detail {

void TextPosition::pass(std::string_view text) {
  bytes += text.size();
  crc = extend_crc(crc, std::as_bytes(std::span(text)));
}

TextPosition position_in_file(const std::string& path, std::uint64_t most) {
  TextPosition position;
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error)) return position;
  std::string buffer(std::size_t{1} << 16, '\0');
  for (std::ifstream file(path, std::ios::binary); file && position.bytes < most;) {
    const std::uint64_t count = std::min<std::uint64_t>(buffer.size(), most - position.bytes);
    file.read(buffer.data(), static_cast<std::streamsize>(count));
    position.pass({buffer.data(), static_cast<std::size_t>(file.gcount())});
  }
  return position;
}

}  // namespace weft::detail
