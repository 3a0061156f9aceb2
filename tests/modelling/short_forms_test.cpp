#include <gtest/gtest.h>

#include <map>
#include <weft/testing.hpp>
#include <weft/weft.hpp>

#include "checkpoint/field_list.hpp"
#include "support/refusal.hpp"
#include "support/script.hpp"

namespace weft::test::short_forms {

WEFT_STRUCT(Parcel, (int)weight, (std::map<int, std::string>)stamps);
WEFT_STRUCT(Coin, (int)value);
struct Bell {};
struct Shelf {
  int weight = 0;
  Vector<int> seen;
  WEFT_FIELDS(weight, seen);
};

void forward(Context& context, auto parcel, int& weight) {
  weight += parcel.weight++;
  parcel.stamps[parcel.weight % 3] = std::to_string(context.self());
  context.send(context.random().below(5U), context.random().exponential(), std::move(parcel));
}

struct Depot : ObjectOf<Depot, Shelf, Parcel, Bell> {
  using ObjectOf::ObjectOf;
  void initialize(Context& context) override { context.send(context.self(), 1, Parcel{}); }
  void on(Context& context, const Parcel& parcel) {
    forward(context, parcel, state().weight);
    context.start_timer(0.5, Bell());
  }
  void on(Context& /*context*/, const Bell& /*bell*/) { state().seen.push_back(state().weight); }
};

struct LongCoin : EventOf<LongCoin> {
  int value = 0;
  void fields(auto& visit) { visit("value", value); }
};
struct Named {
  static constexpr std::string_view type_name = "twin";
  int weight = 7;
  std::string label = "glass";
  WEFT_FIELDS(weight, label);
};
struct LongNamed : EventOf<LongNamed> {
  static constexpr std::string_view type_name = "twin";
  int weight = 7;
  std::string label = "glass";
  void fields(auto& visit) {
    visit("weight", weight);
    visit("label", label);
  }
};

TEST(ShortForms, StructHasTheHashAndTheFieldListOfItsLongForm) {
  const detail::Wrapped<Named, Event> wrapped;
  EXPECT_EQ(wrapped.weft_hash(), LongNamed().weft_hash());
  EXPECT_EQ(field_list_of(wrapped), field_list_of(LongNamed()));
  const detail::Wrapped<Parcel, Event> parcel;
  EXPECT_EQ(parcel.weft_type().name, "weft::test::short_forms::Parcel");
  EXPECT_EQ(field_list_of(parcel), "{weight: i32, stamps: sorted[(i32, text)]}");
}

TEST(ShortForms, StructIsAsSmallAndAsPlainAsItsLongForm) {
  static_assert(sizeof(detail::Wrapped<Coin, Event>) == sizeof(LongCoin));
  static_assert(sizeof(detail::Wrapped<Bell, Event>) == sizeof(Event));
  EXPECT_TRUE((detail::Wrapped<Coin, Event>().weft_is_plain()));
  EXPECT_FALSE((detail::Wrapped<Parcel, Event>().weft_is_plain()));
}

TEST(ShortForms, ModelRollsBackAndGivesOneAnswer) {
  const Build build = [](Builder& builder) { builder.add(5, [](ObjectId) { return Depot(); }); };
  EXPECT_EQ(run_everywhere(build, 20).error, "");
  EXPECT_GT(run_seeded(build, eager_settings(3, 20), 1).statistic("rollbacks"), 0);
}

struct Purse : ObjectOf<Purse, Coin, Coin> {
  void initialize(Context& context) override { context.send(context.self(), 1, Coin{1}); }
  void on(Context& context, Coin coin) {
    state().value += coin.value % 7;
    context.send(context.random().below(5U), context.random().exponential(), state());
  }
};

TEST(ShortForms, OneStructServesAsAnEventAndAsAState) {
  const Build build = [](Builder& builder) { builder.add(5, [](ObjectId) { return Purse(); }); };
  EXPECT_EQ(run_everywhere(build, 20).error, "");
}

TEST(ShortForms, EachEventGoesToItsHandlerAndAnyOtherIsNamed) {
  Harness depot(Depot(Shelf{.weight = 10, .seen = {}}), {.self = 9});
  depot.deliver(0, Parcel{.weight = 3});
  ASSERT_EQ(depot.sent().size(), 1U);
  EXPECT_EQ(depot.sent()[0].event->as<Parcel>()->weight, 4);
  EXPECT_EQ(depot.sent()[0].event->as<Coin>(), nullptr);
  depot.advance_to(0.5);
  EXPECT_EQ(depot.state().seen, Vector<int>{13});
  EXPECT_NE(refusal_of<RunError>([&] {
              depot.deliver(0.75, Coin{1});
            }).find("it has no handler for weft::test::short_forms::Coin"),
            std::string::npos);
}

struct Till : ObjectOf<Till, void, LongCoin, Coin> {
  void on(Context& context, const LongCoin& /*coin*/) const { context.stop(); }
  void on(Context& context, Coin coin) const { context.print("{}", coin.value); }
};

TEST(ShortForms, ObjectNeedsNoStateAndTakesBothForms) {
  Harness till{Till()};
  till.deliver(1, Coin{5});
  EXPECT_EQ(till.lines(), std::vector<std::string>{"5"});
  EXPECT_FALSE(till.stopped());
  till.deliver(2, LongCoin());
  EXPECT_TRUE(till.stopped());
}

}  // namespace weft::test::short_forms
