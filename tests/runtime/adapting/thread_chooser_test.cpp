#include "runtime/adapting/thread_chooser.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

namespace weft::test::thread_chooser {

// Events for each second, by the number of threads and the time.
using Speed = std::function<double(std::uint32_t threads, double seconds)>;

using Odds = detail::ThreadChooser::Odds;

struct Course {
  double share_of_best = 0;  // of the events that the best choice at each moment would commit
  double longest_trial = 0;
  double first_trial = INFINITY;  // when it began
  std::uint32_t threads = 0;      // used for most of the last fifth
};

Course drive(std::uint32_t most, double seconds, const Speed& speed, Odds odds = Odds::open) {
  constexpr double slice = 1e-3;
  constexpr double move = 3e-4;
  detail::ThreadChooser chooser(most, 1);
  Course course;
  std::map<std::uint32_t, int> late_slices;
  double events = 0;
  double best = 0;
  double trial = 0;
  for (double now = 0; now < seconds;) {
    const std::uint32_t threads = chooser.threads();
    const detail::ThreadChooser::Prospect prospect{seconds - now, move, odds};
    trial = chooser.is_in_trial() ? trial + slice : 0;
    course.longest_trial = std::max(course.longest_trial, trial);
    events += slice * speed(threads, now);
    chooser.observe({slice, slice * speed(threads, now), static_cast<double>(threads)}, prospect);
    if (const auto rival = chooser.due_trial(prospect)) chooser.begin_trial(*rival, prospect);
    if (chooser.is_in_trial()) course.first_trial = std::min(course.first_trial, now);

    const double spent = slice + (chooser.threads() != threads ? move : 0);
    double fastest = 0;
    for (std::uint32_t any = 1; any <= most; ++any) fastest = std::max(fastest, speed(any, now));
    best += spent * fastest;
    now += spent;
    if (now > 0.8 * seconds) ++late_slices[threads];
  }
  course.share_of_best = events / best;
  course.threads = std::ranges::max_element(late_slices, {}, [](const auto& entry) {
                     return entry.second;
                   })->first;
  return course;
}

TEST(ThreadChooser, KeepsMoreThreadsWhereTheyPay) {
  const Course course =
      drive(2, 2, [](std::uint32_t threads, double) { return threads == 1 ? 1e7 : 1.7e7; });
  EXPECT_EQ(course.threads, 2U);
  EXPECT_GT(course.share_of_best, 0.98);
}

TEST(ThreadChooser, GivesUpABadTrialWithinMillisecondsAndLosesLittleInARunOfAnyLength) {
  for (const double seconds : {0.01, 0.05, 0.3, 2.0, 30.0}) {
    const Course course =
        drive(2, seconds, [](std::uint32_t threads, double) { return threads == 1 ? 1e7 : 1e5; });
    EXPECT_EQ(course.threads, 1U);
    EXPECT_LT(course.longest_trial, seconds < 1 ? 4e-3 : 8e-3);
    EXPECT_GT(course.share_of_best, seconds < 1 ? 0.92 : 0.97) << seconds;
  }
}

TEST(ThreadChooser, TriesAtOnceWhereTheOddsAreGoodAndOnlyInALongRunWhereTheyArePoor) {
  const Speed gaining = [](std::uint32_t threads, double) { return threads == 1 ? 1e7 : 1.7e7; };
  EXPECT_EQ(drive(2, 0.03, gaining).threads, 1U);
  EXPECT_EQ(drive(2, 0.03, gaining, Odds::good).threads, 2U);
  const Course unlikely = drive(2, 3, gaining, Odds::poor);
  EXPECT_NEAR(unlikely.first_trial, 1, 0.01);
  EXPECT_EQ(unlikely.threads, 2U);
}

TEST(ThreadChooser, ForgivesATrialThatIsAheadOneStall) {
  for (const int stalls : {1, 2}) {
    const detail::ThreadChooser::Prospect prospect{0.2, 3e-4};
    detail::ThreadChooser chooser(2, 1);
    while (!chooser.due_trial(prospect)) chooser.observe({1e-3, 1e4, 1}, prospect);
    chooser.begin_trial(2, prospect);
    for (int slice = 0; chooser.is_in_trial(); ++slice) {
      chooser.observe({slice >= 3 && slice < 3 + stalls ? 8e-3 : 1e-3, 1.6e4, 2}, prospect);
    }
    EXPECT_EQ(chooser.threads(), stalls == 1 ? 2U : 1U);
  }
}

TEST(ThreadChooser, FollowsAMachineThatLosesACoreAndGetsItBack) {
  const Course course = drive(2, 9, [](std::uint32_t threads, double now) {
    return threads == 1 ? 1e7 : now > 3 && now < 6 ? 4e6 : 1.7e7;
  });
  EXPECT_EQ(course.threads, 2U);
  EXPECT_GT(course.share_of_best, 0.93);
}

// Slow and fast spells take turns, and more threads are slower in both.
TEST(ThreadChooser, LeavesSlowerThreadsThoughTheModelWorksInBursts) {
  for (int period = 4; period < 44; ++period) {
    const Course course = drive(2, 0.5, [=](std::uint32_t threads, double now) {
      const double rate = std::fmod(now * 1e3, period + 0.3) > 0.6 * period ? 1.6e7 : 2e6;
      return threads == 1 ? rate : 0.5 * rate;
    });
    EXPECT_GT(course.share_of_best, 0.9) << period;
    EXPECT_EQ(course.threads, 1U) << period;
  }
}

TEST(ThreadChooser, FindsABestNumberBetweenOneAndAll) {
  for (const double crowding : {1.0, 3.0}) {
    const Course course = drive(32, 20, [=](std::uint32_t threads, double) {
      return threads <= 4 ? 1e6 * threads : 4e6 / (1 + crowding * (threads - 4) / 8);
    });
    EXPECT_EQ(course.threads, 4U) << crowding;
    EXPECT_GT(course.share_of_best, 0.85) << crowding;
  }
}

TEST(ThreadChooser, JudgesSlowHandlersOnEnoughEvents) {
  const Course course = drive(2, 60, [](std::uint32_t threads, double) { return 100.0 * threads; });
  EXPECT_EQ(course.threads, 2U);
  EXPECT_GT(course.longest_trial, 0.1);
}

}  // namespace weft::test::thread_chooser
