#include "transport/courier.hpp"

#include <gtest/gtest.h>

#include <vector>

#include "transport/courier_rig.hpp"

namespace weft::detail {
namespace {

void post_antimessage(test::CourierRig& rig, Position receiver, Time time) {
  Envelope header{};
  header.key = EventKey::start_of(time);
  header.receiver = receiver;
  Envelope* antimessage = make_antimessage(rig.region(0).pool(), header);
  rig.courier(0).post(*antimessage);
  release_envelope(rig.region(0).pool(), antimessage);
}

std::vector<Time> times_received(test::CourierRig& rig, PartitionId id) {
  std::vector<Time> times;
  rig.courier(id).receive(
      [&](PartitionId, Envelope* envelope) {
        times.push_back(envelope->key.time);
        release_envelope(rig.region(id).pool(), envelope);
      },
      [](const Control&) {});
  return times;
}

// Receivers share routes, and a flush drops the outboxes. Each round begins where the last ended,
// so that it would meet a route or a cached outbox that had been left behind.
TEST(Courier, EachOfManyReceiversGetsItsOwnBatchRoundAfterRound) {
  constexpr PartitionId partitions = 200;
  test::CourierRig rig(partitions);
  for (int round = 0; round < 3; ++round) {
    for (const Time time : {2, 1, 3}) {
      for (PartitionId i = 1; i < partitions; ++i) {
        const PartitionId to = round % 2 == 0 ? i : partitions - i;
        post_antimessage(rig, to, to + time);
      }
    }
    ASSERT_EQ(rig.courier(0).open_batches().size(), partitions - 1);
    for (const Courier::Outbox* box : rig.courier(0).open_batches()) {
      ASSERT_EQ(box->envelopes, 3);
      ASSERT_EQ(box->earliest.time, box->to + 1);
    }
    rig.courier(0).flush();
    for (PartitionId to = 1; to < partitions; ++to) {
      ASSERT_EQ(times_received(rig, to), (std::vector<Time>{to + 2.0, to + 1.0, to + 3.0}));
    }
  }
}

}  // namespace
}  // namespace weft::detail
