#include "conservative/null_message_partition.hpp"

#include <algorithm>

#include "conservative/lookahead_cycles.hpp"

namespace weft::detail {
namespace {

template <class Neighbour>
Neighbour& find_neighbour(std::vector<Neighbour>& neighbours, PartitionId id) {
  return *std::partition_point(neighbours.begin(), neighbours.end(),
                               [id](const Neighbour& neighbour) { return neighbour.id < id; });
}

}  // namespace

std::shared_ptr<const void> NullMessagePartition::plan(const World& world,
                                                       const Territory& territory) {
  refuse_cycles_without_lookahead(world.blueprint, world.settings, territory);
  return std::make_shared<ChannelMap>(world.blueprint, territory, ChannelMap::Classes::needed);
}

NullMessagePartition::NullMessagePartition(Region& region, Courier& courier, Time start,
                                           Time horizon)
    : ConservativePartition(region, courier, start, horizon,
                            region.world().settings.null_message.channel_capacity),
      settings_(region.world().settings.null_message),
      start_(EventKey::start_of(start)),
      class_test_(courier, Group(map().class_of(id()), id())) {
  for (const PartitionId to : map().receivers(id())) {
    receivers_.push_back({to, EventKey::start_of(start), EventKey::start_of(start)});
  }
  for (const PartitionId from : map().senders(id())) {
    senders_.push_back({from, &inputs().clock(from)});
    if (!map().same_class(from, id())) inputs().set_outer(from);
  }
}

void NullMessagePartition::hear(const Control& control) {
  const PartitionId from = control.from();
  if (const auto null = control.as<Null>()) {
    inputs().advance(from, null->promise);
    std::uint32_t& owed = find_neighbour(senders_, from).nulls;
    if (++owed > settings_.channel_capacity / 2) {
      courier().post(from, NullCredit{std::exchange(owed, 0)});
    }
  } else if (const auto credit = control.as<NullCredit>()) {
    find_neighbour(receivers_, from).nulls -= credit->nulls;
  } else if (const auto query = control.as<Query>()) {
    // If a higher promise has been sent already, that is the reply.
    Receiver& receiver = find_neighbour(receivers_, from);
    receiver.has_asked = receiver.told <= query->clock;
  } else if (const auto result = class_test_.hear(control)) {
    agree_on(*result);
  }
}

void NullMessagePartition::on_send(const Courier::Outbox& batch, BatchTrailer& trailer) {
  Receiver& receiver = find_neighbour(receivers_, batch.to);
  if (trailer.promise > receiver.told) {
    nulls_replaced_ += receiver.waiting > receiver.told ? 1 : 0;
    note_told(receiver, trailer.promise);
  }
  trailer.round = class_test_.round();
  if (map().same_class(id(), batch.to)) class_test_.note_sent(batch);
}

void NullMessagePartition::on_receive(PartitionId from, const BatchTrailer& trailer) {
  if (map().same_class(from, id())) class_test_.note_received(trailer);
}

void NullMessagePartition::coordinate(int executed) {
  ++steps_;
  idleness_ = executed == 0 ? idleness_ + 1 : 0;
  test_class();
  has_heard_upstream_ = has_heard_upstream_ || inputs().outer_clock() > start_;
  for (Receiver& receiver : receivers_) {
    if (is_due(receiver)) offer_null(receiver);
  }
  if (settings_.policy == NullPolicy::demand && executed < events_per_step) query_senders();
}

// The head tests its class sooner while the tests raise the bound further than null messages do.
void NullMessagePartition::test_class() {
  if (is_finished()) return;
  const bool is_stuck = idleness_ > patience_ && class_test_.group().size() > 1;
  if (class_test_.can_begin() && (is_stuck || own_floor().time >= horizon())) class_test_.begin();
  if (!class_test_.awaits_report()) return;
  if (const auto result = class_test_.report(conditional_bounds(Audience::own_class))) {
    const bool helps = result->send_bound > inputs().inner_clock();
    patience_ = helps ? patience_ / 4 : std::min(2 * patience_ + 1, most_patience);
    idleness_ = 0;
    agree_on(*result);
  }
}

// Whether a null message is due to `receiver`. Under every policy, a partition whose class has
// finished tells the classes downstream. No promise is due before the classes upstream have made
// their first, which needs nothing from this one and would at once give it a better one to send.
bool NullMessagePartition::is_due(const Receiver& receiver) const {
  if (receiver.told.time >= horizon()) return false;
  if (is_finished()) return !map().same_class(id(), receiver.id);
  if (!has_heard_upstream_) return false;
  switch (settings_.policy) {
    case NullPolicy::timeout:
      return steps_ - receiver.told_at_step >= timeout_steps;
    case NullPolicy::demand:
      return receiver.has_asked;
    case NullPolicy::eager:
      break;
  }
  return true;
}

// A null message that finds its channel full does not block the partition. It waits, and any later
// message on that channel replaces it.
void NullMessagePartition::offer_null(Receiver& receiver) {
  const EventKey promise = promise_to(receiver.id);
  if (promise <= receiver.told) return;
  nulls_replaced_ += receiver.told < receiver.waiting && receiver.waiting < promise ? 1 : 0;
  if (receiver.nulls >= settings_.channel_capacity && !is_finished()) {
    receiver.waiting = promise;
    return;
  }
  courier().post(receiver.id, Null{promise});
  note_told(receiver, promise);
  ++receiver.nulls;
  ++nulls_sent_;
  ++idleness_;
}

void NullMessagePartition::note_told(Receiver& receiver, const EventKey& promise) {
  receiver.told = receiver.waiting = promise;
  receiver.told_at_step = steps_;
  receiver.has_asked = false;
}

// Sends one query on each channel that holds the next event back. A sender that cannot reply is
// blocked itself and asks in turn, which is how a query spreads upstream.
void NullMessagePartition::query_senders() {
  if (own_floor() < inputs().safe() || inputs().safe().time >= horizon()) return;
  for (Sender& sender : senders_) {
    const EventKey& reached = *sender.clock;
    if (reached.time > clock() || reached.time >= horizon() || reached == sender.queried_at) {
      continue;
    }
    courier().post(sender.id, Query{reached});
    sender.queried_at = reached;
    ++queries_;
  }
}

void NullMessagePartition::report(Counters& counters) const {
  ConservativePartition::report(counters);
  counters.count("null_messages", nulls_sent_);
  counters.count("null_messages_replaced", nulls_replaced_);
  counters.count("queries", queries_);
  counters.count("class_test_rounds", class_test_.group().size() > 1 ? class_test_.round() : 0);
}

}  // namespace weft::detail
