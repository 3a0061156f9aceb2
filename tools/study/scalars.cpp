#include "study/scalars.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include <fmt/format.h>

#include "config/json_text.hpp"
#include "config/spelling.hpp"

namespace weft::detail {
namespace {

void collect_scalars(const Json::Value& section, const std::string& prefix,
                     std::map<std::string, Json::Value>& scalars) {
  for (const std::string& name : section.getMemberNames()) {
    const Json::Value& value = section[name];
    if (value.isObject()) {
      collect_scalars(value, prefix + name + ".", scalars);
    } else if (!value.isArray() && !value.isNull()) {
      scalars[prefix + name] = value;
    }
  }
}

}  // namespace

std::map<std::string, Json::Value> scalars_of(const Json::Value& section) {
  std::map<std::string, Json::Value> scalars;
  collect_scalars(section, "", scalars);
  return scalars;
}

std::map<std::string, double> numbers_of(const Json::Value& section) {
  std::map<std::string, double> numbers;
  for (const auto& [key, value] : scalars_of(section)) {
    if (!value.isString() && std::isfinite(value.asDouble())) numbers[key] = value.asDouble();
  }
  return numbers;
}

std::string result_key(const std::string& key, const std::map<std::string, double>& numbers) {
  constexpr std::string_view prefix = "results.";
  return key.starts_with(prefix) && !numbers.contains(key) ? key.substr(prefix.size()) : key;
}

std::string hint_for_result(const std::string& key, const std::map<std::string, double>& numbers) {
  constexpr std::size_t most_listed = 8;
  const std::string wanted = result_key(key, numbers);
  std::vector<std::string> all;
  std::vector<std::string> longer;  // such as wait.mean for wait, or nodes.cpu.jobs for jobs
  for (const auto& [name, number] : numbers) {
    all.push_back(excerpt(name));
    if (name.starts_with(wanted + ".") || name.ends_with("." + wanted)) {
      longer.push_back(all.back());
    }
  }
  if (all.empty()) return "; the model reports no numbers";
  if (!longer.empty()) {
    longer.resize(std::min(longer.size(), most_listed));
    return fmt::format("; did you mean {}?", list_words(longer, "or"));
  }
  if (std::string hint = did_you_mean(wanted, all); !hint.empty()) return hint;
  if (all.size() > most_listed) {
    all.resize(most_listed);
    all.emplace_back("others, as in runs.csv");
  }
  return "; the model reports " + list_words(all, "and");
}

}  // namespace weft::detail
