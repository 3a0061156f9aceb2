#include "config/config.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "base/machine.hpp"
#include "config/json_text.hpp"
#include "config/options.hpp"
#include "config/spelling.hpp"
#include "core/series_times.hpp"

namespace weft::detail {
namespace {

// The names that may appear in a section, given as "time_warp.", or "" for the top level.
std::vector<std::string> names_under(const std::string& prefix) {
  std::vector<std::string> names;
  if (prefix.empty()) names.emplace_back("model");
  for (const Option& option : options()) {
    if (!option.key.starts_with(prefix)) continue;
    const std::string_view rest = option.key.substr(prefix.size());
    const std::string name(rest.substr(0, rest.find('.')));
    if (names.empty() || names.back() != name) names.push_back(name);
  }
  return names;
}

std::string hint_for_setting(const std::string& prefix, const std::string& name) {
  for (const Option& option : options()) {
    if (option.key == name && !option.section().empty()) {
      return fmt::format(R"(; in a file, write "{}": {{"{}": ...}})", option.section(),
                         option.name());
    }
    if (option.name() == name) return fmt::format("; did you mean {}?", option.key);
  }
  const std::vector<std::string> names = names_under(prefix);
  const std::string hint = did_you_mean(name, names);
  return hint.empty() ? "; the settings here are " + list_words(names, "and") : hint;
}

void read_settings(const Json::Value& section, const std::string& prefix, Config& config) {
  const Document& document = *config.document;
  const std::vector<std::string> names = names_under(prefix);
  for (const std::string& name : section.getMemberNames()) {
    const std::string key = prefix + name;
    const Json::Value& value = section[name];
    if (key == "model" || key == "$schema") continue;
    if (std::find(names.begin(), names.end(), name) == names.end()) {
      document.fail(value, fmt::format("{} is not a setting{}", excerpt(key),
                                       hint_for_setting(prefix, name)));
    }
    if (const Option* option = find_option(key)) {
      option->store(config, option->rule.read(document, value, key));
    } else {
      const ValueRule rule{ValueRule::Type::section};
      read_settings(rule.read(document, value, key), key + ".", config);
    }
  }
}

std::string read_model_name(const Document& document) {
  const Json::Value* model = find_member(document.root(), "model");
  if (model == nullptr) return {};
  if (!model->isObject()) {
    document.fail(*model, R"(model must be a section, such as {"name": "phold"})");
  }
  const Json::Value* name = find_member(*model, "name");
  if (name == nullptr) return {};
  return ValueRule{ValueRule::Type::text}.read(document, *name, "model.name").asString();
}

void require_sound_series(const Settings& settings, const Document& document) {
  const SeriesSettings& series = settings.series;
  const Json::Value& given = document.root()["series"];
  if (series.every == never) {
    if (!series.file.empty()) document.fail(given["file"], "series.file needs series.every");
  } else if (settings.end_time < never &&
             SeriesTimes(series.every).has_too_many_until(settings.end_time)) {
    document.fail(given["every"],
                  fmt::format("a series.every of {} gives over ten million rows up to an end_time "
                              "of {}; choose {:.3g} or more",
                              series.every, settings.end_time,
                              1.01 * settings.end_time / SeriesTimes::most_rows));
  }
}

void require_sound_event_log(const EventLogSettings& log, const Document& document) {
  if (log.from <= log.until) return;
  document.fail(document.root()["output"]["events_until"],
                fmt::format("output.events_until is {}, which is before output.events_from, {}",
                            log.until, log.from));
}

}  // namespace

Config read_config(Document document) {
  if (is_warped_config(document.root())) {
    throw InputError(fmt::format("{0}: is a WARPED config; translate it with `weft convert {0}`",
                                 document.name()));
  }
  Config config;
  config.document = std::make_shared<const Document>(std::move(document));
  const Json::Value& root = config.document->root();
  Settings& settings = config.settings;
  settings.threads = std::min(usable_cores(), max_threads);
  settings.memory_limit_bytes = std::max<std::size_t>(1, (usable_memory_bytes() >> 20) / 2) << 20;

  read_settings(root, "", config);
  config.model_name = read_model_name(*config.document);
  if (!root.isMember("adapt")) {
    settings.adapt = !root.isMember("engine") && !root.isMember("threads") &&
                     !root.isMember("partitions") && root["time_warp"].empty();
  }
  if (!root.isMember("partitions")) settings.partitions = settings.threads;
  if (settings.checkpoint.every != never && settings.checkpoint.file.empty()) {
    config.document->fail(root["checkpoint"]["every"], "checkpoint.every needs checkpoint.file");
  }
  require_sound_series(settings, *config.document);
  require_sound_event_log(settings.event_log, *config.document);
  return config;
}

Json::Value settings_json(const Config& config) {
  Json::Value root;
  for (const Option& option : options()) {
    Json::Value& section = option.section().empty() ? root : root[std::string(option.section())];
    section[std::string(option.name())] = option.load(config);
  }
  return root;
}

bool is_warped_config(const Json::Value& root) {
  for (const char* key :
       {"Simulation", "TimeWarp", "EventList", "simulation-type", "max-sim-time"}) {
    if (root.isMember(key)) return true;
  }
  return !root.isMember("model") && (root.isMember("time-warp") || root.isMember("partitioning"));
}

}  // namespace weft::detail
