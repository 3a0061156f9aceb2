// Any bytes are refused, or give LF-only text that reads back unchanged.
#include <cstdint>
#include <cstdlib>
#include <string>

#include <weft/text_file.hpp>
#include <weft/types.hpp>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::string text = "\n";  // keeps the second reading from seeing a signature
  try {
    auto file = weft::TextFile::from_bytes("fuzz", std::string(data, data + size));
    for (std::string_view line; file.next_line(line);) text.append(line).push_back('\n');
  } catch (const weft::InputError&) {
    return 0;
  }
  if (weft::TextFile::from_bytes("again", text).text() != text) std::abort();
  return 0;
}
