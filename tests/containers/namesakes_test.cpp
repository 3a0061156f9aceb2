// Holds each tracked container against its standard namesake, under random changes, saves, restores
// and fossil collection.
#include <gtest/gtest.h>

#include <deque>
#include <list>
#include <map>
#include <set>
#include <vector>

#include "containers/random_changes.hpp"
#include "containers/saved.hpp"
#include "support/random_model.hpp"

namespace weft::test {
namespace namesakes {

// The copies of a Fragile that succeed before one throws. Negative for all.
int copies_left = -1;

// An element that cannot be moved, and whose copies can throw.
template <class C>
struct Fragile {
  int first = 0;
  C second;

  Fragile() = default;
  Fragile(const Fragile& other) : first(other.first), second(other.second) { count_copy(); }
  Fragile& operator=(const Fragile& other) {
    first = other.first;
    count_copy();
    second = other.second;
    return *this;
  }
  static void count_copy() {
    if (copies_left >= 0 && copies_left-- == 0) throw std::runtime_error("no copy");
  }
  void fields(auto& visit) {
    visit("first", first);
    visit("second", second);
  }
};

template <template <class...> class Sequence>
struct Tree {
  int first = 0;
  Sequence<Tree> second;

  void fields(auto& visit) {
    visit("first", first);
    visit("second", second);
  }
};

// What a HashMap does, by searching a list.
template <class V>
struct ListMap : std::list<std::pair<int, V>> {
  using key_type = int;
  using mapped_type = V;
  using std::list<std::pair<int, V>>::erase;

  V& operator[](int key) {
    const auto found = std::ranges::find(*this, key, &std::pair<int, V>::first);
    return found != this->end() ? found->second : this->emplace_back(key, V{}).second;
  }
  std::size_t erase(int key) {
    return this->remove_if([&](const auto& element) { return element.first == key; });
  }
};

// Changes a state of two containers. `scratch` is outside the state, and no event reads what an
// earlier one left in it.
template <class C>
std::int64_t change_state(std::pair<C, C>& state, C& scratch, Random& random) {
  C& one = state.first;
  C& other = state.second;
  if (random.bernoulli(0.5)) std::swap(one, other);
  switch (random.below(40)) {
    case 0:
      one = other;
      break;
    case 1:
      one = std::exchange(other, {});
      break;
    case 2:
      scratch.clear();
      scratch.swap(one);
      change(scratch, random, 3);
      if (random.bernoulli(0.5)) other.swap(scratch);
      break;
    case 3:
      // A child takes the place of its parent, which becomes its child.
      if constexpr (requires { one.front().second.swap(one); }) {
        if (one.empty()) break;
        C child = std::exchange(one.front().second, {});
        child.emplace_back().second = std::move(one);
        one = std::move(child);
      }
      break;
    default:
      return change(one, random, 3);
  }
  return 0;
}

template <class Tracked, class Standard>
class Twins {
 public:
  explicit Twins(std::uint64_t seed) : random_(seed) {}

  void step() {
    const int choice = random_.below(20);
    if (choice < 4) {
      saves_.push_back({save(tracked_, account_), bytes_of(tracked_)});
    } else if (choice < 6 && !saves_.empty()) {
      roll_back();
    } else if (choice < 9 && !saves_.empty()) {
      saves_.erase(saves_.begin() + (choice == 6 ? random_.below(saves_.size()) : 0));
    } else {
      execute();
    }
    ASSERT_TRUE(bytes_of(tracked_) == bytes_of(standard_));
    ASSERT_TRUE(!saves_.empty() || account_ == 0) << account_ << " bytes are left in the account";
  }

  int rollbacks = 0;  // that had something to undo
  int throws = 0;

 private:
  struct Save {
    std::unique_ptr<const std::pair<Tracked, Tracked>> state;
    std::string bytes;
  };

  void execute() {
    Random same = random_;
    std::int64_t seen = 0;
    try {
      copies_left = same.bernoulli(0.2) ? same.below(12) : -1;
      random_ = same;
      seen = change_state(tracked_, tracked_scratch_, random_);
      copies_left = -1;
    } catch (const std::runtime_error&) {
      ++throws;
      return set_standard(bytes_of(tracked_));
    }
    ASSERT_EQ(seen, change_state(standard_, standard_scratch_, same));
  }

  void roll_back() {
    const std::size_t target = random_.below(saves_.size());
    rollbacks += bytes_of(tracked_) != saves_[target].bytes ? 1 : 0;
    if (random_.bernoulli(0.5)) saves_.resize(target + 1);
    tracked_ = *saves_[target].state;
    saves_.resize(target + 1);
    set_standard(saves_.back().bytes);
  }

  void set_standard(const std::string& bytes) {
    detail::Reader reader(std::as_bytes(std::span(bytes)));
    detail::read_field(reader, standard_);
  }

  Random random_;
  std::size_t account_ = 0;
  std::deque<Save> saves_;
  std::pair<Tracked, Tracked> tracked_;
  std::pair<Standard, Standard> standard_;
  Tracked tracked_scratch_;
  Standard standard_scratch_;
};

// Returns how many changes threw.
template <class Tracked, class Standard>
int expect_alike() {
  int rollbacks = 0;
  int throws = 0;
  for (const std::uint32_t seed : test_seeds(40)) {
    Twins<Tracked, Standard> twins(seed);
    for (int step = 0; step < 400; ++step) {
      twins.step();
      if (!testing::Test::HasFailure()) continue;
      ADD_FAILURE() << "seed " << seed << ", step " << step;
      return throws;
    }
    rollbacks += twins.rollbacks;
    throws += twins.throws;
  }
  EXPECT_GT(rollbacks, 0);
  return throws;
}

using Ints = Vector<int>;
using StdInts = std::vector<int>;

TEST(Namesakes, VectorOfNumbers) { expect_alike<Ints, StdInts>(); }
TEST(Namesakes, VectorOfBits) { expect_alike<Vector<bool>, std::vector<bool>>(); }
TEST(Namesakes, DequeOfTexts) { expect_alike<Deque<std::string>, std::deque<std::string>>(); }
TEST(Namesakes, MapOfVectors) { expect_alike<Map<int, Ints>, std::map<int, StdInts>>(); }
TEST(Namesakes, SetOfVectors) { expect_alike<Set<Ints>, std::set<StdInts>>(); }
TEST(Namesakes, HashMapOfVectors) { expect_alike<HashMap<int, Ints>, ListMap<StdInts>>(); }

TEST(Namesakes, TrackedInStandardInTracked) {
  expect_alike<Vector<std::vector<Ints>>, std::vector<std::vector<StdInts>>>();
}

TEST(Namesakes, TreeOfVectors) {
  expect_alike<Vector<Tree<Vector>>, std::vector<Tree<std::vector>>>();
}

TEST(Namesakes, ElementsThatThrow) {
  EXPECT_GT((expect_alike<Vector<Fragile<Ints>>, std::vector<Fragile<StdInts>>>()), 0);
  EXPECT_GT((expect_alike<Map<int, Fragile<Ints>>, std::map<int, Fragile<StdInts>>>()), 0);
}

}  // namespace namesakes
}  // namespace weft::test
