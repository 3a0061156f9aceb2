#pragma once

#include <string>

#include <weft/detail/value.hpp>

namespace weft::detail {

// The names and types of a value's fields, such as "{count: i32, recent: [f64]}". It is the same
// for every value of a type, under every compiler.
std::string field_list_of(const Value& value);

}  // namespace weft::detail
