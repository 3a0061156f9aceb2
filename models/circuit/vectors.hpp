#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include <weft/text_file.hpp>

namespace weft::models::circuit {

// The value of each input in each clock cycle.
struct Vectors {
  std::size_t width = 0;
  std::vector<bool> bits;  // cycle after cycle
  std::vector<std::string> warnings;

  std::size_t cycles() const { return bits.size() / width; }
  bool at(std::size_t cycle, std::size_t input) const { return bits[cycle * width + input]; }
};

// Reads a line of 0s and 1s for each cycle, one for each of `input_names`. Throws InputError.
Vectors read_vectors(TextFile file, const std::vector<std::string>& input_names);

}  // namespace weft::models::circuit
