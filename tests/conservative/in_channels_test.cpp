#include "conservative/in_channels.hpp"

#include <gtest/gtest.h>

#include "transport/courier_rig.hpp"

namespace weft::detail {

// Partition 0 has had three events on each of more than a few channels, whose clocks are at 1.
class IdleChannels : public testing::Test {
 protected:
  static constexpr PartitionId senders = 2 * few_channels;

  IdleChannels() {
    for (PartitionId from = 1; from <= senders; ++from) inputs_.take_trailer(from, trailer_at(1));
  }

  static BatchTrailer trailer_at(Time time) { return {EventKey::start_of(time), time, 3, 100}; }

  void forget_up_to(Time bound) {
    inputs_.take_bound(EventKey::start_of(bound));
    inputs_.forget_idle();
  }

  std::uint32_t new_credit(PartitionId sender) {
    rig_.courier(0).flush();
    std::uint32_t events = 0;
    rig_.courier(sender).receive(
        [](PartitionId, Envelope*) {},
        [&](const Control& control) { events += control.as<Credit>().value_or(Credit{}).events; });
    return events;
  }

  test::CourierRig rig_{senders + 1};
  InChannels inputs_{rig_.courier(0), senders, 0};
};

TEST_F(IdleChannels, AllCreditGoesBackWhetherEarnedBeforeOrAfterTheyAreForgotten) {
  inputs_.take_trailer(1, trailer_at(2));
  inputs_.give_credit(1);
  EXPECT_EQ(new_credit(1), 0);
  forget_up_to(2);
  EXPECT_EQ(new_credit(1), 3);
  inputs_.give_credit(2);
  EXPECT_EQ(new_credit(1), 3);
}

TEST_F(IdleChannels, AnOuterOneStillHoldsBackWhatIsSafe) {
  inputs_.set_outer(1);
  forget_up_to(2);
  EXPECT_EQ(inputs_.safe().time, 1);
  EXPECT_EQ(inputs_.inner_clock().time, 2);
}

TEST_F(IdleChannels, OnlyClocksThatTheBoundHasReachedAreForgotten) {
  inputs_.advance(1, EventKey::start_of(3));
  forget_up_to(2);
  EXPECT_EQ(inputs_.safe().time, 2);
  EXPECT_EQ(inputs_.clock(1).time, 3);
  EXPECT_EQ(inputs_.clock(2).time, 0);
}

}  // namespace weft::detail
