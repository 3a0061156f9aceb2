#include "raid/raid.hpp"

#include <algorithm>
#include <memory>

#include "raid/controller.hpp"

namespace weft::models::raid {

struct SourceState : StateOf<SourceState> {
  std::uint64_t requests = 0;
  std::uint64_t answers = 0;
  Time asked_at = 0;
  Time total_response = 0;

  void fields(auto& visit) {
    visit("requests", requests);
    visit("answers", answers);
    visit("asked_at", asked_at);
    visit("total_response", total_response);
  }
};

// Thinks, asks for random blocks, waits for the answer, and starts again.
class Source : public ObjectWith<SourceState> {
 public:
  explicit Source(const Array& array) : array_(array) {}

  void initialize(Context& context) override { ask(context); }

  void execute(Context& context, const Event& /*answer*/) override {
    ++state().answers;
    state().total_response += context.now() - state().asked_at;
    if (state().requests < array_.requests) ask(context);
  }

  void finalize(Results& results) const override {
    results.add("requests", state().requests);
    results.add("answers", state().answers);
    results.add("total_response", state().total_response);
  }

 private:
  void ask(Context& context) {
    Random& random = context.random();
    const std::uint32_t blocks =
        array_.min_blocks + random.below(array_.max_blocks - array_.min_blocks + 1);
    Request request;
    request.extent.first = random.below(array_.capacity() - blocks + 1);
    request.extent.last = request.extent.first + blocks - 1;
    request.extent.write = random.bernoulli(array_.writes);

    const Time thinking = random.exponential(array_.think_time);
    ++state().requests;
    state().asked_at = context.now() + thinking;
    context.send(array_.controller_of(context.self()), thinking + array_.link_delay, request);
  }

  const Array& array_;
};

struct DiskState : StateOf<DiskState> {
  std::uint64_t cylinder = 0;  // where the head is once all accesses so far are done
  Time free_at = 0;
  Time busy = 0;
  std::uint64_t reads = 0;
  std::uint64_t writes = 0;

  void fields(auto& visit) {
    visit("cylinder", cylinder);
    visit("free_at", free_at);
    visit("busy", busy);
    visit("reads", reads);
    visit("writes", writes);
  }
};

// First come, first served, so an access's end is known when it arrives and no queue is kept.
class Disk : public ObjectWith<DiskState> {
 public:
  explicit Disk(const Array& array) : array_(array) {}

  void execute(Context& context, const Event& event) override {
    const Access& access = *event.as<Access>();
    DiskState& disk = state();
    const std::uint64_t cylinder = access.stripe / array_.blocks_per_track;
    const Time start = std::max(context.now(), disk.free_at);
    const Time on_track = start + seek_time(disk.cylinder, cylinder);

    disk.cylinder = cylinder;
    disk.free_at = std::max(on_track, passing_time(access.stripe, on_track));
    disk.busy += disk.free_at - start;
    ++(access.write ? disk.writes : disk.reads);
    context.send(context.sender(), disk.free_at - context.now() + array_.link_delay, access);
  }

  void finalize(Results& results) const override {
    const Time past_end = std::max(0.0, state().free_at - results.end_time());
    results.add("disk.count", 1);
    results.add("disk.reads", state().reads);
    results.add("disk.writes", state().writes);
    results.add("disk.busy_time", state().busy - past_end);
  }

 private:
  Time seek_time(std::uint64_t from, std::uint64_t to) const {
    if (from == to) return 0;
    const auto distance = static_cast<double>(from < to ? to - from : from - to);
    return array_.min_seek + (array_.max_seek - array_.min_seek) * distance / array_.cylinders;
  }

  // When a block has next passed under the head, whole. The platter is at block 0 at time 0.
  Time passing_time(std::uint64_t block, Time from) const {
    const std::uint64_t track = array_.blocks_per_track;
    const Time slot_time = array_.rotation / array_.blocks_per_track;
    // Rounds up, but not for a rounding error, or the very next block would cost a whole turn.
    const auto slot = static_cast<std::uint64_t>(from / slot_time + 0.999);
    const std::uint64_t wait = (block % track + track - slot % track) % track;
    return static_cast<Time>(slot + wait + 1) * slot_time;
  }

  const Array& array_;
};

namespace {

Array read_array(Parameters& parameters) {
  constexpr Range duration{0, 1e6};
  const Array array{
      parameters.get<std::uint32_t>("sources", 8, "Request sources for each array", {1, 1000}),
      parameters.get<std::uint32_t>("disks", 5, "Disks in each array", {3, 1000}),
      parameters.get<std::uint64_t>("requests", 1000, "Requests from each source", {1, 1e12}),
      parameters.get<double>("writes", 0.3, "Share of requests that write", {0, 1}),
      parameters.get<std::uint32_t>("min_blocks", 1, "Smallest request", {1, 1e6}),
      parameters.get<std::uint32_t>("max_blocks", 1, "Largest request", {1, 1e6}),
      parameters.get<Time>("think_time", 50, "Mean pause before a request", duration),
      parameters.get<Time>("link_delay", 0.1, "Delay to and from the controller", duration),
      parameters.get<std::uint32_t>("cylinders", 10'000, "Cylinders on a disk", {1, 1e8}),
      parameters.get<std::uint32_t>("blocks_per_track", 16, "Blocks on a cylinder", {1, 1e5}),
      parameters.get<Time>("min_seek", 1, "Time to start and stop the head", duration),
      parameters.get<Time>("max_seek", 13, "Time to cross the whole disk", duration),
      parameters.get<Time>("rotation", 8, "Time of one turn", {1e-6, 1e6})};
  if (array.min_blocks > array.max_blocks) parameters.fail("min_blocks", "exceeds max_blocks");
  if (array.max_blocks > array.capacity()) parameters.fail("max_blocks", "exceeds the capacity");
  if (array.min_seek > array.max_seek) parameters.fail("min_seek", "exceeds max_seek");
  return array;
}

void add_array(Builder& builder, const std::shared_ptr<const Array>& array) {
  const ObjectId controller = builder.size();
  builder.add(1, [=](ObjectId id) { return Controller(*array, id); });
  builder.add(array->disks, [=](ObjectId) { return Disk(*array); });
  builder.add(array->sources, [=](ObjectId) { return Source(*array); });
  for (ObjectId other = controller + 1; other < builder.size(); ++other) {
    builder.connect(controller, other, array->link_delay);
    builder.connect(other, controller, array->link_delay);
  }
}

std::string name_in(const Array& array, ObjectId id) {
  const ObjectId number = id / array.objects();
  const ObjectId place = id % array.objects();
  if (place == 0) return fmt::format("array {} controller", number);
  if (place <= array.disks) return fmt::format("array {} disk {}", number, place - 1);
  return fmt::format("array {} source {}", number, place - 1 - array.disks);
}

}  // namespace
}  // namespace weft::models::raid

namespace weft::models {

void Raid::build(Builder& builder, Parameters& parameters) {
  const auto arrays = parameters.get<std::uint32_t>("arrays", 1, "Independent arrays", {1, 1e5});
  const auto array = std::make_shared<const raid::Array>(raid::read_array(parameters));
  for (std::uint32_t i = 0; i < arrays; ++i) raid::add_array(builder, array);
  builder.name({0, builder.size()}, [=](ObjectId id) { return raid::name_in(*array, id); });
}

void Raid::summarize(Results& results) const {
  const auto total = [&](std::string_view key) { return results.number(key).value_or(0); };
  if (total("answers") == 0) return;
  results.set("mean_response", total("total_response") / total("answers"));
  results.set("throughput", total("answers") / results.end_time());
  results.set("disk.utilization",
              total("disk.busy_time") / total("disk.count") / results.end_time());
}

}  // namespace weft::models
