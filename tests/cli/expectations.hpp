#pragma once

#include <string>

#include <gtest/gtest.h>

#include "support/child.hpp"

namespace weft::cli_test {

using test::Finished;
using test::run_weft;

inline testing::AssertionResult holds(const std::string& text, const std::string& part) {
  if (text.find(part) != std::string::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "no \"" << part << "\" in:\n" << text;
}

// The program ended with `code`, and said `part` on standard error.
inline testing::AssertionResult exits(const Finished& run, int code, const std::string& part) {
  if (run.exit_code == code) return holds(run.err, part);
  return testing::AssertionFailure() << "exit code " << run.exit_code << ", with:\n" << run.err;
}

}  // namespace weft::cli_test
