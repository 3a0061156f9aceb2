#include "circuit/other_formats.hpp"

#include <algorithm>
#include <string>

#include <fmt/format.h>

#include "circuit/statement.hpp"

namespace weft::models::circuit {
namespace {

struct OtherFormat {
  std::string_view name;
  std::string_view line_start;  // in upper case
  std::string_view also;        // text that the file must have too, since a title can start anyhow
  std::string_view advice;
};

constexpr std::string_view by_yosys =
    "convert it with Yosys and ABC: yosys -p 'read_verilog FILE; synth -flatten -auto-top; "
    "dffunmap; write_blif x.blif' && yosys-abc -c 'read_blif x.blif; strash; write_bench x.bench'";
constexpr std::string_view from_blif =
    "convert it with ABC: berkeley-abc -c 'read_blif FILE; strash; write_bench x.bench'";
constexpr std::string_view from_pla =
    "convert it with ABC: berkeley-abc -c 'read_pla FILE; strash; write_bench x.bench'";
constexpr std::string_view through_blif =
    "save it as BLIF, and convert that with ABC: berkeley-abc -c 'read_blif FILE; strash; "
    "write_bench x.bench'";

constexpr OtherFormat other_formats[] = {
    {"a Verilog", "MODULE ", "endmodule", by_yosys},
    {"a BLIF", ".MODEL ", "", from_blif},
    {"a BLIF", ".INPUTS ", "", from_blif},
    {"a PLA", ".I ", ".o ", from_pla},
    {"an AIGER", "AAG ", "", through_blif},
    {"an EDIF", "(EDIF", "", through_blif},
    {"a VHDL", "ENTITY ", " is", through_blif},
    {"an ISCAS-85 .isc", "*", " inpt ", "use the .bench file of the same circuit"},
};

}  // namespace

void refuse_other_formats(const TextFile& file) {
  const std::string_view text = file.text();
  constexpr int max_lines = 1000;  // more than any notice at the top of a file
  std::size_t at = 0;
  for (int lines = 0; lines < max_lines; ++lines, at = text.find('\n', at)) {
    at = text.find_first_not_of(" \t\n", at);
    if (at == std::string_view::npos) return;
    const std::string_view line = text.substr(at, text.find('\n', at) - at);
    const std::string start = upper_case(line.substr(0, 16));
    // A port or a gate shows that it is a .bench file.
    Statement statement;
    if (statement.parse(line) == nullptr &&
        (!statement.target.empty() || start.starts_with("INPUT") || start.starts_with("OUTPUT"))) {
      return;
    }
    for (const OtherFormat& format : other_formats) {
      if (!start.starts_with(format.line_start)) continue;
      if (text.find(format.also) == std::string_view::npos) break;
      file.fail(0,
                fmt::format("is {} file, and only .bench is read; {}", format.name, format.advice));
    }
  }
}

}  // namespace weft::models::circuit
