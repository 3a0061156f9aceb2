// The config format that WARPED had before it took up JSON:
//
//   Simulation : TimeWarp   # a comment
//   TimeWarp { StateManager { Period : 10 } }
#pragma once

#include <string>
#include <string_view>

#include <weft/text_file.hpp>

namespace weft::detail {

// Whether the first thing in `text`, after comments, is a bare name and then `:` or `{`.
bool is_classic_config(std::string_view text);

// The same settings as JSON, each on the line that it had. Throws InputError with the line.
std::string classic_config_as_json(const TextFile& file);

}  // namespace weft::detail
