// Runs a model on every engine and layout, and requires one answer.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include <weft/simulation.hpp>

namespace weft::test {

using Lines = std::vector<std::string>;

// A config of the checkout, by its path under config/ without the extension.
Simulation bundled_config(const std::string& name);

// Runs the bundled model that the config names on the sequential engine.
RunResult run_sequential(Simulation simulation, std::string_view model);

// The sequential result, then one for each entry of the list of engine settings. Fails the test if
// a digest, a result or a line differs. `config` is called once for each run.
std::vector<RunResult> run_on_every_engine(const std::function<Simulation()>& config,
                                           std::string_view model);

// Above 0 if some run of a list did roll back.
double total_rollbacks(const std::vector<RunResult>& results);

// Fails the test unless the config is refused at its line 2, with `cause` in the message.
void expect_refusal(const std::string& config, std::string_view model, const std::string& cause);

}  // namespace weft::test
