#pragma once

#include <fmt/format.h>

#include <weft/detail/value.hpp>
#include <weft/types.hpp>

namespace weft::detail {

// For the use of a type whose name another type has too.
[[noreturn]] inline void refuse_clash(const Type& type) {
  throw RunError(fmt::format(
      "two types in this program are named {}; put each in a named namespace, or give one a "
      "`static constexpr std::string_view type_name`",
      type.name));
}

}  // namespace weft::detail
