#include "checkpoint/restore.hpp"

#include <algorithm>
#include <unordered_map>

#include <fmt/format.h>

#include "checkpoint/field_list.hpp"
#include "core/region.hpp"
#include "modelling/call_object.hpp"
#include "modelling/spare_value.hpp"
#include "modelling/table_row.hpp"
#include "transport/ranks/process_group.hpp"

namespace weft::detail {
namespace {

// Whether `read(Reader&)` takes all of `bytes` and asks for no more.
template <class Read>
bool reads_exactly(std::span<const std::byte> bytes, Read read) {
  Reader reader(bytes);
  try {
    read(reader);
  } catch (const InputError&) {
    return false;
  }
  return reader.remaining() == 0;
}

// Checks records, and puts those that belong to this rank's regions into them. `regions` is not
// empty.
class RegionFiller {
 public:
  RegionFiller(const BlockReader& file, Time time, std::span<Region* const> regions)
      : file_(file),
        time_(time),
        regions_(regions),
        world_(regions[0]->world()),
        first_(world_.placement.first(regions[0]->id())),
        filled_(world_.placement.first(regions.back()->id() + 1) - first_) {}

  void operator()(const TypeRecord& record) { types_[record.id] = {record, false}; }
  void operator()(const ObjectRecord& record);
  void operator()(const EventRecord& record);
  void operator()(const StopRecord& record) {
    require(record.time >= 0 && horizon_after(record.time) >= time_,
            "the time of its stop is wrong");
    if (!world_.blueprint.may_stop()) {
      file_.refuse("was saved after the model had called stop(), which it no longer declares");
    }
    stop_time_ = record.time;
  }

  Time stop_time() const { return stop_time_; }
  void finish() const {
    require(std::find(filled_.begin(), filled_.end(), false) == filled_.end(),
            "an object is missing");
  }

 private:
  struct SavedType {
    TypeRecord record;
    bool compared = false;  // whether its fields have been compared with this program's
  };

  void require(bool holds, std::string_view fault) const {
    if (!holds) file_.refuse_as_damaged(fault);
  }
  Region* region_of(ObjectId id) const;
  SavedType& type_of(const SavedValue& saved);
  void read(const SavedValue& saved, Value& value);

  const BlockReader& file_;
  const Time time_;
  const std::span<Region* const> regions_;
  const World& world_;
  const Position first_;
  std::vector<bool> filled_;  // by position, from `first_`
  std::unordered_map<std::uint64_t, SavedType> types_;
  SpareValue spare_;
  Time stop_time_ = never;
};

// The region that holds an object, or null if another rank holds it.
Region* RegionFiller::region_of(ObjectId id) const {
  require(id < world_.blueprint.size(), "it names an object that does not exist");
  const Position position = world_.placement.position_of(id);
  const auto index =
      world_.placement.own_partition_at(position, world_.first_partition, regions_.size());
  return index ? regions_[*index] : nullptr;
}

RegionFiller::SavedType& RegionFiller::type_of(const SavedValue& saved) {
  const auto found = types_.find(saved.type);
  require(found != types_.end(), "a value has no type");
  return found->second;
}

void RegionFiller::read(const SavedValue& saved, Value& value) {
  SavedType& type = type_of(saved);
  if (!std::exchange(type.compared, true) && type.record.field_list != field_list_of(value)) {
    file_.refuse(fmt::format("was saved when the fields of {} were {}, but now they are {}",
                             type.record.name, type.record.field_list, field_list_of(value)));
  }
  require(reads_exactly(std::as_bytes(std::span(saved.bytes)),
                        [&](Reader& reader) { value.weft_read(reader); }),
          "a value does not match the fields of its type");
}

void RegionFiller::operator()(const ObjectRecord& record) {
  Region* region = region_of(record.id);
  if (region == nullptr) return;
  const Position position = world_.placement.position_of(record.id);
  require(!filled_[position - first_], "an object is there twice");
  require(record.now == 0 || (record.now > 0 && record.now < time_), "an object's time is wrong");
  require(std::ranges::any_of(std::as_bytes(std::span(&record.random, 1)),
                              [](std::byte part) { return part != std::byte{}; }),
          "a random stream is stuck at 0");
  filled_[position - first_] = true;

  LogicalProcess& lp = region->objects()[position];
  lp.kernel = {record.random, record.digest, record.now, record.sends, record.id};
  State* state = lp.object->weft_state();
  if (record.state.type != (state != nullptr ? state->weft_type().id : 0)) {
    file_.refuse(fmt::format("was saved when the state of {} was {}, but now it is {}",
                             world_.blueprint.describe(record.id),
                             record.state.type != 0 ? type_of(record.state).record.name : "absent",
                             state != nullptr ? state->weft_type().name : "absent"));
  }
  if (state == nullptr) return;
  call_object(world_.blueprint, record.id, record.now, "fields",
              [&] { read(record.state, *state); });
}

void RegionFiller::operator()(const EventRecord& record) {
  Region* region = region_of(record.receiver);
  if (region == nullptr) return;
  require(record.time >= time_ && record.time < never && record.send_time >= 0 &&
              record.send_time <= time_ && record.depth <= Executor::max_depth,
          "an event's time is wrong");
  require(
      record.is_timer ? record.sender == record.receiver : record.sender < world_.blueprint.size(),
      "an event's sender is wrong");
  const Type* type = Type::find(record.event.type);
  if (type == nullptr || type->clashes) {
    file_.refuse(fmt::format("holds an event of type {}, which this program does not have",
                             type_of(record.event).record.name));
  }

  Envelope header{};
  header.key = {record.time,      record.priority, record.depth,
                record.send_time, record.sender,   record.sequence};
  header.receiver = world_.placement.position_of(record.receiver);
  header.kind = record.is_timer ? Envelope::Kind::timer : Envelope::Kind::event;
  call_object(world_.blueprint, record.receiver, record.time, "fields", [&] {
    Value& event = spare_.create(*type);
    read(record.event, event);
    header.hash = static_cast<std::uint32_t>(event.weft_hash());
    region->push(copy_envelope(region->pool(), header, static_cast<const Event&>(event)));
  });
  region->check_memory();
}

}  // namespace

CheckpointReader::CheckpointReader(const std::string& path) : file_(path) {
  const auto read = [this](Reader& reader) {
    read_field(reader, header_);
    if (file_.version() >= 2) read_field(reader, data_positions_);
  };
  const auto is_time = [](Time time) { return time >= 0 && time < never; };
  const auto is_misnamed = [](const auto& table) {
    return table_name_fault(table.first).has_value();
  };
  if (!reads_exactly(file_.next(), read) || !is_time(header_.time) ||
      !is_time(data_positions_.series.time) ||
      std::ranges::any_of(data_positions_.tables, is_misnamed)) {
    file_.refuse_as_damaged("its header is malformed");
  }
}

Cut CheckpointReader::restore(std::span<Region* const> regions, ProcessGroup& group) {
  std::optional<RegionFiller> filler;
  if (!regions.empty()) filler.emplace(file_, header_.time, regions);
  CheckpointRecord record;
  for (auto block = file_.next(); !block.empty(); block = file_.next()) {
    for (Reader reader(block); filler && reader.remaining() != 0;) {
      try {
        read_field(reader, record);
      } catch (const InputError&) {
        file_.refuse_as_damaged("a record is malformed");
      }
      std::visit(*filler, record);
    }
  }
  if (filler) filler->finish();
  if (!group.all_same(file_.crc())) refuse("is not the same file on every rank");
  return {header_.time, header_.events_committed, regions, filler ? filler->stop_time() : never};
}

}  // namespace weft::detail
