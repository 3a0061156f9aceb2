// One model, built on the standard containers and on the tracked ones.
#include <gtest/gtest.h>

#include <deque>
#include <map>
#include <set>
#include <variant>
#include <vector>

#include <weft/weft.hpp>

#include "checkpoint/field_list.hpp"
#include "support/random_model.hpp"
#include "support/temp_folder.hpp"

namespace weft::test {
namespace ledger {

template <bool tracked, class Ours, class Standard>
using Either = std::conditional_t<tracked, Ours, Standard>;
template <bool tracked>
using Amounts = Either<tracked, Vector<int>, std::vector<int>>;

struct Batch : EventOf<Batch> {
  Vector<int> amounts;

  void fields(auto& visit) { visit("amounts", amounts); }
};

template <bool tracked>
struct Books {
  Amounts<tracked> open;
  Either<tracked, Deque<std::string>, std::deque<std::string>> notes;
  Either<tracked, Map<ObjectId, Amounts<tracked>>, std::map<ObjectId, Amounts<tracked>>> accounts;
  Either<tracked, Set<int>, std::set<int>> seen;

  void fields(auto& visit) {
    visit("open", open);
    visit("notes", notes);
    visit("accounts", accounts);
    visit("seen", seen);
  }
};

// Two types cannot share a name in one program, so one state lists either twin as its fields.
struct Office : StateOf<Office> {
  std::variant<Books<false>, Books<true>> books;

  explicit Office(bool tracked) {
    if (tracked) books = Books<true>();
  }
  void fields(auto& visit) {
    std::visit([&](auto& twin) { twin.fields(visit); }, books);
  }
};

constexpr ObjectId clerks = 6;

// Passes on what it has gathered by moving a container out of its state and into the event.
template <bool tracked>
struct Clerk : ObjectWith<Office> {
  Clerk() : ObjectWith(Office(tracked)) {}

  void initialize(Context& context) override { context.send(context.self(), 0, Batch()); }

  void execute(Context& context, const Event& event) override {
    auto& books = std::get<Books<tracked>>(state().books);
    Random& random = context.random();
    for (const int amount : event.as<Batch>()->amounts) {
      books.accounts[context.sender()].push_back(amount);
      if (!books.seen.insert(amount).second) books.seen.erase(amount);
    }
    books.notes.emplace_back(books.seen.size(), 'x');
    if (books.notes.size() > 5) books.notes.pop_front();
    books.open.push_back(random.below(40));

    Batch batch;
    if (random.bernoulli(0.5)) {
      auto& from = random.bernoulli(0.3) ? books.accounts[random.below(clerks)] : books.open;
      batch.amounts = std::exchange(from, {});
    }
    const ObjectId to = random.below(clerks);
    context.send(to, random.exponential(), std::move(batch));
  }
};

template <bool tracked>
void add_clerks(Builder& builder) {
  builder.add(clerks, [](ObjectId) { return Clerk<tracked>(); });
}

template <bool tracked>
struct Ledger : Model {
  void build(Builder& builder, Parameters& /*parameters*/) override {
    add_clerks<tracked>(builder);
  }
};

TEST(Ledger, TheTwinsHaveOneFieldList) {
  EXPECT_EQ(detail::field_list_of(Office(true)), detail::field_list_of(Office(false)));
}

TEST(Ledger, EveryMixOfPoliciesGivesTheAnswerOfTheStandardTwin) {
  RandomModel shape;
  shape.end_time = 60;
  double rollbacks = 0;
  for (const std::uint32_t seed : test_seeds(100)) {
    const detail::Settings settings = draw_settings(shape, seed);
    const KernelRun run = run_seeded(add_clerks<true>, settings, seed);
    ASSERT_EQ(run.error, "") << "seed " << seed;
    ASSERT_EQ(run.answer(), run_reference(add_clerks<false>, settings).answer()) << "seed " << seed;
    rollbacks += run.statistic("rollbacks");
  }
  EXPECT_GT(rollbacks, 0);
}

TEST(Ledger, EachTwinResumesTheCheckpointOfTheOther) {
  const TempFolder folder;
  const std::string file = folder.path("books.ckpt");
  const auto until = [&](Time end_time) {
    auto simulation = Simulation::from_json(R"({"model": {"name": "ledger"}, "threads": 2})");
    simulation.set("end_time", end_time).set("checkpoint.file", file);
    return simulation;
  };
  until(20).run<Ledger<false>>();
  until(40).resume(file).run<Ledger<true>>();
  const RunResult resumed = until(60).resume(file).run<Ledger<false>>();
  EXPECT_GT(resumed.number("statistics.events_resumed"), 200);
  EXPECT_EQ(resumed.digest(), until(60).run<Ledger<true>>().digest());
}

}  // namespace ledger
}  // namespace weft::test
