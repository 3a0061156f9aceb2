#include <cstddef>
#include <cstdint>

#include "epidemic/edge_list.hpp"

// Under any options, any bytes are a graph or an InputError.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace weft::models::epidemic;
  const TableOptions choices[] = {
      {}, {"2", "3", false, true}, {"a", "b", std::nullopt, false}, {"", "", true, false}};
  for (const TableOptions& options : choices) {
    try {
      read_edge_list(weft::TextFile::from_bytes("fuzz", {data, data + size}), options);
    } catch (const weft::InputError&) {
    }
  }
  return 0;
}
