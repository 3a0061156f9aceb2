#include "runtime/copying_note.hpp"

#include <gtest/gtest.h>

#include <deque>

#include "support/scripted_model.hpp"
#include "time_warp/tuning.hpp"

namespace weft::test::copying {

struct Backlog : StateOf<Backlog> {
  std::deque<double> orders;
  void fields(auto& visit) { visit("orders", orders); }
};

struct Kitchen : ObjectWith<Backlog> {
  explicit Kitchen(std::size_t orders) { state().orders.resize(orders); }
  void execute(Context& /*context*/, const Event& /*event*/) override {}
};

TEST(CopyingNote, NamesTheCostliestStateOnceCopyingTakesATenthOfTheTime) {
  const auto blueprint = sealed_blueprint([](Builder& builder) {
    builder.add(2, [](ObjectId id) { return Kitchen(1000 * (id + 1)); });
  });
  const auto placement = detail::Placement::block(2, 2);
  const detail::ObjectTable objects(*blueprint, placement, 0, 2);
  std::vector<std::any> tunings(1);  // a region that has not run Time Warp has none
  for (const ObjectId id : {0, 1}) {
    const auto tuning = std::make_shared<detail::Tuning>();
    detail::StateCost& cost = tuning->state_costs.of(Backlog().weft_type(), 8000, 0);
    cost.note_wait(id);
    cost.note_loss(1e9 * (id + 1));
    tunings.emplace_back(tuning);
  }
  const std::string note = detail::copying_note(tunings, 29, objects, placement);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "Backlog copies its field orders (2000 elements", note);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "weft::Deque", note);
  EXPECT_EQ(detail::copying_note(tunings, 31, objects, placement), "");
}

TEST(CopyingNote, SaysNothingOfAStateThatWasMeasuredButNeverSaved) {
  const auto blueprint = sealed_blueprint(
      [](Builder& builder) { builder.add(2, [](ObjectId) { return Kitchen(1000); }); });
  const auto placement = detail::Placement::block(2, 2);
  const detail::ObjectTable second_rank(*blueprint, placement, 1, 1);
  const auto tuning = std::make_shared<detail::Tuning>();
  tuning->state_costs.of(Backlog().weft_type(), 8000, 0);
  const std::vector<std::any> tunings{tuning};
  EXPECT_EQ(detail::copying_note(tunings, 0, second_rank, placement), "");
}

}  // namespace weft::test::copying
