// Small networks, written as a table, for directed tests of the conservative engines.
#pragma once

#include <gtest/gtest.h>

#include <optional>
#include <string>
#include <vector>

#include "support/kernel_run.hpp"

namespace weft::test {

// An object that passes each token on to all of `to`, until the token has made its hops.
struct Relay {
  std::vector<ObjectId> to = {};
  Time delay = 1;
  Time declared = 1;             // as the lookahead of its arcs
  Time own_lookahead = 0;        // given through earliest_output
  std::optional<Time> starts{};  // when it has a token of its own
  int hops = 1;                  // of that token
  int ticks = 1;                 // it has that many, one unit of time apart
  bool prints = true;
  Time fails_at = never;
};

struct RelayNetwork {
  std::vector<Relay> relays;

  void operator()(Builder& builder) const;
  // With the audit on, and a partition for each object.
  detail::Settings settings(const std::string& engine) const;
};

// Runs on the seeded scheduler, and fails the test unless the answer is the sequential one.
KernelRun run_checked(const RelayNetwork& network, const detail::Settings& settings,
                      std::uint64_t seed = 1);

inline const auto conservative_engines =
    testing::Values("null-message", "deadlock-recovery", "conditional-event");
std::string name_of_engine(const testing::TestParamInfo<std::string>& info);

}  // namespace weft::test
