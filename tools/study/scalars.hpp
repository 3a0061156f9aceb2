#pragma once

#include <map>
#include <string>

#include <json/value.h>

namespace weft::detail {

// The numbers, words and truth values in a section, by their dotted keys. Lists are left out.
std::map<std::string, Json::Value> scalars_of(const Json::Value& section);

// Those of them that are finite numbers or truth values.
std::map<std::string, double> numbers_of(const Json::Value& section);

// The key in `numbers` that a study means by `key`, which may begin with "results." as in runs.csv.
std::string result_key(const std::string& key, const std::map<std::string, double>& numbers);

// The end of a message about a key that is not in `numbers`, such as "; did you mean wait.mean?".
std::string hint_for_result(const std::string& key, const std::map<std::string, double>& numbers);

}  // namespace weft::detail
