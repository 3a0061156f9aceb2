#pragma once

#include <memory>
#include <string>

#include <weft/detail/value.hpp>

namespace weft::detail {

// The names and types of a value's fields, such as "{count: i32, recent: [f64]}". It is the same
// for every value of a type, under every compiler.
std::string field_list_of(const Value& value);

// A default-constructed event of a type that is known only at run time.
class BlankEvent {
 public:
  explicit BlankEvent(const Type& type);
  BlankEvent(const BlankEvent&) = delete;
  ~BlankEvent() { value_->~Value(); }

  Value& value() const { return *value_; }

 private:
  std::unique_ptr<std::byte[]> memory_;
  Value* value_;
};

}  // namespace weft::detail
