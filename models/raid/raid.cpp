#include "raid/raid.hpp"

#include <memory>
#include <string>

#include "raid/controller.hpp"
#include "raid/disk.hpp"
#include "raid/source.hpp"

namespace weft::models::raid {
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
      parameters.get<std::uint32_t>("blocks_per_track", 16, "Blocks on a cylinder's one track",
                                    {1, 1e5}),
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
