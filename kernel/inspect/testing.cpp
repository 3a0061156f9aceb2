#include <weft/testing.hpp>

#include <map>
#include <new>

#include <fmt/format.h>

#include "core/executor.hpp"
#include "core/owned_envelope.hpp"
#include "modelling/call_object.hpp"
#include "modelling/result_tree.hpp"

namespace weft::detail {

namespace {

Blueprint harness_blueprint(const HarnessOptions& options) {
  if (options.self >= options.objects) {
    throw RunError(
        fmt::format("a harness with {} objects has no object {}", options.objects, options.self));
  }
  Blueprint blueprint(options.seed);
  Builder builder(blueprint);
  builder.add(options.objects, [](ObjectId) { return std::unique_ptr<SimulationObject>(); });
  builder.lookahead(options.lookahead);
  builder.may_stop();
  blueprint.seal();
  return blueprint;
}

// A copy that may outlive the harness and its pool.
std::shared_ptr<const Event> lasting_copy(const Event& event) {
  const std::shared_ptr<void> memory(::operator new(event.weft_type().size),
                                     [](void* block) { ::operator delete(block); });
  event.weft_copy_to(memory.get());
  return {std::launder(static_cast<const Event*>(memory.get())),
          [memory](const Event* copy) { copy->~Event(); }};
}

}  // namespace

struct HarnessBase::Rig {
  explicit Rig(const HarnessOptions& options)
      : blueprint(harness_blueprint(options)), placement(Placement::block(options.objects, 1)) {
    lp.kernel = {.random = Random(options.seed, options.self), .id = options.self};
  }

  void begin_call(Time time) {
    if (!(time >= now && time < never)) {
      throw RunError(fmt::format("a harness at time {} cannot go to time {}", now, time));
    }
    sent.clear();
    lines.clear();
    rows.clear();
  }

  void fire_first() {
    const auto first = timers.extract(timers.begin());
    execute(first.key(), *first.mapped().event);
  }

  void execute(const EventKey& key, const Event& event) {
    Envelope header{};
    header.key = key;
    header.kind = Envelope::Kind::event;
    const OwnedEnvelope envelope(pool, copy_envelope(pool, header, event));
    now = key.time;
    executor.execute(lp, *envelope.get());
    collect_effects();
  }

  void collect_effects() {
    for (Envelope* envelope : executor.sends()) {
      const EventKey key = envelope->key;
      Sent send{placement.object_at(envelope->receiver), key.time,
                Priority{static_cast<std::int16_t>(key.priority)}, lasting_copy(envelope->event())};
      release_envelope(pool, envelope);
      if (send.to == lp.kernel.id) {
        timers.emplace(key, std::move(send));
      } else {
        sent.push_back(std::move(send));
      }
    }
    for (const EventKey& cancelled : executor.cancellations()) timers.erase(cancelled);
    const Output output = executor.take_output();
    lines.insert(lines.end(), output.lines.begin(), output.lines.end());
    stopped = stopped || output.stop_time != never;
    for (const TableRow& row : output.rows) {
      table_types.admit(row);
      rows.push_back(row);
    }
    if (output.error) throw RunError(*output.error);
  }

  LogicalProcess lp;
  Blueprint blueprint;
  Placement placement;
  Pool pool;
  Executor executor{blueprint, placement, pool};
  Time now = 0;
  bool stopped = false;
  std::map<EventKey, Sent> timers;
  std::vector<Sent> sent;
  std::vector<std::string> lines;
  std::vector<TableRow> rows;
  TableTypes table_types;
};

HarnessBase::HarnessBase(const HarnessOptions& options) : rig_(std::make_unique<Rig>(options)) {}
HarnessBase::~HarnessBase() = default;

void HarnessBase::initialize(SimulationObject& object) {
  rig_->lp.object = &object;
  rig_->executor.initialize(rig_->lp);
  rig_->collect_effects();
}

// The event counts as sent at the last moment, so timers of the same time and priority go first.
void HarnessBase::deliver(Time time, const Event& event, std::optional<ObjectId> sender,
                          Priority priority) {
  const auto kept = lasting_copy(event);  // it may belong to sent(), which is about to be cleared
  rig_->begin_call(time);
  const EventKey key{time,      priority.value, 0, time, sender.value_or(rig_->lp.kernel.id),
                     UINT32_MAX};
  while (!rig_->timers.empty() && rig_->timers.begin()->first < key) rig_->fire_first();
  rig_->execute(key, *kept);
}

void HarnessBase::advance_to(Time time) {
  rig_->begin_call(time);
  while (!rig_->timers.empty() && rig_->timers.begin()->first.time <= time) rig_->fire_first();
  rig_->now = time;
}

bool HarnessBase::fire_next() {
  rig_->begin_call(now());
  if (rig_->timers.empty()) return false;
  rig_->fire_first();
  return true;
}

Time HarnessBase::now() const { return rig_->now; }
bool HarnessBase::stopped() const { return rig_->stopped; }
const std::vector<Sent>& HarnessBase::sent() const { return rig_->sent; }
const std::vector<std::string>& HarnessBase::lines() const { return rig_->lines; }

std::vector<std::string> HarnessBase::rows(std::string_view table) const {
  std::vector<std::string> lines;
  for (const TableRow& row : rig_->rows) {
    if (row.table == table) lines.push_back(row.line());
  }
  return lines;
}

std::vector<Sent> HarnessBase::timers() const {
  std::vector<Sent> timers;
  timers.reserve(rig_->timers.size());
  for (const auto& [key, timer] : rig_->timers) timers.push_back(timer);
  return timers;
}

std::optional<double> HarnessBase::result(std::string_view key) const {
  ResultTree tree;
  Results results(tree, now());
  call_object(rig_->blueprint, rig_->lp.kernel.id, now(), "finalize",
              [&] { rig_->lp.object->finalize(results); });
  return results.number(key);
}

}  // namespace weft::detail
