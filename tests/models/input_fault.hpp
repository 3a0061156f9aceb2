#pragma once

#include <gtest/gtest.h>

#include <string_view>

#include <weft/types.hpp>

namespace weft::test {

// Succeeds if `read` throws an InputError whose message contains `message`.
template <class Read>
testing::AssertionResult is_refused(Read read, std::string_view message) {
  try {
    read();
  } catch (const InputError& error) {
    if (std::string_view(error.what()).find(message) != std::string_view::npos) {
      return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << "expected: " << message << "\ngot: " << error.what();
  }
  return testing::AssertionFailure() << "accepted, but expected: " << message;
}

}  // namespace weft::test
