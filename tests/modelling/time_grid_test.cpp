#include "modelling/time_grid.hpp"

#include <cmath>
#include <string>

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <weft/random.hpp>

namespace weft::time_grid_test {

using detail::TimeGrid;

TEST(TimeGrid, RoundedTimesAreTheDoublesThatTheirDecimalsReadAs) {
  for (const auto& [digits, exponent] : {std::pair{1, -9}, {1, -1}, {3, -3}, {25, -4}, {15, -1}}) {
    const auto decimal = [exponent = exponent](int whole) {
      return std::stod(fmt::format("{}e{}", whole, exponent));
    };
    const TimeGrid grid = TimeGrid::rounding_to(decimal(digits));
    Time now = 0;
    for (int ticks = 7; ticks < 20'000; ticks += 7) {
      now = grid.arrival(now, decimal(7 * digits));
      ASSERT_EQ(now, decimal(ticks * digits));
    }
  }
}

TEST(TimeGrid, ADelayRoundsToTheNearestMultipleWhateverTheTime) {
  const TimeGrid grid = TimeGrid::rounding_to(1);
  for (const Time now : {0.0, 1.0, 2.0, 1e16}) {
    EXPECT_EQ(grid.arrival(now, 3.5), now + 4);
    EXPECT_EQ(grid.arrival(now, 2.49), now + 2);
    EXPECT_EQ(grid.arrival(now, 0.49), now);
  }
  EXPECT_EQ(grid.sound_lookahead(2), 2);
}

TEST(TimeGrid, CorrectingDecimalsLeavesOtherTimesAlone) {
  const TimeGrid grid = TimeGrid::correcting_decimals(10);
  EXPECT_EQ(grid.arrival(0.1, 0.2), 0.3);
  EXPECT_EQ(grid.arrival(1000.1, 0.3 - 0.1), 1000.3);
  Random random(1, 0);
  for (int i = 0; i < 1000; ++i) {
    const Time time = random.exponential();
    ASSERT_EQ(grid.arrival(time, 0.1), time + 0.1);
    ASSERT_EQ(grid.arrival(0.1, time), time + 0.1);
  }
}

// Times are of every size, on both sides of the grid's limit. Delays are whole ticks, half ticks or
// anything, and a last bit more or less.
void expect_sound(const TimeGrid& grid, Time tick) {
  Random random(2, 0);
  const auto draw = [&](double most_bits) {
    const double ticks = std::exp2(random.uniform(-3, most_bits));
    const Time time = (random.bernoulli(0.7) ? std::round(2 * ticks) / 2 : ticks) * tick;
    return random.bernoulli(0.5) ? time : std::nextafter(time, random.bernoulli(0.5) ? 0 : never);
  };
  for (int i = 0; i < 20'000; ++i) {
    const Time start = i % 4 == 0 ? grid.limit() - draw(4) : draw(56);
    const Time now = grid.arrival(grid.arrival(0, start), draw(3));
    const Time delay = draw(i % 2 == 0 ? 4 : 56);
    const Time arrival = grid.arrival(now, delay);
    ASSERT_GE(arrival, now + grid.sound_lookahead(delay)) << now << " + " << delay;
    ASSERT_GE(arrival, grid.sound_output(now + delay)) << now << " + " << delay;
    ASSERT_GE(grid.sound_lookahead(delay), 0);
  }
  EXPECT_EQ(grid.sound_lookahead(never), never);
  EXPECT_EQ(grid.sound_output(never), never);
}

TEST(TimeGrid, NoArrivalIsBelowWhatAnEngineComputes) {
  for (const Time tick : {1e-9, 0.1, 0.003, 0.25, 1.0, 1.5, 60.0, 1.0 / 3, 0.7071067811865476}) {
    SCOPED_TRACE(tick);
    expect_sound(TimeGrid::rounding_to(tick), tick);
  }
  for (const double scale : {10.0, 1e3, 1e9}) {
    expect_sound(TimeGrid::correcting_decimals(scale), 1 / scale);
  }
}

TEST(TimeGrid, MessagesShowTheLookaheadAsDeclared) {
  for (const TimeGrid& grid :
       {TimeGrid(), TimeGrid::rounding_to(0.1), TimeGrid::correcting_decimals(10)}) {
    for (const Time lookahead : {0.0, 0.1, 0.3, 7.0, never}) {
      EXPECT_EQ(grid.declared_lookahead(grid.sound_lookahead(lookahead)), lookahead);
    }
  }
}

}  // namespace weft::time_grid_test
