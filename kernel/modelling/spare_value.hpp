// Room for an event or a state that lives outside any run.
#pragma once

#include <cstddef>
#include <memory>
#include <new>
#include <vector>

#include <weft/detail/value.hpp>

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
  // A saved copy, as Value::weft_save_to makes.
  Value& save(const Value& original, std::size_t& account) {
    void* memory = make_room(original.weft_type());
    original.weft_save_to(memory, account);
    return hold(std::launder(static_cast<Value*>(memory)));
  }
  void reset() { value_.reset(); }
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

}  // namespace weft::detail
