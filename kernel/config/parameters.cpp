#include <weft/parameters.hpp>

#include <utility>

#include "config/parameter_section.hpp"

namespace weft {
namespace {

using ParameterType = detail::ValueRule::Type;

detail::ValueRule rule_for_request(const detail::ParameterRequest& request) {
  detail::ValueRule rule{.range = request.range, .list = request.list};
  rule.nullable = !request.required && request.fallback == nullptr;
  rule.lowest = request.lowest;
  rule.highest = request.highest;
  if (request.kind == Parameters::Kind::number) {
    rule.type = request.highest != 0 ? ParameterType::whole : ParameterType::number;
  } else {
    rule.type =
        request.kind == Parameters::Kind::text ? ParameterType::text : ParameterType::boolean;
  }
  return rule;
}

Json::Value scalar_to_json(const detail::ValueRule& rule, const detail::ParameterScalar& scalar) {
  switch (rule.type) {
    case ParameterType::boolean:
      return scalar.bits != 0;
    case ParameterType::whole:
      if (rule.lowest < 0) return static_cast<Json::Int64>(scalar.bits);
      return Json::UInt64{scalar.bits};
    case ParameterType::number:
      return scalar.number;
    default:
      return scalar.text;
  }
}

detail::ParameterScalar scalar_from_json(const detail::ValueRule& rule, const Json::Value& value) {
  if (rule.type == ParameterType::text) return {.text = value.asString()};
  if (rule.type == ParameterType::number) return {.number = value.asDouble()};
  return {.bits = rule.lowest < 0 ? static_cast<std::uint64_t>(value.asInt64()) : value.asUInt64()};
}

}  // namespace

Parameters::Parameters(std::shared_ptr<detail::ParameterSection> section)
    : section_(std::move(section)) {}

std::optional<detail::ParameterScalars> Parameters::read(const detail::ParameterRequest& request) {
  detail::ParameterInfo info{std::string(request.key), rule_for_request(request),
                             std::string(request.help)};
  info.required = request.required;
  if (request.fallback != nullptr) {
    Json::Value items(Json::arrayValue);
    for (const auto& scalar : *request.fallback) items.append(scalar_to_json(info.rule, scalar));
    info.fallback = request.list ? items : items[0];
  }
  const Json::Value value = section_->read(info);
  if (value.isNull()) return std::nullopt;
  detail::ParameterScalars scalars;
  if (!request.list) scalars.push_back(scalar_from_json(info.rule, value));
  for (const Json::Value& item : value) scalars.push_back(scalar_from_json(info.rule, item));
  return scalars;
}

std::string Parameters::choice(std::string_view key,
                               std::initializer_list<std::string_view> choices,
                               std::string_view help) {
  const std::vector<std::string> words(choices.begin(), choices.end());
  return section_->read({std::string(key), {.words = words}, std::string(help), words.at(0)})
      .asString();
}

std::string Parameters::require_path(std::string_view key, std::string_view help) {
  return section_->read({std::string(key), {ParameterType::path}, std::string(help), {}, true})
      .asString();
}

std::optional<std::string> Parameters::find_path(std::string_view key, std::string_view help) {
  const Json::Value path = section_->read(
      {std::string(key), {.type = ParameterType::path, .nullable = true}, std::string(help)});
  if (path.isNull()) return std::nullopt;
  return path.asString();
}

Parameters Parameters::section(std::string_view key, std::string_view help) {
  return Parameters(section_->enter(key, help, false).front());
}

std::vector<Parameters> Parameters::sections(std::string_view key, std::string_view help) {
  const auto& nested = section_->enter(key, help, true);
  return std::vector<Parameters>(nested.begin(), nested.end());
}

Parameters::Kind Parameters::kind(std::string_view key) const {
  const Json::Value& value = section_->peek(key);
  if (value.isNull()) return Kind::missing;
  if (value.isBool()) return Kind::boolean;
  if (value.isString()) return Kind::text;
  if (value.isArray()) return Kind::list;
  return value.isObject() ? Kind::section : Kind::number;
}

std::vector<std::string> Parameters::keys() const { return section_->keys(); }

void Parameters::fail(std::string_view key, std::string_view reason) const {
  section_->fail(key, reason);
}

}  // namespace weft
