#pragma once

#include <optional>
#include <string>

#include <weft/detail/value.hpp>

namespace weft::detail {

// A sentence that names the state's type, the field that costs a save most, its size and the
// tracked container to use for it. Nothing if no container that a save copies is worth changing.
std::optional<std::string> copying_advice(const Value& state);

}  // namespace weft::detail
