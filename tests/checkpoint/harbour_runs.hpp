// For a test program that is also a model's program: `test_NAME run CONFIG` runs the model.
#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include <weft/cli.hpp>

#include "support/child.hpp"

namespace weft::test {

using Words = std::vector<std::string>;

template <class M>
int run_tests_or_model(int argc, char** argv) {
  if (argc > 1 && argv[1][0] != '-') return run_cli<M>("harbour", argc, argv);
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}

inline Words operator+(Words words, const Words& more) {
  words.insert(words.end(), more.begin(), more.end());
  return words;
}

// `run harbour.json --json`, with `words`: flags as they are, and KEY=VALUE behind --set.
inline Words run_arguments(const Words& words) {
  Words arguments = {"run", "harbour.json", "--json"};
  for (const std::string& word : words) {
    if (word.find('=') != std::string::npos) arguments.emplace_back("--set");
    arguments.push_back(word);
  }
  return arguments;
}

// The part of a result that no engine, layout or checkpoint may change.
inline std::string answer_of(const Finished& finished) {
  const Json::Value result = finished.json();
  Json::Value answer;
  for (const char* key : {"stop_reason", "final_time", "digest", "results"})
    answer[key] = result[key];
  answer["events_committed"] = result["statistics"]["events_committed"];
  return answer.toStyledString();
}

// Every parallel engine, and both GVT algorithms.
inline std::vector<Words> parallel_engines() {
  return {{"engine=time-warp", "time_warp.gvt=mattern"},
          {"engine=time-warp", "time_warp.gvt=pgvt"},
          {"engine=null-message"},
          {"engine=deadlock-recovery"},
          {"engine=conditional-event"}};
}

}  // namespace weft::test
