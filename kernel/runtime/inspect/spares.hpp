// Events, states and objects that live outside any run, to be experimented on.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "core/object_table.hpp"

namespace weft::detail {

// Memory that is used again and again. Each call ends the life of the block before.
class SpareMemory {
 public:
  void* take(std::size_t size, std::size_t alignment) {
    std::size_t room = size + alignment;
    if (bytes_.size() < room) bytes_.resize(room);
    void* start = bytes_.data();
    return std::align(alignment, size, start, room);
  }

 private:
  std::vector<std::byte> bytes_;
};

// Holds one event or state at a time.
class SpareValue {
 public:
  // A default-constructed event.
  Value& create(const Type& type) { return hold(type.create(make_room(type))); }
  Value& copy(const Value& original) {
    void* memory = make_room(original.weft_type());
    original.weft_copy_to(memory);
    return hold(std::launder(static_cast<Value*>(memory)));
  }
  Value& get() const { return *value_; }

 private:
  struct Destroy {
    void operator()(Value* value) const { value->~Value(); }
  };

  void* make_room(const Type& type) {
    value_.reset();
    return memory_.take(type.size, 16);
  }
  Value& hold(Value* value) {
    value_.reset(value);
    return *value;
  }

  SpareMemory memory_;
  std::unique_ptr<Value, Destroy> value_;
};

// Holds one object at a time, as its factory makes it.
class SpareObject {
 public:
  SpareObject() = default;
  SpareObject(const SpareObject&) = delete;
  ~SpareObject() { destroy(); }

  // A new object with the id and the kernel's state in `kernel`.
  ObjectSlot& make(const Blueprint& blueprint, const KernelState& kernel) {
    destroy();
    const Factory& factory = blueprint.factory_of(kernel.id);
    in_place_ = factory.size != 0;
    slot_.kernel = kernel;
    slot_.object = factory.make(kernel.id, memory_.take(factory.size, factory.alignment));
    if (slot_.object == nullptr) throw RunError("its factory returned null");
    return slot_;
  }

 private:
  void destroy() {
    SimulationObject* object = std::exchange(slot_.object, nullptr);
    if (!in_place_) {
      delete object;
    } else if (object != nullptr) {
      object->~SimulationObject();
    }
  }

  ObjectSlot slot_;
  SpareMemory memory_;
  bool in_place_ = false;
};

}  // namespace weft::detail
