#include "config/parameter_section.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "config/json_text.hpp"
#include "config/options.hpp"
#include "config/spelling.hpp"

namespace weft::detail {
namespace {

// Stands in for a required parameter in a survey, so that the model reads on.
Json::Value stand_in_for(const ValueRule& rule) {
  if (rule.list) return Json::arrayValue;
  if (rule.type == ValueRule::Type::boolean) return false;
  if (rule.type != ValueRule::Type::whole && rule.type != ValueRule::Type::number) return "";
  return std::min(rule.range.max, std::max(1.0, rule.range.min + (rule.range.above_min ? 1 : 0)));
}

}  // namespace

std::shared_ptr<ParameterSection> ParameterSection::of_model(
    std::shared_ptr<const Document> document, ParameterSurvey* survey) {
  ParameterSection top;
  top.anchor_ = &document->root();
  top.document_ = std::move(document);
  top.survey_ = survey;
  auto model = top.make_nested(find_member(*top.anchor_, "model"), "model");
  model->known_.insert("name");
  if (const Json::Value* name = find_member(*model->given_, "name")) model->used_["name"] = *name;
  return model;
}

std::shared_ptr<ParameterSection> ParameterSection::make_nested(const Json::Value* given,
                                                                std::string path) const {
  auto section = std::make_shared<ParameterSection>();
  section->document_ = document_;
  section->survey_ = survey_;
  section->given_ = given != nullptr ? given : &Json::Value::nullSingleton();
  section->anchor_ = given != nullptr ? given : anchor_;
  section->path_ = std::move(path);
  return section;
}

std::string ParameterSection::survey_key(std::string_view key) const {
  return fmt::format("{}.{}", path_, key).substr(std::string_view("model.").size());
}

void ParameterSection::declare(const ParameterInfo& info) {
  if (known_.insert(info.key).second && survey_ != nullptr) {
    survey_->parameters.push_back(info);
    survey_->parameters.back().key = survey_key(info.key);
  }
}

Json::Value ParameterSection::read(const ParameterInfo& info) {
  declare(info);
  const Json::Value* given = find_member(*given_, info.key);
  if (given == nullptr) {
    if (info.required && survey_ == nullptr) refuse_missing(info);
    if (info.required) return stand_in_for(info.rule);
    // A default that could not be written in a config, such as infinity, is left to apply again.
    if (!info.fallback.isNull() && info.rule.accepts(info.fallback))
      used_[info.key] = info.fallback;
    return info.fallback;
  }
  Json::Value value = info.rule.read(*document_, *given, path_ + "." + excerpt(info.key));
  if (value.isNull()) return value;
  used_[info.key] = value;
  if (info.rule.type == ValueRule::Type::path) {
    used_[info.key] = absolute_path(value.asString());
    files_[path_ + "." + info.key] = value.asString();
  }
  return value;
}

const std::vector<std::shared_ptr<ParameterSection>>& ParameterSection::enter(std::string_view key,
                                                                              std::string_view help,
                                                                              bool list) {
  const std::string name(key);
  const auto entered = nested_.find(name);
  if (entered != nested_.end() && entered->second.list == list) return entered->second.sections;

  const ValueRule rule{.type = ValueRule::Type::section, .list = list};
  const std::string path = path_ + "." + excerpt(key);
  declare({name, rule, std::string(help)});
  const Json::Value* given = find_member(*given_, key);
  if (given != nullptr && !rule.accepts(*given)) rule.read(*document_, *given, path);

  Nested nested{list, {}};
  if (!list) {
    nested.sections.push_back(make_nested(given, path));
  } else if (given != nullptr) {
    for (const Json::Value& item : *given) {
      const std::size_t index = nested.sections.size();
      nested.sections.push_back(make_nested(&item, fmt::format("{}[{}]", path, index)));
    }
  } else if (survey_ != nullptr && survey_->enter_lists) {
    nested.sections.push_back(make_nested(nullptr, path + "[]"));
  }
  return (nested_[name] = std::move(nested)).sections;
}

const Json::Value& ParameterSection::peek(std::string_view key) const {
  if (survey_ != nullptr) survey_->open_keys.insert(survey_key(key));
  const Json::Value* given = find_member(*given_, key);
  return given != nullptr ? *given : Json::Value::nullSingleton();
}

std::vector<std::string> ParameterSection::keys() const {
  std::vector<std::string> keys = given_->getMemberNames();
  if (path_ == "model") std::erase(keys, "name");
  return keys;
}

void ParameterSection::fail(std::string_view key, std::string_view reason) const {
  std::string message =
      fmt::format("{}{}{} {}", path_, key.empty() ? "" : ".", excerpt(key), reason);
  const Json::Value* given = find_member(*given_, key);
  if (given == nullptr && !key.empty()) {
    // The model gives up before its unread keys are looked at, and one of them may be the cause.
    std::vector<std::string> unread = keys();
    std::erase_if(unread, [&](const std::string& name) { return known_.contains(name); });
    if (const std::string near = nearest_word(key, unread); !near.empty()) {
      message += fmt::format("; you wrote {}, did you mean {}?", excerpt(near), excerpt(key));
      given = find_member(*given_, near);
    }
  }
  document_->fail(given != nullptr ? *given : *anchor_, message);
}

void ParameterSection::refuse_missing(const ParameterInfo& info) const {
  fail(info.key, fmt::format("is required: {}{}", info.rule.describe(),
                             info.help.empty() ? "" : " (" + info.help + ")"));
}

void ParameterSection::refuse_unread() const {
  for (const std::string& key : keys()) {
    if (known_.contains(key)) continue;
    const std::vector<std::string> known(known_.begin(), known_.end());
    std::string hint = did_you_mean(key, known);
    if (path_ == "model" && find_option(key) != nullptr) hint = "; it belongs outside model";
    if (hint.empty() && !known.empty()) hint = "; here it reads " + list_words(known, "and");
    fail(key, "is not a parameter that the model reads" + hint);
  }
  for (const auto& [key, nested] : nested_) {
    for (const auto& section : nested.sections) section->refuse_unread();
  }
}

Json::Value ParameterSection::as_used() const {
  Json::Value used = used_;
  for (const auto& [key, nested] : nested_) {
    Json::Value items(Json::arrayValue);
    for (const auto& section : nested.sections) items.append(section->as_used());
    Json::Value& inner = nested.list ? items : items[0];
    if (given_->isMember(key) || !inner.empty()) used[key] = std::move(inner);
  }
  return used;
}

void ParameterSection::list_files(std::map<std::string, std::string>& files) const {
  files.insert(files_.begin(), files_.end());
  for (const auto& [key, nested] : nested_) {
    for (const auto& section : nested.sections) section->list_files(files);
  }
}

}  // namespace weft::detail
