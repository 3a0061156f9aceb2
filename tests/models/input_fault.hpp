#pragma once

#include <gtest/gtest.h>

#include <string>
#include <string_view>

#include "support/refusal.hpp"

namespace weft::test {

// Succeeds if `read` throws an InputError whose message contains `message`.
template <class Read>
testing::AssertionResult is_refused(Read read, std::string_view message) {
  const std::string refusal = refusal_of(read);
  if (refusal.find(message) != std::string::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "expected: " << message << "\ngot: " << refusal;
}

}  // namespace weft::test
