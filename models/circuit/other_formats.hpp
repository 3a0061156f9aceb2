#pragma once

#include <weft/text_file.hpp>

namespace weft::models::circuit {

// If the file is a netlist in Verilog, BLIF or another format that is not .bench, throws an
// InputError that names the format and says how to convert it.
void refuse_other_formats(const TextFile& file);

}  // namespace weft::models::circuit
