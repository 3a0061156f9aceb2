#pragma once

#include <string>

#include "cli/expectations.hpp"
#include "support/paths.hpp"

namespace weft::cli_test {

// Runs the Trouble model from a shell. One thread steps each partition in turn with no window, so
// the rooms surely run ahead.
class TroubleRuns : public testing::Test {
 protected:
  TroubleRuns() {
    folder_.write("c.json", R"({"model": {"name": "trouble"}, "end_time": 100, "threads": 1,
      "partitions": 2, "partitioner": "block",
      "time_warp": {"window": "unbounded", "state_period": 1}})");
  }

  // In `command`, "$0" is the program, and `RUN KEY=VALUE...` replaces the shell with a run of
  // c.json.
  test::Child start(const std::string& command) const {
    const std::string run = R"(RUN() {
      for word; do shift; [[ $word == *=* ]] && set -- "$@" --set; set -- "$@" "$word"; done
      exec "$0" run "${CONFIG:-c.json}" "$@"
    }; )";
    return test::Child(
        {"bash", "-o", "pipefail", "-c", run + command, test::build_path("bin/test_supervision")},
        folder_.path());
  }
  Finished shell(const std::string& command) const { return start(command).wait(); }

  // The lines and the digest in a run's standard output, without the rest of the summary.
  static std::string answer(const Finished& run) {
    const std::size_t digest = run.out.find("  digest");
    if (digest == std::string::npos) return "no answer: " + run.err;
    return run.out.substr(0, run.out.find("trouble reached")) + run.out.substr(digest);
  }
  // The run ended well, with the answer of a sequential one with these settings.
  testing::AssertionResult is_sequential(const Finished& run, const std::string& settings) const {
    const Finished sequential = shell("RUN engine=sequential " + settings);
    if (run.exit_code == 0 && answer(run) == answer(sequential)) return testing::AssertionSuccess();
    return testing::AssertionFailure()
           << "exit code " << run.exit_code << ", and " << answer(run).size() << " bytes for "
           << answer(sequential).size() << ", with:\n"
           << run.err;
  }

  const test::TempFolder folder_;
};

inline int occurrences(const std::string& text, const std::string& part) {
  int count = 0;
  for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

}  // namespace weft::cli_test
