#include <array>
#include <bitset>
#include <chrono>
#include <cmath>
#include <complex>
#include <deque>
#include <list>
#include <map>
#include <optional>
#include <queue>
#include <random>
#include <set>
#include <stack>
#include <string>
#include <tuple>
#include <variant>
#include <vector>

#include <gtest/gtest.h>

#include <weft/event.hpp>
#include <weft/hash_map.hpp>
#include <weft/random.hpp>
#include <weft/state.hpp>
#include <weft/statistics.hpp>
#include <weft/vector.hpp>

// Types that a model cannot change.
namespace library {

struct Point {
  int x = 0;
  std::string label;
  bool operator==(const Point&) const = default;
};

class Money {
 public:
  explicit Money(long cents = 0) : cents_(cents) {}
  long cents() const { return cents_; }
  bool operator==(const Money&) const = default;

 private:
  long cents_;
};

}  // namespace library

template <>
struct weft::FieldsOf<library::Point> {
  static void fields(auto& visit, library::Point& point) {
    visit("x", point.x);
    visit("label", point.label);
  }
};

template <>
struct weft::FieldsOf<library::Money> {
  static long to_field(const library::Money& money) { return money.cents(); }
  static library::Money from_field(long cents) { return library::Money(cents); }
};

namespace weft::fields_test {

template <class T>
struct Box : EventOf<Box<T>> {
  T value{};

  Box() = default;
  explicit Box(T held) : value(std::move(held)) {}
  void fields(auto& visit) { visit("value", value); }
};

// `a` and `b` differ. Each must overwrite the other through the wire, and no prefix may be read.
void check_values(const Event& a, const Event& b, Event& scratch) {
  SCOPED_TRACE(a.weft_type().name);
  EXPECT_FALSE(a == b);
  EXPECT_NE(a.weft_hash(), b.weft_hash());
  for (const Event* original : {&a, &b, &a}) {
    detail::Writer writer;
    original->weft_write(writer);
    for (std::size_t size = 0; size < writer.bytes().size(); ++size) {
      detail::Reader cut_short(writer.bytes().first(size));
      EXPECT_THROW(scratch.weft_read(cut_short), InputError);
    }
    detail::Reader reader(writer.bytes());
    scratch.weft_read(reader);
    EXPECT_EQ(reader.remaining(), 0U);
    EXPECT_TRUE(scratch == *original);
    EXPECT_EQ(scratch.weft_hash(), original->weft_hash());
  }
}

template <class T>
void check(const T& a, const T& b) {
  Box<T> scratch;
  check_values(Box<T>(a), Box<T>(b), scratch);
  if constexpr (std::equality_comparable<T>) {
    EXPECT_TRUE(scratch.value == a);
  }
}

enum class Colour : std::uint8_t { red, green };

struct Tree {
  char label = 0;
  short marks[2] = {};
  std::vector<Tree> children;

  void fields(auto& visit) {
    visit("label", label);
    visit("marks", marks);
    visit("children", children);
  }
};

TEST(Fields, NumbersEnumsAndTextRoundTrip) {
  check(true, false);
  check(INT64_MIN, INT64_MAX);
  check(1.5F, 2.5F);
  check(Colour::green, Colour::red);
  check(std::string("a\0b", 3), std::string(40, 'x'));
}

TEST(Fields, SequencesRoundTrip) {
  check<std::vector<int>>({1, 2, 3}, {});
  check<std::vector<bool>>({true, false}, {false, true});
  check<std::vector<std::string>>({"ab", "c"}, {"a", "bc"});
  check<std::deque<double>>({1}, {1, 0});
  check<std::list<Colour>>({Colour::red}, {});
  check<std::array<int, 2>>({1, 2}, {2, 1});
  check<std::array<bool, 2>>({true, false}, {false, false});
  check<std::bitset<9>>(0x101, 0x001);
}

TEST(Fields, OrderedMapsAndSetsRoundTrip) {
  check<std::map<std::string, int>>({{"a", 1}, {"b", 2}}, {{"c", 1}});
  check<std::multimap<int, int>>({{1, 1}, {1, 2}}, {{1, 2}, {1, 1}});
  check<std::set<int, std::greater<>>>({1, 2}, {3});
}

TEST(Fields, QueuesAndStacksRoundTrip) {
  check(std::queue<int>({1, 2}), std::queue<int>({2, 1}));
  check(std::stack<int>({1, 2}), std::stack<int>());
  check(std::priority_queue<int>({}, {1, 5, 3}), std::priority_queue<int>({}, {1, 5}));
}

TEST(Fields, OptionalsVariantsAndTuplesRoundTrip) {
  check<std::optional<int>>(0, std::nullopt);
  check<std::variant<std::monostate, int, unsigned>>(0, 0U);
  check<std::variant<std::monostate, int, unsigned>>({}, 0);
  check<std::pair<int, std::string>>({1, "a"}, {1, "b"});
  check<std::tuple<char, double, std::monostate>>({'a', 1, {}}, {'b', 1, {}});
}

TEST(Fields, NestedAndRecursiveTypesRoundTrip) {
  check(Tree{'a', {1, 2}, {Tree{'b', {3, 4}, {}}}}, Tree{'a', {1, 2}, {Tree{'b', {3, 5}, {}}}});
  check(Random(1), Random(2));
  Tally tally;
  tally.add(1);
  check(tally, Tally());
  check(TimeAverage(1), TimeAverage());
  check(Histogram(0, 1, 2), Histogram(0, 1, 3));
}

TEST(Fields, FloatsCompareByTheirBits) {
  EXPECT_FALSE(Box(0.0) == Box(-0.0));
  EXPECT_TRUE(Box(std::nan("")) == Box(std::nan("")));
}

TEST(Fields, EqualDataOfDifferentTypesDiffers) {
  const Box<int> a(1);
  const Box<unsigned> b(1);
  EXPECT_FALSE(a == b);
  EXPECT_NE(a.weft_hash(), b.weft_hash());
  EXPECT_EQ(a.as<Box<int>>(), &a);
  EXPECT_EQ(a.as<Box<unsigned>>(), nullptr);
}

TEST(Fields, HeapBytesCoverNestedContainers) {
  EXPECT_EQ(Box(1.0).weft_heap_bytes(), 0U);
  const Box<std::vector<std::string>> texts({std::string(1000, 'a'), std::string(1000, 'b')});
  EXPECT_GT(texts.weft_heap_bytes(), 2000U);
  EXPECT_LT(texts.weft_heap_bytes(), 2500U);
}

struct Plain : EventOf<Plain> {};
struct Renamed : StateOf<Renamed> {
  static constexpr std::string_view type_name = "fields_test.v2";
};
struct Castor : EventOf<Castor> {
  static constexpr std::string_view type_name = "fields_test.twin";
};
struct Pollux : EventOf<Pollux> {
  static constexpr std::string_view type_name = "fields_test.twin";
};

TEST(Fields, ATypeGoesByItsQualifiedNameUnlessItGivesOne) {
  EXPECT_EQ(Plain().weft_type().name, "weft::fields_test::Plain");
  EXPECT_EQ(Box<unsigned>().weft_type().name, "weft::fields_test::Box<unsigned int>");
  EXPECT_EQ(Renamed().weft_type().name, "fields_test.v2");
  EXPECT_EQ(detail::Type::find(Plain().weft_type().id), &Plain().weft_type());
}

TEST(Fields, TwoTypesWithOneNameBothClash) {
  EXPECT_TRUE(Castor().weft_type().clashes);
  EXPECT_TRUE(Pollux().weft_type().clashes);
  EXPECT_FALSE(Plain().weft_type().clashes);
}

struct Farewell : EventOf<Farewell> {
  static inline int destroyed = 0;
  ~Farewell() override { ++destroyed; }
};

struct Boastful : EventOf<Boastful> {
  std::vector<int> values;

  Boastful() = default;
  Boastful(const Boastful&) noexcept = default;
  Boastful& operator=(const Boastful&) noexcept = default;
  void fields(auto& visit) { visit("values", values); }
};

struct Forgetful : EventOf<Forgetful> {
  int listed = 0;
  std::vector<int> unlisted;

  void fields(auto& visit) { visit("listed", listed); }
};

struct FewInts {
  using value_type = int;
  std::array<int, 4> items{};
  std::size_t count = 2;

  void resize(std::size_t size) { count = size; }
  void clear() { count = 0; }
  std::size_t size() const { return count; }
  auto begin() { return items.begin(); }
  auto end() { return items.begin() + count; }
  auto begin() const { return items.begin(); }
  auto end() const { return items.begin() + count; }
};

TEST(Fields, AContainerOfFixedCapacityIsPlainAndHasNoHeap) {
  EXPECT_TRUE(Box<FewInts>().weft_is_plain());
  EXPECT_EQ(Box<FewInts>().weft_heap_bytes(), 0U);
}

TEST(Fields, OnlyAValueWithNothingToFreeIsPlain) {
  EXPECT_TRUE(Box<int>().weft_is_plain());
  EXPECT_TRUE((Box<std::array<double, 3>>().weft_is_plain()));
  EXPECT_TRUE((Box<std::optional<std::pair<int, bool>>>().weft_is_plain()));
  EXPECT_TRUE(Box<Tally>().weft_is_plain());
  EXPECT_FALSE(Box<std::string>().weft_is_plain());
  EXPECT_FALSE(Box<std::optional<std::vector<int>>>().weft_is_plain());
  EXPECT_FALSE(Farewell().weft_is_plain());
  EXPECT_FALSE(Boastful().weft_is_plain());
  EXPECT_FALSE(Forgetful().weft_is_plain());
}

TEST(Fields, ATypeCanBeListedFromOutside) {
  check(library::Point{1, "a"}, library::Point{1, "b"});
  check(std::vector{library::Money(1)}, std::vector{library::Money(2)});
}

TEST(Fields, StandardTypesWithPrivateDataComeBackWhole) {
  using namespace std::chrono_literals;
  check(1500ms, 1501ms);
  check(std::chrono::sys_seconds(1s), std::chrono::sys_seconds(2s));
  check(std::complex(1.0, 2.0), std::complex(1.0, 3.0));
  check(std::minstd_rand(1), std::minstd_rand(2));

  // Having drawn, a normal distribution holds its next number.
  std::mt19937 engine;
  std::normal_distribution<> normal(1, 2);
  normal(engine);
  check(engine, std::mt19937());
  check(normal, std::normal_distribution<>(1, 2));
}

TEST(Fields, TrackedContainersComeBackInTheirOrder) {
  check(Vector<int>{1, 2}, Vector<int>{1});
  check(HashMap<int, int>{{1, 5}, {2, 6}}, HashMap<int, int>{{2, 6}, {1, 5}});
}

}  // namespace weft::fields_test
