#include "core/region.hpp"

#include <algorithm>

#include "core/audit.hpp"
#include "core/output/event_log.hpp"

namespace weft::detail {
namespace {

ObjectTable objects_of_region(const World& world, PartitionId id) {
  const Position first = world.placement.first(id);
  const std::uint32_t count = world.placement.size(id);
  if (world.objects != nullptr) return {*world.objects, first, count};
  return {world.blueprint, world.placement, first, count};
}

constexpr auto runs_later = [](const Entry& a, const Entry& b) { return b < a; };

}  // namespace

Region::Region(const World& world, PartitionId id)
    : world_(world),
      id_(id),
      objects_(objects_of_region(world, id)),
      outgrows_cache_(objects_.lps().size() > 2048),
      executor_(world.blueprint, world.placement, pool_, world.memory.limit()),
      output_(world.output, local_index()) {
  executor_.warn_of_lost_delays(output_.has_warned());
  executor_.keep_rows(!world.settings.tables_folder.empty());
  if (!world.settings.event_log.file.empty()) sampler_.make_all_due();
}

Region::~Region() {
  for (const Entry& entry : deferred_) release_envelope(pool_, entry.envelope);
  pending_.for_each([this](const Entry& entry) { release_envelope(pool_, entry.envelope); });
}

void Region::execute_and_observe(LogicalProcess& lp, const Envelope& event) {
  const bool is_timed = sampler_.wants_sample();
  const auto start = is_timed ? EventSampler::Clock::now() : EventSampler::Clock::time_point();
  executor_.execute(lp, event);
  if (is_timed) sampler_.add(lp.kernel.id, event.key, start);
  const EventLogSettings& log = world_.settings.event_log;
  if (!log.file.empty() && is_logged(log, event.key, lp.kernel.id)) executor_.log(event);
}

void Region::defer() {
  Envelope* event = pending_.top();
  deferred_.push_back({event->key.time, event});
  std::push_heap(deferred_.begin(), deferred_.end(), runs_later);
  pending_.pop();
}

bool Region::recall(const EventKey& last) {
  const std::size_t before = deferred_.size();
  while (!deferred_.empty() && deferred_.front().envelope->key <= last) {
    Envelope* event = deferred_.front().envelope;
    std::pop_heap(deferred_.begin(), deferred_.end(), runs_later);
    deferred_.pop_back();
    pending_.push(event);
  }
  return deferred_.size() != before;
}

void Region::push_copy(const Envelope& event, Position receiver) {
  Envelope* copy = duplicate_envelope(pool_, event);
  copy->receiver = receiver;
  pending_.push(copy);
}

void Region::commit_rare_effects(std::uint32_t serial) {
  for (const EventKey& timer : executor_.cancellations()) {
    if (cancelled_timers_.cancel(timer)) cancelled_timers_.confirm(timer);
  }
  Output output = executor_.take_output();
  output_.note_committed(output);
  output_.hold(std::move(output), serial);
}

bool Region::is_garbage(const Envelope& envelope) const {
  return envelope.status == Envelope::Status::dead ||
         (envelope.kind == Envelope::Kind::timer && cancelled_timers_.contains(envelope.key));
}

void Region::drop_garbage(Envelope* envelope) {
  if (envelope->status == Envelope::Status::dead) {
    --garbage_;
    release_envelope(pool_, envelope);
  } else {
    cancelled_timers_.take(envelope);
  }
}

Envelope* Region::skip_garbage() {
  Envelope* top = pending_.top();
  for (; top != nullptr && is_garbage(*top); top = pending_.top()) {
    pending_.pop();
    drop_garbage(top);
  }
  return top;
}

void Region::purge() {
  if (garbage_ + cancelled_timers_.confirmed() == 0) return;
  recall();
  std::vector<Entry> entries = pending_.take_all();
  const auto events = std::partition(entries.begin(), entries.end(), [](const Entry& entry) {
    return entry.envelope->is_antimessage();
  });
  std::sort(entries.begin(), events);

  for (auto event = events; event != entries.end(); ++event) {
    const auto after = std::lower_bound(entries.begin(), events, *event);
    if (after != entries.begin() && same_message(*after[-1].envelope, *event->envelope)) {
      after[-1].envelope->status = Envelope::Status::dead;
      kill(*event->envelope);
    }
  }
  hand_over(
      pool_, entries,
      [this](Envelope* envelope) {
        if (is_garbage(*envelope)) return drop_garbage(envelope);
        pending_.push(envelope);
      },
      &Entry::envelope);
  cancelled_timers_.forget_confirmed();
}

void Region::audit_at_rest(Time horizon) {
  std::size_t bytes = 0;
  for_each_pending([&](const Envelope& envelope) {
    audit(!envelope.is_antimessage(), "an antimessage annihilated nothing", envelope.key);
    audit(envelope.key.time >= horizon, "an event was never executed", envelope.key);
    const Event& event = envelope.event();
    bytes += envelope_lines(event.weft_type().size) * cache_line + event.weft_heap_bytes();
  });
  audit(bytes == pool_.bytes_in_use() && cancelled_timers_.empty() && output_.bytes() == 0,
        "events, states or output leaked", EventKey::start_of(horizon));
}

std::size_t Region::update_memory(std::size_t extra) {
  const std::size_t own = pool_.bytes_in_use() + pending_.size() * sizeof(Entry) +
                          cancelled_timers_.bytes() + output_.bytes() + extra;
  const std::size_t total = world_.memory.update(local_index(), own) + world_.output.held_bytes();
  peak_memory_ = std::max(peak_memory_, total);
  return total;
}

void Region::check_memory() {
  purge_if_worthwhile();
  if (update_memory() <= world_.memory.limit()) return;
  purge();
  if (update_memory() > world_.memory.limit()) fail_for_memory();
}

void Region::fail_for_memory() const {
  throw RunError(fmt::format(
      "out of memory: the model's pending events and output need more than the limit of {:g} MB, "
      "even without speculation; raise memory_limit_mb",
      static_cast<double>(world_.memory.limit()) / (1 << 20)));
}

}  // namespace weft::detail
