#include "config/value_rule.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "config/json_text.hpp"
#include "config/spelling.hpp"

namespace weft::detail {
namespace {

ValueRule item_rule(ValueRule rule) {
  rule.list = rule.nullable = false;
  return rule;
}

bool in_range(const Range& range, double number) {
  return std::isfinite(number) && number <= range.max &&
         (range.above_min ? number > range.min : number >= range.min);
}

bool fits_whole_type(const ValueRule& rule, const Json::Value& value) {
  if (value.isUInt64()) return value.asUInt64() <= rule.highest;
  return value.isInt64() && value.asInt64() >= rule.lowest;
}

std::string describe_range(const ValueRule& rule) {
  Range range = rule.range;
  if (rule.type == ValueRule::Type::whole && rule.lowest == 0 && range.min < 0) {
    range = {0, range.max};
  }
  if (range.min == -never) return range.max == never ? "" : fmt::format(" up to {}", range.max);
  if (range.above_min) {
    return range.max == never ? fmt::format(" above {}", range.min)
                              : fmt::format(" above {}, up to {}", range.min, range.max);
  }
  return range.max == never ? fmt::format(" from {} up", range.min)
                            : fmt::format(" from {} to {}", range.min, range.max);
}

std::string describe_type(const ValueRule& rule) {
  switch (rule.type) {
    case ValueRule::Type::boolean:
      return "true or false";
    case ValueRule::Type::whole:
      return "a whole number" + describe_range(rule);
    case ValueRule::Type::number:
      return "a number" + describe_range(rule);
    case ValueRule::Type::path:
      return "a file's path";
    case ValueRule::Type::section:
      return "a section {...}";
    default:
      return "text";
  }
}

Json::Value type_schema(const ValueRule& rule) {
  using Type = ValueRule::Type;
  Json::Value schema;
  if (rule.type != Type::whole && rule.type != Type::number) {
    schema["type"] = rule.type == Type::boolean   ? "boolean"
                     : rule.type == Type::section ? "object"
                                                  : "string";
    return schema;
  }
  schema["type"] = rule.type == Type::whole ? "integer" : "number";
  if (rule.range.min != -never) {
    schema[rule.range.above_min ? "exclusiveMinimum" : "minimum"] = rule.range.min;
  } else if (rule.type == Type::whole && rule.lowest == 0) {
    schema["minimum"] = 0;
  }
  if (rule.range.max != never) schema["maximum"] = rule.range.max;
  return schema;
}

std::string why_refused(const ValueRule& rule, const Json::Value& value) {
  const std::string given = excerpt(format_json_line(value));
  if (rule.type == ValueRule::Type::whole && !rule.list && value.isNumeric() &&
      in_range(rule.range, value.asDouble()) && std::trunc(value.asDouble()) == value.asDouble()) {
    return fmt::format("must be a whole number from {} to {}, not {}", rule.lowest, rule.highest,
                       given);
  }
  return fmt::format("must be {}, not {}{}", rule.describe(), given,
                     value.isString() ? did_you_mean(value.asString(), rule.words) : "");
}

}  // namespace

bool ValueRule::accepts(const Json::Value& value) const {
  if (value.isNull()) return nullable;
  if (list) {
    const ValueRule item = item_rule(*this);
    return value.isArray() && std::all_of(value.begin(), value.end(), [&](const Json::Value& each) {
             return item.accepts(each);
           });
  }
  if (value.isString() && std::count(words.begin(), words.end(), value.asString()) > 0) return true;
  switch (type) {
    case Type::boolean:
      return value.isBool();
    case Type::whole:
      return fits_whole_type(*this, value) && in_range(range, value.asDouble());
    case Type::number:
      return value.isNumeric() && in_range(range, value.asDouble());
    case Type::text:
      return value.isString();
    case Type::path:
      return value.isString() && !value.asString().empty() &&
             value.asString().find('\0') == std::string::npos;
    case Type::section:
      return value.isObject();
    default:
      return false;
  }
}

std::string ValueRule::describe() const {
  if (list) return "a list [...], each item " + item_rule(*this).describe();
  std::vector<std::string> forms;
  if (type != Type::word) forms.push_back(describe_type(*this));
  for (const std::string& word : words) forms.push_back('"' + word + '"');
  return list_words(forms, "or");
}

Json::Value ValueRule::schema() const {
  Json::Value forms(Json::arrayValue);
  if (list) {
    Json::Value& array = forms.append(Json::objectValue);
    array["type"] = "array";
    array["items"] = item_rule(*this).schema();
  } else if (type != Type::word) {
    forms.append(type_schema(*this));
  }
  if (!words.empty()) {
    Json::Value& choices = forms.append(Json::objectValue)["enum"];
    for (const std::string& word : words) choices.append(word);
  }
  if (nullable) forms.append(Json::objectValue)["type"] = "null";
  if (forms.size() == 1) return forms[0];
  Json::Value either;
  either["anyOf"] = forms;
  return either;
}

Json::Value ValueRule::read(const Document& document, const Json::Value& value,
                            std::string_view key) const {
  if (list && value.isArray()) {
    const ValueRule item = item_rule(*this);
    Json::Value items(Json::arrayValue);
    for (const Json::Value& each : value) {
      items.append(item.read(document, each, fmt::format("{}[{}]", key, items.size())));
    }
    return items;
  }
  Json::Value used = value;
  // `--set model.vectors=2024` names a file.
  if ((type == Type::text || type == Type::path) && (value.isNumeric() || value.isBool())) {
    if (const auto typed = document.typed_text(value)) used = *typed;
  }
  if (!accepts(used)) document.fail(value, fmt::format("{} {}", key, why_refused(*this, value)));
  if (type == Type::path && used.isString()) return document.resolve(value, used.asString());
  if (type == Type::whole && used.isNumeric()) {
    return used.isUInt64() ? Json::Value(used.asUInt64()) : Json::Value(used.asInt64());
  }
  return used;
}

}  // namespace weft::detail
