#pragma once

#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

#include <json/value.h>

#include "config/config.hpp"
#include "config/value_rule.hpp"

namespace weft::detail {

inline constexpr std::uint32_t max_threads = 1024;
inline constexpr std::uint32_t max_partitions = 4096;

// One setting. The table of these drives parsing, the result's `config`, --help, the schema and the
// reference page.
struct Option {
  std::string_view key;  // "name" or "section.name"
  std::string_view help;
  std::string_view computed_default;  // in words; empty if the default is that of Settings
  ValueRule rule;
  std::function<void(Config&, const Json::Value&)> store;  // takes what `rule` has read
  std::function<Json::Value(const Config&)> load;

  std::string_view section() const;
  std::string_view name() const { return key.substr(key.find('.') + 1); }
  // The default as JSON, or in words.
  std::string default_text() const;
};

// Those of one section are together.
const std::vector<Option>& options();

// Null if there is no such setting.
const Option* find_option(std::string_view key);

}  // namespace weft::detail
