#include "checkpoint/identity.hpp"

#include <fmt/format.h>

#include "config/document.hpp"
#include "config/json_text.hpp"

namespace weft::detail {
namespace {

std::string spell_parameter(const Json::Value& value) {
  if (value.isString()) return fmt::format("\"{}\"", value.asString());
  if (value.isInt64()) return fmt::format("{}", value.asInt64());
  if (value.isUInt64()) return fmt::format("{}", value.asUInt64());
  return value.isDouble() ? fmt::format("{}", value.asDouble()) : value.asString();
}

void list_parameters(const Json::Value& value, const std::string& key, Identity& identity) {
  if (value.isObject()) {
    for (const std::string& name : value.getMemberNames()) {
      list_parameters(value[name], fmt::format("{}.{}", key, name), identity);
    }
  } else if (value.isArray()) {
    identity[key] = fmt::format("a list of {}", value.size());
    for (Json::ArrayIndex i = 0; i < value.size(); ++i) {
      list_parameters(value[i], fmt::format("{}[{}]", key, i), identity);
    }
  } else if (!value.isNull()) {
    identity[key] = spell_parameter(value);
  }
}

std::string spell_entry(const Identity& identity, const std::string& key) {
  const auto found = identity.find(key);
  return found == identity.end() ? "not set" : excerpt(found->second);
}

}  // namespace

Identity identify(const Blueprint& blueprint, const Json::Value& parameters,
                  const std::map<std::string, std::string>& input_files) {
  Identity identity{{"seed", std::to_string(blueprint.seed())},
                    {"objects", std::to_string(blueprint.size())}};
  if (const Time resolution = blueprint.grid().resolution(); resolution != 0) {
    identity["time_resolution"] = fmt::format("{}", resolution);
  }
  list_parameters(parameters, "model", identity);
  for (const auto& [key, path] : input_files) {
    const TextPosition end = position_in_file(path);
    identity[key] = fmt::format("a file of {} bytes, CRC {:08x}", end.bytes, end.crc);
  }
  return identity;
}

std::string mismatch(const Identity& saved, const Identity& present, const Json::Value& given) {
  const auto compare = [&](const std::string& key) -> std::string {
    if (saved.contains(key) && present.contains(key) && saved.at(key) == present.at(key)) return {};
    return fmt::format("was saved when {} was {}, but now it is {}",
                       key == "objects" ? "the number of objects" : key, spell_entry(saved, key),
                       spell_entry(present, key));
  };
  const std::string name = "model.name";
  if (saved.contains(name) && present.contains(name) && !compare(name).empty())
    return compare(name);

  Identity keys;
  list_parameters(given, "model", keys);
  std::erase_if(keys, [&](const auto& entry) { return !present.contains(entry.first); });
  keys.insert(saved.begin(), saved.end());
  keys.insert({{"seed", ""}, {"objects", ""}});
  if (present.contains("time_resolution")) keys.insert({"time_resolution", ""});
  keys.erase(name);
  for (const auto& [key, value] : keys) {
    if (std::string reason = compare(key); !reason.empty()) return reason;
  }
  return {};
}

}  // namespace weft::detail
