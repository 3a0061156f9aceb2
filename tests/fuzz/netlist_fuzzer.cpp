#include <cstddef>
#include <cstdint>
#include <string>

#include "circuit/wiring.hpp"

// Any bytes are a netlist that can be wired, or an InputError.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace weft::models::circuit;
  try {
    const Wiring wiring(read_netlist(weft::TextFile::from_bytes("fuzz", {data, data + size})));
  } catch (const weft::InputError&) {
  }
  return 0;
}
