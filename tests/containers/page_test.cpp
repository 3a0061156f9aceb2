// The manual's examples of tracked containers and of field lists.
#include <gtest/gtest.h>

#include <queue>

#include "containers/saved.hpp"
#include "support/paths.hpp"
#include "support/temp_folder.hpp"

namespace weft::test {
namespace containers_page {

// clang-format off
struct Bank : weft::StateOf<Bank> {
  weft::Map<int, long> balances;              // was std::map<int, long>
  std::queue<int, weft::Deque<int>> tellers;  // was std::queue<int>

  void fields(auto& visit) {
    visit("balances", balances);
    visit("tellers", tellers);
  }
};

long total(Bank& bank) {
  long sum = 0;
  for (const auto& [account, balance] : std::as_const(bank.balances)) sum += balance;
  return sum;
}
// clang-format on

TEST(ContainersPage, ReadingThroughAsConstLogsNothing) {
  Bank bank;
  bank.balances = {{1, 10}, {2, 20}};
  std::size_t account = 0;
  const auto saved = save(bank, account);
  EXPECT_EQ(total(bank), 30);
  EXPECT_EQ(account + bank.weft_save_bytes(), 0U);
}

// Returns how many examples the page has.
int expect_examples_in(const std::string& test, const std::string& page) {
  const std::string source = read_file(source_path(test));
  int examples = 0;
  for (auto at = page.find("```cpp\n"); at != std::string::npos; at = page.find("```cpp\n", at)) {
    at += 7;
    const std::string example = page.substr(at, page.find("```", at) - at);
    EXPECT_NE(source.find(example), std::string::npos) << example;
    ++examples;
  }
  return examples;
}

TEST(ContainersPage, ItsExamplesAreTheOnesThatTheTestsCompile) {
  EXPECT_EQ(expect_examples_in("tests/containers/page_test.cpp",
                               read_file(source_path("docs/containers.md"))),
            2);
  std::string fields = read_file(source_path("docs/writing-a-model.md"));
  fields = fields.substr(fields.find("## Fields"));
  fields.resize(fields.find("## Which container"));
  EXPECT_EQ(expect_examples_in("tests/modelling/fields_test.cpp", fields), 2);
}

}  // namespace containers_page
}  // namespace weft::test
