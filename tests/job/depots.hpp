// A model with every kind of output, and the means to run it in every way.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <gtest/gtest.h>
#include <weft/weft.hpp>

#include "support/refusal.hpp"
#include "support/temp_folder.hpp"

namespace weft::test {

struct Crate : EventOf<Crate> {
  int hops = 0;
  std::string label;

  void fields(auto& visit) {
    visit("hops", hops);
    visit("label", label);
  }
};

// Eight depots pass crates around at random, until the time `last`. Each records a row in "hops"
// for each crate, and one in "totals" at the end. The result "late" exists only after time 5.
class Depots final : public Model {
 public:
  void build(Builder& builder, Parameters& parameters) override;
  void summarize(Results& results) const override;
};

// One object that calls `on_tick` at the times 1, 2 and 3.
class Ticks final : public Model {
 public:
  explicit Ticks(std::function<void(Context&)> on_tick) : on_tick_(std::move(on_tick)) {}
  void build(Builder& builder, Parameters& parameters) override;

 private:
  std::function<void(Context&)> on_tick_;
};

using Overrides = std::map<std::string, std::string>;

std::vector<std::string> lines_in(const std::string& text);
testing::AssertionResult has_part(const std::string& text, const std::string& part);

// Runs whose config, c.json, names a series, tables and an event log in one folder.
class DepotRuns {
 public:
  DepotRuns();

  Simulation simulation(const Overrides& overrides = {}) const;
  RunResult run(const Overrides& overrides = {}) const {
    return simulation(overrides).run<Depots>();
  }
  // On the seeded scheduler. Returns the number of rollbacks.
  double run_seeded(const Overrides& overrides, std::uint64_t seed) const;
  // Returns the leader's error, or nothing.
  std::string run_on_ranks(int ranks, const Overrides& overrides, bool resumes = false) const;

  // The bytes of the series, the event log and each table.
  std::string files() const;

  const TempFolder folder;
};

}  // namespace weft::test
