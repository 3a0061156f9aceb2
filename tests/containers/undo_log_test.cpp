// What saving a tracked container costs, and what it may be used with.
#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <queue>
#include <stack>

#include "containers/saved.hpp"

namespace weft::test {
namespace undo_log {

// Counts its copies.
struct Counted {
  static inline int copies = 0;
  int value = 0;

  Counted() = default;
  Counted(const Counted& other) : value(other.value) { ++copies; }
  Counted(Counted&&) = default;
  Counted& operator=(const Counted& other) { return *this = Counted(other); }
  Counted& operator=(Counted&&) = default;
  void fields(auto& visit) { visit("value", value); }
};

// The copies of elements that saving, `change` and restoring make.
template <class C, class Change>
int copies_for(C& container, Change change) {
  const std::string before = bytes_of(container);
  std::size_t account = 0;
  Counted::copies = 0;
  {
    const auto saved = save(container, account);
    change(container);
    container = *saved;
  }
  EXPECT_TRUE(bytes_of(container) == before);
  EXPECT_EQ(account, 0U);
  return Counted::copies;
}

template <class C>
void expect_one_change_to_cost_two_copies() {
  C container;
  if constexpr (detail::Sequence<C>) container.resize(1000);
  for (int i = 0; i < 1000; ++i) container[i].value = i;
  EXPECT_EQ(copies_for(container, [](C& all) { ++all.at(7).value, ++all.at(7).value; }), 2);
  EXPECT_EQ(copies_for(container, [](C& all) { all.erase(std::next(all.begin(), 500)); }), 2);
  EXPECT_EQ(copies_for(container, [](const C& all) { bytes_of(all); }), 0);
  EXPECT_EQ(copies_for(container, [](C& all) { C().swap(all); }), 0);
}

TEST(UndoLog, OneChangeCostsOneElement) {
  expect_one_change_to_cost_two_copies<Vector<Counted>>();
  expect_one_change_to_cost_two_copies<Deque<Counted>>();
  expect_one_change_to_cost_two_copies<Map<int, Counted>>();
  expect_one_change_to_cost_two_copies<HashMap<int, Counted>>();
}

TEST(UndoLog, ANestedChangeOrSwapCopiesNoNeighbour) {
  using Table = Vector<Vector<Counted>>;
  Table table(100, Vector<Counted>(100));
  EXPECT_EQ(copies_for(table, [](Table& rows) { rows[3][4].value = 1; }), 2);
  EXPECT_EQ(copies_for(table, [](Table& rows) { std::ranges::reverse(rows); }), 0);
}

TEST(UndoLog, NeverOutgrowsAFewCopies) {
  Vector<std::uint8_t> bytes(100'000);
  std::size_t account = 0;
  const auto saved = save(bytes, account);
  for (int round = 0; round < 5; ++round) {
    for (std::uint8_t& byte : bytes) ++byte;
  }
  EXPECT_GT(account, 100'000U);
  EXPECT_LT(account, 300'000U);
  bytes = *saved;
  EXPECT_EQ(bytes, Vector<std::uint8_t>(100'000));
  EXPECT_EQ(account, 0U);
}

TEST(UndoLog, CountsWhatOnlyTheSavesKeepUntilTheyAreFreed) {
  Vector<std::string> texts(10, std::string(1000, 'x'));
  std::size_t account = 0;
  auto first = save(texts, account);
  texts[0].clear();
  EXPECT_NEAR(account, 1100, 100);
  auto second = save(texts, account);
  first.reset();
  EXPECT_EQ(account, 0U);
  texts[0].assign(1000, 'y');
  texts = {};
  EXPECT_NEAR(account, 10'500, 500);
  second.reset();
  EXPECT_EQ(account, 0U);
}

TEST(UndoLog, ASaveLeavesReferencesValid) {
  Map<int, int> map{{1, 10}};
  std::size_t account = 0;
  const auto saved = save(map, account);
  const int& read = std::as_const(map).at(1);
  const auto end = map.end();
  for (int key = 0; key < 100; ++key) map.insert_or_assign(key, 11);
  EXPECT_EQ(read, 11);
  EXPECT_EQ(map.find(100), end);
}

// Copies by assignment, changes its copy, and assigns by copy and swap.
struct HandWritten {
  Vector<int> kept;
  Vector<int> sorted;

  HandWritten() = default;
  HandWritten(const HandWritten& other) : sorted(other.sorted) {
    kept = other.kept;
    std::ranges::sort(sorted);
  }
  HandWritten& operator=(HandWritten other) {
    kept.swap(other.kept);
    sorted.swap(other.sorted);
    return *this;
  }
};

TEST(UndoLog, ServesAHandWrittenCopyConstructor) {
  HandWritten state;
  state.kept = state.sorted = {2, 1};
  std::size_t account = 0;
  const auto saved = save(state, account);
  EXPECT_EQ(state.sorted, (Vector<int>{2, 1}));
  for (int twice = 0; twice < 2; ++twice) {
    state.kept[0] = state.sorted[0] = 9;
    state = *saved;
    EXPECT_EQ(state.kept, (Vector<int>{2, 1}));
    EXPECT_EQ(state.sorted, (Vector<int>{1, 2}));
  }
}

TEST(UndoLog, ServesTheStandardAdaptors) {
  std::tuple<std::queue<int, Deque<int>>, std::stack<int, Vector<int>>,
             std::priority_queue<int, Vector<int>, std::greater<>>>
      state;
  auto& [queue, stack, heap] = state;
  for (const int value : {5, 3, 8, 4}) queue.push(value), stack.push(value), heap.push(value);
  const std::string before = bytes_of(state);
  std::size_t account = 0;
  const auto saved = save(state, account);
  queue.pop(), stack.pop(), heap.pop();
  EXPECT_EQ(std::tuple(queue.front(), stack.top(), heap.top()), std::tuple(3, 8, 4));
  state = *saved;
  EXPECT_TRUE(bytes_of(state) == before);
}

TEST(TrackedContainers, HoldAnyElementOutsideAState) {
  Vector<std::unique_ptr<int>> pointers;
  pointers.push_back(std::make_unique<int>(1));
  pointers.emplace(pointers.begin());
  EXPECT_EQ(*pointers.back(), 1);
  Map<std::string_view, const char*, std::greater<>> names{{"a", "first"}, {"b", "second"}};
  EXPECT_STREQ(names.begin()->second, "second");
  EXPECT_THROW(names.at("c"), std::out_of_range);
}

TEST(TrackedContainers, TheIteratorsOfAnEmptyOneAgree) {
  Deque<int> empty;
  const auto end = empty.cend();
  EXPECT_TRUE(end == empty.begin());
  EXPECT_EQ(*empty.insert(end, 1), 1);
}

TEST(HashMap, ComparesWithoutRegardToOrder) {
  const HashMap<std::string, int> first{{"b", 1}, {"a", 2}, {"b", 3}};
  EXPECT_EQ(first.begin()->first, "b");
  EXPECT_EQ(first, (HashMap<std::string, int>{{"a", 2}, {"b", 1}}));
  EXPECT_NE(first, (HashMap<std::string, int>{{"a", 2}, {"b", 3}}));
}

// No write can go round the log through a pointer to all elements.
static_assert(std::is_same_v<decltype(Vector<int>().data()), const int*>);
static_assert(!std::is_convertible_v<Vector<int>&, std::span<int>>);
static_assert(std::is_convertible_v<Vector<int>&, std::span<const int>>);
static_assert(std::is_same_v<decltype(Vector{1, 2}), Vector<int>>);
static_assert(std::ranges::random_access_range<Deque<int>> &&
              std::ranges::bidirectional_range<Map<int, int>>);

}  // namespace undo_log
}  // namespace weft::test
