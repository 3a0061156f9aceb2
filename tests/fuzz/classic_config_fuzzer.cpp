#include <cstddef>
#include <cstdint>

#include <weft/types.hpp>

#include "cli/classic_config.hpp"
#include "config/document.hpp"

// Any bytes are a config in WARPED's classic format that reads as a document, or an InputError.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace weft::detail;
  try {
    const auto file = weft::TextFile::from_bytes("fuzz", {data, data + size});
    if (is_classic_config(file.text())) Document::from_text("fuzz", classic_config_as_json(file));
  } catch (const weft::InputError&) {
  }
  return 0;
}
