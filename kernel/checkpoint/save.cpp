#include "checkpoint/save.hpp"

#include <optional>
#include <unordered_set>

#include "checkpoint/block_file.hpp"
#include "checkpoint/field_list.hpp"
#include "core/region.hpp"
#include "modelling/call_object.hpp"
#include "modelling/spare_value.hpp"
#include "transport/ranks/process_group.hpp"

namespace weft::detail {
namespace {

// Turns one rank's regions into records, and ships them to the leader's file as they pile up.
class RecordShipper {
 public:
  RecordShipper(ProcessGroup& group, std::optional<BlockWriter>& file)
      : group_(group), file_(file) {}

  void add(Region& region) {
    const World& world = region.world();
    for (const LogicalProcess& lp : region.objects().lps()) {
      const KernelState& kernel = lp.kernel;
      const State* state = lp.object->weft_state();
      put(ObjectRecord{
          kernel.id, kernel.random, kernel.digest, kernel.now, kernel.sends,
          state != nullptr ? saved(*state, world.blueprint, kernel.id, kernel.now) : SavedValue{}});
    }
    region.for_each_pending([&](const Envelope& envelope) {
      const EventKey& key = envelope.key;
      const ObjectId receiver = world.placement.object_at(envelope.receiver);
      put(EventRecord{receiver, envelope.kind == Envelope::Kind::timer, key.time,
                      static_cast<std::int16_t>(key.priority), key.depth, key.send_time, key.sender,
                      key.sequence, saved(envelope.event(), world.blueprint, receiver, key.time)});
    });
  }

  void add_stop(Time time) { put(StopRecord{time}); }

  // Keeps taking part in the meetings until no rank has records left.
  void finish() {
    while (ship()) continue;
  }

 private:
  // `id` and `time` are for the message, if the model's code fails.
  SavedValue saved(const Value& value, const Blueprint& blueprint, ObjectId id, Time time) {
    const Type& type = value.weft_type();
    std::optional<std::string> field_list;  // for the first value of a type
    value_.clear();
    call_object(blueprint, id, time, "fields", [&] {
      if (types_.insert(&type).second) {
        field_list = field_list_of(type.create != nullptr ? SpareValue().create(type) : value);
      }
      value.weft_write(value_);
    });
    if (field_list) put(TypeRecord{type.id, type.name, *field_list});
    return {type.id, text_of(value_)};
  }

  void put(const CheckpointRecord& record) {
    write_field(records_, record);
    if (records_.bytes().size() >= group_.note_quota()) ship();
  }

  // Sends the records so far to the leader in one meeting, and returns whether any rank had some.
  bool ship() {
    std::string own = text_of(records_);
    records_.clear();
    return group_.meet(std::move(own), [this](const std::vector<std::string>& notes) {
      bool any = false;
      for (const std::string& note : notes) {
        if (!note.empty()) file_->add(std::as_bytes(std::span(note)));
        any = any || !note.empty();
      }
      return any;
    });
  }

  static std::string text_of(const Writer& writer) {
    const auto* begin = reinterpret_cast<const char*>(writer.bytes().data());
    return {begin, begin + writer.bytes().size()};
  }

  ProcessGroup& group_;
  std::optional<BlockWriter>& file_;  // empty except on the leader
  std::unordered_set<const Type*> types_;
  Writer records_;
  Writer value_;
};

}  // namespace

void save_checkpoint(const std::string& path, const Identity& identity, const TextPosition& text,
                     const Cut& cut, ProcessGroup& group, const DataPositions& data) {
  std::optional<BlockWriter> file;
  if (group.leads()) {
    try {
      file.emplace(path, data.empty() ? 1 : 2);
    } catch (const InputError& error) {
      throw RunError(error.what());  // no fault of the input: it was writable at the start
    }
    Writer header;
    write_field(header, CheckpointHeader{identity, cut.time, cut.events_committed, text});
    if (!data.empty()) write_field(header, data);
    file->add(header.bytes());
  }
  RecordShipper shipper(group, file);
  for (Region* region : cut.regions) shipper.add(*region);
  if (cut.stop_time != never && group.leads()) shipper.add_stop(cut.stop_time);
  shipper.finish();
  if (file) file->commit();
}

}  // namespace weft::detail
