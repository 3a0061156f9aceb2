#include "core/object_table.hpp"

#include <algorithm>

#include "modelling/call_object.hpp"
#include "modelling/type_clash.hpp"

namespace weft::detail {

ObjectTable::ObjectTable(const Blueprint& blueprint, const Placement& placement, Position first,
                         std::uint32_t count, Spacing spacing)
    : blueprint_(&blueprint),
      lps_(static_cast<LogicalProcess*>(
          arena_.allocate(count * sizeof(LogicalProcess), alignof(LogicalProcess)))),
      first_(first) {
  try {
    while (size_ < count) add_object(placement.object_at(first_ + size_), spacing);
  } catch (...) {
    destroy_objects();
    throw;
  }
}

void ObjectTable::add_object(ObjectId id, Spacing spacing) {
  const Factory& factory = blueprint_->factory_of(id);
  const std::size_t alignment =
      std::max(factory.alignment, spacing == Spacing::packed ? 1 : cache_line);
  SimulationObject* object = nullptr;
  try {
    object = factory.make(id, arena_.allocate(factory.size, alignment));
    if (object == nullptr) throw RunError("its factory returned null");
  } catch (const InputError&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw RunError(fmt::format("{} cannot be made: out of memory", blueprint_->describe(id)));
  } catch (const std::exception& error) {
    throw RunError(fmt::format("{} cannot be made: {}", blueprint_->describe(id), error.what()));
  } catch (...) {
    throw RunError(
        fmt::format("{} cannot be made: its factory threw something that is not a std::exception",
                    blueprint_->describe(id)));
  }

  auto* lp = ::new (&lps_[size_++]) LogicalProcess{
      .object = object, .kernel = {.random = Random(blueprint_->seed(), id), .id = id}};
  if (const State* state = object->weft_state()) {
    const Type& type = state->weft_type();
    if (type.clashes) refuse_clash(type);
    if (dynamic_cast<const void*>(state) != state) refuse_second_base(type);
    const std::byte* data = reinterpret_cast<const std::byte*>(state) + sizeof(State);
    bool is_plain = false;
    call_object(*blueprint_, id, 0, "fields", [&] { is_plain = state->weft_is_plain(); });
    is_plain = is_plain && data == lp->plain_state() && type.size % sizeof(void*) == 0 &&
               type.size < LogicalProcess::not_plain;
    lp->plain_bytes = is_plain ? type.size - sizeof(State) : LogicalProcess::not_plain;
  }
}

// Follows each cycle of the permutation, so an object that stays is not touched.
void ObjectTable::rearrange(const Placement& from, const Placement& to) {
  for (Position position = 0; position < size_; ++position) {
    const ObjectId wanted = to.object_at(position);
    if (from.object_at(position) == wanted) continue;
    while (lps_[position].kernel.id != wanted) {
      std::swap(lps_[position], lps_[to.position_of(lps_[position].kernel.id)]);
    }
  }
}

void ObjectTable::destroy_objects() {
  if (is_view_) return;
  for (const LogicalProcess& lp : lps()) {
    if (blueprint_->factory_of(lp.kernel.id).size == 0) {
      delete lp.object;
    } else {
      lp.object->~SimulationObject();
    }
  }
  size_ = 0;
}

std::uint64_t ObjectTable::digest() const {
  std::uint64_t sum = 0;
  for (const LogicalProcess& lp : lps()) {
    Hasher hasher(mix(lp.kernel.digest, lp.kernel.id));
    write_field(hasher, lp.kernel.random);
    if (const State* state = lp.object->weft_state()) {
      call_object(*blueprint_, lp.kernel.id, lp.kernel.now, "fields",
                  [&] { hasher.put(state->weft_hash()); });
    }
    sum += mix(hasher.value(), 0);
  }
  return sum;
}

Time ObjectTable::last_event_time() const {
  Time last = 0;
  for (const LogicalProcess& lp : lps()) last = std::max(last, lp.kernel.now);
  return last;
}

}  // namespace weft::detail
