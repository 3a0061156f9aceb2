#pragma once

#include <functional>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include <json/value.h>

#include "config/document.hpp"
#include "config/value_rule.hpp"

namespace weft::detail {

// What a model says about a parameter by reading it.
struct ParameterInfo {
  std::string key;  // below `model`, such as "objects" or "nodes[].name"
  ValueRule rule;
  std::string help;
  Json::Value fallback = {};  // null if there is no default
  bool required = false;
};

// Collects a model's parameters while it builds on an empty config.
struct ParameterSurvey {
  bool enter_lists = false;  // give each list of sections one empty item
  std::vector<ParameterInfo> parameters;
  std::set<std::string> open_keys;  // asked about with Parameters::kind, so of several forms
};

// The state behind a Parameters: one {...} of the config, and what the model has read from it.
class ParameterSection {
 public:
  // The config's `model` section. In a survey, a missing parameter is no error.
  static std::shared_ptr<ParameterSection> of_model(std::shared_ptr<const Document> document,
                                                    ParameterSurvey* survey = nullptr);

  // The checked value, else the default, else null.
  Json::Value read(const ParameterInfo& info);
  // The nested section at a key, or with `list` the nested sections.
  const std::vector<std::shared_ptr<ParameterSection>>& enter(std::string_view key,
                                                              std::string_view help, bool list);
  // What the config has at `key`; it does not count as reading it.
  const Json::Value& peek(std::string_view key) const;
  std::vector<std::string> keys() const;
  [[noreturn]] void fail(std::string_view key, std::string_view reason) const;

  // Throws InputError at the first key, here or below, that the model has not read.
  void refuse_unread() const;
  // The section as used: with defaults, and with absolute paths.
  Json::Value as_used() const;
  // The files named here or below, by their keys.
  void list_files(std::map<std::string, std::string>& files) const;

 private:
  struct Nested {
    bool list = false;
    std::vector<std::shared_ptr<ParameterSection>> sections;
  };

  std::shared_ptr<ParameterSection> make_nested(const Json::Value* given, std::string path) const;
  std::string survey_key(std::string_view key) const;
  void declare(const ParameterInfo& info);
  [[noreturn]] void refuse_missing(const ParameterInfo& info) const;

  std::shared_ptr<const Document> document_;
  ParameterSurvey* survey_ = nullptr;
  const Json::Value* given_ = nullptr;   // never null; a null value if the section was left out
  const Json::Value* anchor_ = nullptr;  // the nearest section that was given, for messages
  std::string path_;                     // such as "model.nodes[2]"
  std::set<std::string> known_;
  Json::Value used_{Json::objectValue};
  std::map<std::string, std::string> files_;
  std::map<std::string, Nested> nested_;
};

}  // namespace weft::detail
