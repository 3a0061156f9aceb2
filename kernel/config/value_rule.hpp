#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include <json/value.h>
#include <weft/parameters.hpp>

#include "config/document.hpp"

namespace weft::detail {

// What a setting or a model's parameter may hold.
struct ValueRule {
  enum class Type { word, boolean, whole, number, text, path, section };

  Type type = Type::word;
  Range range = {};
  std::vector<std::string> words = {};  // accepted beside the type; all that Type::word accepts
  bool nullable = false;
  bool list = false;  // of such values
  // What the C++ type of a whole number can hold.
  std::int64_t lowest = 0;
  std::uint64_t highest = UINT64_MAX;

  bool accepts(const Json::Value& value) const;
  // Such as `a whole number from 1 to 64 or "adaptive"`.
  std::string describe() const;
  // As JSON Schema.
  Json::Value schema() const;

  // `value` as it is to be used: a whole number as an integer, a path as seen from the working
  // directory. Throws an InputError that says where it is, and calls it `key`.
  Json::Value read(const Document& document, const Json::Value& value, std::string_view key) const;
};

}  // namespace weft::detail
