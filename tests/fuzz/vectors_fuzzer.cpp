#include <cstddef>
#include <cstdint>
#include <cstdlib>

#include <weft/types.hpp>

#include "circuit/vectors.hpp"

// Any bytes are whole vectors, or an InputError.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    const auto vectors = weft::models::circuit::read_vectors(
        weft::TextFile::from_bytes("fuzz", {data, data + size}), {"G0", "G1", "G2", "G3"});
    if (vectors.cycles() == 0 || vectors.bits.size() % 4 != 0) std::abort();
  } catch (const weft::InputError&) {
  }
  return 0;
}
