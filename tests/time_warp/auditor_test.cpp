#include "time_warp/auditor.hpp"

#include <gtest/gtest.h>

#include "runtime/seeded_scheduler.hpp"
#include "support/refusal.hpp"
#include "time_warp/rig.hpp"

namespace weft::test {
namespace auditing {

using detail::EventKey;

// The condition that `call` is found to violate.
std::string violation(const std::function<void()>& call) {
  const std::string message = refusal_of<RunError>(call);
  return message.substr(0, message.find(" (time"));
}

detail::Envelope event_at(Time time, Time send_time = 0) {
  detail::Envelope envelope{};
  envelope.key = {.time = time, .send_time = send_time};
  return envelope;
}

// Object 0 has one event, at time 7. GVT is 5, and the safe bound 6.
class Audit : public testing::Test {
 public:
  Audit() { auditor.on_estimate({EventKey::start_of(5), 6}); }

  Rig rig{Script{1, [](Context& context, Notebook&) { context.send(0, 7, Note()); }},
          eager_settings(2)};
  detail::Region& region = rig.region(0);
  detail::History history{region};
  detail::Auditor auditor{region, history};
};

TEST_F(Audit, GvtMayNotFall) {
  EXPECT_EQ(violation([&] { auditor.on_estimate({EventKey::start_of(4), 6}); }), "audit: GVT fell");
}

TEST_F(Audit, NothingArrivesBelowGvtOrTheSafeBound) {
  const auto arrival = [&](Time time) {
    return violation([&] { auditor.on_arrival(event_at(time)); });
  };
  EXPECT_EQ(arrival(4), "audit: a message arrived below GVT");
  EXPECT_EQ(arrival(5), "audit: a message arrived below the safe bound");
  EXPECT_EQ(arrival(6), "accepted");
}

TEST_F(Audit, EventsRunInOrderAfterTheyAreSentAndAboveGvt) {
  const auto execution = [&](Time time, Time send_time) {
    return violation([&] { auditor.on_execute(event_at(time, send_time)); });
  };
  auditor.on_commit(event_at(8));
  EXPECT_EQ(execution(9, 10), "audit: an event is received before it was sent");
  EXPECT_EQ(execution(4, 0), "audit: an event ran below GVT");
  EXPECT_EQ(execution(7, 0), "audit: an object ran its events out of order");
  EXPECT_EQ(execution(9, 9), "accepted");
}

TEST_F(Audit, ACommitIsFinal) {
  auditor.on_commit(event_at(8));
  EXPECT_EQ(violation([&] { auditor.on_undo(event_at(8)); }),
            "audit: a committed event was undone");
  EXPECT_EQ(violation([&] { auditor.on_commit(event_at(8)); }), "audit: an event committed twice");
}

TEST_F(Audit, AnObjectThatHasSpeculatedKeepsAStateFromBeforeGvt) {
  detail::Envelope* event = region.next();
  region.pop();
  detail::LogicalProcess& lp = region.objects()[0];
  lp.kernel.now = 6;
  detail::Tuning::of(region).lookahead_is_ample = false;
  ASSERT_EQ(history.states().prepare(lp, false), detail::StateQueue::Verdict::ready);
  history.add(lp, event);
  EXPECT_EQ(violation([&] { auditor.on_collected(EventKey::start_of(6)); }), "accepted");
  EXPECT_EQ(violation([&] { auditor.on_collected(EventKey::start_of(5)); }),
            "audit: an object that has speculated has no state from before GVT");

  // A certain event can commit while a call of stop() holds the floor below it.
  auditor.on_commit(event_at(6));
  EXPECT_EQ(violation([&] { auditor.on_collected(EventKey::start_of(5)); }), "accepted");
}

TEST_F(Audit, EveryAntimessageAnnihilatesAnEvent) {
  region.push(make_antimessage(region.pool(), event_at(3)));
  EXPECT_EQ(violation([&] { region.audit_at_rest(0); }),
            "audit: an antimessage annihilated nothing");
  EXPECT_EQ(violation([&] { rig.finish(); }), "audit: an antimessage found no event");
}

TEST_F(Audit, NothingIsLeftOverOrLeakedAtTheEnd) {
  EXPECT_EQ(violation([&] { region.audit_at_rest(7); }), "accepted");
  EXPECT_EQ(violation([&] { region.audit_at_rest(8); }), "audit: an event was never executed");
  region.pool().charge(1);
  EXPECT_EQ(violation([&] { region.audit_at_rest(7); }), "audit: events, states or output leaked");
}

struct Boaster final : detail::Partition {
  detail::Step step(const detail::StepLimits&) override { return detail::Step::done; }
  Time clock() const override { return 0; }
  Time committed_time() const override { return 0; }
  Time settled_time() const override { return 0; }
  EventKey global_floor() const override { return EventKey::start_of(8); }
  void stop_at(Time) override {}
  void report(detail::Counters&) const override {}
};

TEST_F(Audit, TheSeededSchedulerKnowsTheTrueGvt) {
  std::vector<std::unique_ptr<detail::Partition>> partitions;
  partitions.push_back(std::make_unique<Boaster>());
  detail::SeededScheduler scheduler(1, 0);
  scheduler.audit_floors({&region});
  scheduler.begin(partitions);
  EXPECT_EQ(violation([&] {
              while (!scheduler.run_slice({})) continue;
            }),
            "audit: an estimate is above the true GVT");
}

}  // namespace auditing
}  // namespace weft::test
