#include <gtest/gtest.h>

#include <weft/testing.hpp>
#include <weft/weft.hpp>

#include "support/refusal.hpp"
#include "support/script.hpp"

namespace weft::test::resource {

WEFT_STRUCT(Come, (int)job, (Time)work, (int)priority, (bool)preempts,
            (std::optional<Time>)patience);
WEFT_STRUCT(Served, (int)job, (bool)keeps_server);
WEFT_STRUCT(Left, (int)job);
WEFT_STRUCT(Release, (int)job);

struct Counter {
  Resource<Served> desk;
  std::map<int, Ticket> tickets;
  WEFT_FIELDS(desk, tickets);
};

// Does as it is told, and prints "JOB served|left|released at TIME after WAIT".
struct Desk : ObjectOf<Desk, Counter, Come, Served, Left, Release> {
  explicit Desk(int servers) { state().desk = Resource<Served>(servers); }

  void on(Context& context, const Come& come) {
    state().tickets[come.job] = state().desk.request(context, Served{come.job, come.work == never},
                                                     {come.work, come.priority, come.preempts},
                                                     come.patience.value_or(never), Left{come.job});
  }
  void on(Context& context, const Served& served) {
    if (served.keeps_server) return context.print("{} starts at {}", served.job, context.now());
    if (served.job != forgotten) note(context, served.job, "served", state().desk.release(context));
  }
  void on(Context& context, const Left& left) {
    note(context, left.job, "left", state().desk.release(context));
  }
  void on(Context& context, const Release& release) {
    note(context, release.job, "released",
         state().desk.release(context, state().tickets[release.job]));
  }
  void finalize(Results& results) const override { state().desk.report(results, "desk"); }

  static void note(Context& context, int job, const char* what, Time wait) {
    context.print("{} {} at {} after {}", job, what, context.now(), wait);
  }
  static constexpr int forgotten = 99;
};

using Lines = std::vector<std::string>;

struct Day : Harness<Desk> {
  explicit Day(int servers) : Harness(Desk(servers)) {}

  Day& at(Time time, const auto& event) {
    deliver(time, event);
    log.insert(log.end(), lines().begin(), lines().end());
    return *this;
  }
  Lines until(Time time) {
    advance_to(time);
    log.insert(log.end(), lines().begin(), lines().end());
    return log;
  }
  Lines log;
};

TEST(Resource, ServesByPriorityAndThenByArrivalAndKeepsStatistics) {
  Day day(1);
  day.at(0, Come{1, 4, 5}).at(1, Come{2, 1, 5}).at(2, Come{3, 1, 0}).at(3, Come{4, 2, 0});
  EXPECT_EQ(day.state().desk.waiting(), 3U);
  EXPECT_EQ(day.until(16), (Lines{"1 served at 4 after 0", "3 served at 5 after 2",
                                  "4 served at 7 after 2", "2 served at 8 after 6"}));
  EXPECT_EQ(day.result("desk.wait.mean"), 2.5);
  EXPECT_EQ(day.result("desk.queue.mean"), 10.0 / 16);
  EXPECT_EQ(day.result("desk.queue.max"), 3);
  EXPECT_EQ(day.result("desk.utilization.mean"), 0.5);

  day.state().desk.restart(16);
  day.at(16, Come{5, 1}).until(20);
  EXPECT_EQ(day.result("desk.wait.count"), 1);
  EXPECT_EQ(day.result("desk.utilization.mean"), 0.25);
}

TEST(Resource, PreemptedJobIsTheLastInServiceAndResumesAheadOfItsEquals) {
  Day day(2);
  day.at(0, Come{1, 10, 1}).at(0, Come{2, 5, 1}).at(1, Come{3, 1, 1, true});
  day.at(2, Come{4, 2, 0, true});
  EXPECT_EQ(day.until(20), (Lines{"4 served at 4 after 0", "2 served at 7 after 2",
                                  "3 served at 8 after 6", "1 served at 10 after 0"}));
  EXPECT_EQ(day.result("desk.preemptions"), 1);
}

TEST(Resource, JobThatEndsNowIsNotPreempted) {
  Day day(1);
  day.at(0, Come{1, 3, 1});
  day.deliver(3, Come{2, 1, 0, true}, {}, Priority{-1});
  EXPECT_EQ(day.until(9), (Lines{"1 served at 3 after 0", "2 served at 4 after 0"}));
  EXPECT_EQ(day.result("desk.preemptions"), 0);
}

TEST(Resource, JobGivesUpOnlyIfItHasNotStartedByTheEndOfItsPatience) {
  Day day(1);
  day.at(0, Come{1, 4}).at(1, Come{2, 9, 0, false, 2}).at(2, Come{3, 5, 0, false, 2});
  day.at(5, Come{4, 1, -1, true}).at(7, Come{5, 1, 0, false, 0});
  EXPECT_EQ(day.until(20),
            (Lines{"2 left at 3 after 2", "1 served at 4 after 0", "4 served at 6 after 0",
                   "5 left at 7 after 0", "3 served at 10 after 3"}));
  EXPECT_EQ(day.result("desk.gave_up"), 2);
}

TEST(Resource, JobWithoutAnEndKeepsItsServerAndAnyJobCanBeReleased) {
  Day day(1);
  day.at(0, Come{1, never, 1}).at(1, Come{2, 50, 0, true}).at(2, Come{3, 1, 0, false, 30});
  day.at(3, Release{3}).at(4, Release{1}).at(6, Release{2});
  EXPECT_EQ(day.until(99), (Lines{"1 starts at 0", "3 released at 3 after 1",
                                  "1 released at 4 after 0", "2 released at 6 after 3"}));
  EXPECT_FALSE(day.state().desk.contains(day.state().tickets[2]));
}

TEST(Resource, MisuseIsAModelErrorThatSaysWhatToDo) {
  const auto expect_error = [](const std::string& words, const std::function<void(Day&)>& act) {
    Day day(1);
    const std::string error = refusal_of<RunError>([&] { act(day); });
    EXPECT_NE(error.find(words), std::string::npos) << error;
  };
  expect_error("needs a server, but has 0", [](Day&) { Resource<Served>(0); });
  expect_error("work must be at least 0, not -1", [](Day& day) { day.at(0, Come{1, -1}); });
  expect_error("patience must be at least 0", [](Day& day) {
    day.at(0, Come{1, 1, 0, false, -2});
  });
  expect_error("does not end the work", [](Day& day) { day.at(0, Served{1}); });
  expect_error("not at this Resource", [](Day& day) { day.at(0, Come{1, 1}).at(2, Release{1}); });
  expect_error("ended at time 1 and was not released", [](Day& day) {
    day.at(0, Come{Desk::forgotten, 1}).at(2, Come{2, 1});
  });
}

// Queueing theory

// Poisson arrivals at rate `rate`, evenly in two classes, with exponential work of mean 1.
struct Load {
  int servers = 1;
  double rate = 0;
  bool has_priorities = false;
  bool preempts = false;
  Time mean_patience = never;
  ObjectId desks = 1;  // the next arrival is at any of them
};

struct Next {};
struct Books {
  Resource<Served> desk;
  std::array<Tally, 2> wait;
  WEFT_FIELDS(desk, wait);
};

struct LoadedDesk : ObjectOf<LoadedDesk, Books, Next, Served, Left> {
  explicit LoadedDesk(const Load& given) : load(given) {
    state().desk = Resource<Served>(load.servers);
  }
  void initialize(Context& context) override { context.start_timer(0, Next()); }
  void on(Context& context, Next next) {
    Random& random = context.random();
    const ObjectId to = random.below(load.desks);
    context.send(to, random.exponential(1 / load.rate), next);
    const int kind = random.below(2);
    const Time patience = load.mean_patience * (1e-300 + random.exponential());
    state().desk.request(context, Served{kind},
                         {random.exponential(), load.has_priorities ? kind : 0, load.preempts},
                         patience, Left());
  }
  void on(Context& context, Served served) {
    state().wait[served.job].add(state().desk.release(context));
  }
  void on(Context& context, Left /*left*/) { state().desk.release(context); }
  Load load;
};

constexpr double arrivals = 40'000;

Books books_under(const Load& load) {
  Harness desk{LoadedDesk(load)};
  desk.advance_to(arrivals / load.rate);
  return desk.state();
}

// The birth-and-death chain of M/M/c+M (Erlang A), which is M/M/c if patience has no end.
double mean_queue(const Load& load) {
  double weight = 1;
  double total = 1;
  double queue = 0;
  for (int n = 1; n < 500; ++n) {
    const int waiting = std::max(n - load.servers, 0);
    weight *= load.rate / (n - waiting + waiting / load.mean_patience);
    total += weight;
    queue += waiting * weight;
  }
  return queue / total;
}

TEST(Resource, AgreesWithErlangC) {
  const Load load{.servers = 3, .rate = 1.8};
  const Books books = books_under(load);
  const Time end = arrivals / load.rate + 1;
  ASSERT_NEAR(mean_queue(load), 0.5321, 1e-4);
  EXPECT_NEAR(books.desk.queue().mean(end), mean_queue(load), 0.05);
  EXPECT_NEAR(books.desk.wait().mean(), mean_queue(load) / load.rate, 0.03);
  EXPECT_NEAR(books.desk.utilization().mean(end), 0.6, 0.01);
}

// Each class has a load of 1/4, so an arrival finds 1/2 of work in service on average.
TEST(Resource, AgreesWithCobhamsFormula) {
  const Books books = books_under({.rate = 0.5, .has_priorities = true});
  EXPECT_NEAR(books.wait[0].mean(), 0.5 / 0.75, 0.04);
  EXPECT_NEAR(books.wait[1].mean(), 0.5 / (0.75 * 0.5), 0.1);
}

// The first class sees an M/M/1 queue of its own. The second also waits while it is preempted.
TEST(Resource, AgreesWithTheFormulaForPreemptiveResume) {
  const Books books = books_under({.rate = 0.5, .has_priorities = true, .preempts = true});
  EXPECT_NEAR(books.wait[0].mean(), 0.25 / 0.75, 0.03);
  EXPECT_NEAR(books.wait[1].mean(), 0.5 / (0.75 * 0.5) + (1 / 0.75 - 1), 0.12);
}

TEST(Resource, AgreesWithErlangA) {
  const Load load{.servers = 4, .rate = 5, .mean_patience = 2};
  const Books books = books_under(load);
  EXPECT_NEAR(books.desk.queue().mean(arrivals / load.rate + 1), mean_queue(load), 0.15);
  EXPECT_NEAR(static_cast<double>(books.desk.gave_up()) / arrivals,
              mean_queue(load) / load.mean_patience / load.rate, 0.015);
}

TEST(Resource, RollsBackToTheSequentialAnswer) {
  const Build build = [](Builder& builder) {
    builder.add(6, [](ObjectId) { return LoadedDesk({2, 3, true, true, 1, 6}); });
  };
  EXPECT_EQ(run_everywhere(build, 8).error, "");
  EXPECT_GT(run_seeded(build, eager_settings(3, 8), 1).statistic("rollbacks"), 0);
}

}  // namespace weft::test::resource
