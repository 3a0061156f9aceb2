#pragma once

#include <string>

#include <weft/types.hpp>

namespace weft::test {

// The message of the `Error` that `call` throws, or "accepted" if it returns.
template <class Error = InputError, class Call>
std::string refusal_of(Call call) {
  try {
    call();
  } catch (const Error& error) {
    return error.what();
  }
  return "accepted";
}

}  // namespace weft::test
