#include "config/options.hpp"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "config/json_text.hpp"
#include "time_warp/cancellation/policies.hpp"
#include "time_warp/gvt/algorithms.hpp"

namespace weft::detail {
namespace {

// Each function below makes the option for one kind of field. `field` takes a Config, constant or
// not, and returns a reference into it.
#define WEFT_FIELD(member) \
  [](auto& config) -> auto& { return config.member; }

struct OptionText {
  std::string_view key;
  std::string_view help;
  std::string_view computed_default = {};
};

Option make_option(OptionText text, ValueRule rule, decltype(Option::store) store,
                   decltype(Option::load) load) {
  return {text.key,        text.help,        text.computed_default,
          std::move(rule), std::move(store), std::move(load)};
}

template <class T, class Field>
Option plain_option(OptionText text, Field field, ValueRule rule) {
  return make_option(
      text, std::move(rule),
      [=](Config& config, const Json::Value& value) { field(config) = value.as<T>(); },
      [=](const Config& config) { return Json::Value(field(config)); });
}

template <class Field>
Option count_option(OptionText text, Field field, double most) {
  return plain_option<std::uint32_t>(text, field, {ValueRule::Type::whole, {1, most}});
}

// `names` are those of a policy table.
template <class Field>
Option policy_option(OptionText text, Field field, const std::vector<std::string>& names) {
  return plain_option<std::string>(text, field, {.words = names});
}

// `words` are in the order of the enum's values.
template <class Field>
Option enum_option(OptionText text, Field field, const std::vector<std::string>& words) {
  return make_option(
      text, {.words = words},
      [=](Config& config, const Json::Value& value) {
        const auto index = std::find(words.begin(), words.end(), value.asString()) - words.begin();
        field(config) = static_cast<std::remove_reference_t<decltype(field(config))>>(index);
      },
      [=](const Config& config) {
        return Json::Value(words[static_cast<std::size_t>(field(config))]);
      });
}

// Null stands for `unset`.
template <class Field>
Option time_option(OptionText text, Field field, Range range, Time unset = never) {
  return make_option(
      text, {.type = ValueRule::Type::number, .range = range, .nullable = true},
      [=](Config& config, const Json::Value& value) {
        field(config) = value.isNull() ? unset : value.asDouble();
      },
      [=](const Config& config) {
        return field(config) == unset ? Json::Value() : Json::Value(field(config));
      });
}

template <class Field>
Option period_option(OptionText text, Field field) {
  return make_option(
      text, {ValueRule::Type::whole, {1, 1e9}, {"adaptive"}},
      [=](Config& config, const Json::Value& value) {
        field(config) = value.isString() ? std::nullopt : std::optional(value.asUInt());
      },
      [=](const Config& config) {
        return field(config) ? Json::Value(*field(config)) : Json::Value("adaptive");
      });
}

template <class Field>
Option file_option(OptionText text, Field field) {
  return make_option(
      text, {.type = ValueRule::Type::path, .nullable = true},
      [=](Config& config, const Json::Value& value) { field(config) = value.asString(); },
      [=](const Config& config) {
        return field(config).empty() ? Json::Value() : Json::Value(absolute_path(field(config)));
      });
}

Option memory_option(OptionText text) {
  static constexpr double mebibyte = 1 << 20;
  return make_option(
      text, {ValueRule::Type::number, {0.001, 1e9}},
      [](Config& config, const Json::Value& value) {
        config.settings.memory_limit_bytes = static_cast<std::size_t>(value.asDouble() * mebibyte);
      },
      [](const Config& config) {
        const auto bytes = static_cast<double>(config.settings.memory_limit_bytes);
        return Json::Value(std::max(0.001, bytes / mebibyte));
      });
}

Option window_option(OptionText text) {
  return make_option(
      text, {ValueRule::Type::number, non_negative, {"adaptive", "unbounded"}},
      [](Config& config, const Json::Value& value) {
        std::optional<Time>& window = config.settings.time_warp.window;
        window = value.isString() ? never : value.asDouble();
        if (value == "adaptive") window.reset();
      },
      [](const Config& config) {
        const std::optional<Time>& window = config.settings.time_warp.window;
        if (!window) return Json::Value("adaptive");
        return *window == never ? Json::Value("unbounded") : Json::Value(*window);
      });
}

Option logged_objects_option(OptionText text) {
  return make_option(
      text, {.type = ValueRule::Type::whole, .nullable = true, .list = true, .highest = UINT32_MAX},
      [](Config& config, const Json::Value& value) {
        if (value.isNull()) return;
        std::vector<ObjectId>& objects = config.settings.event_log.objects.emplace();
        for (const Json::Value& id : value) objects.push_back(id.asUInt());
        std::ranges::sort(objects);
      },
      [](const Config& config) {
        const auto& objects = config.settings.event_log.objects;
        Json::Value list(objects ? Json::arrayValue : Json::nullValue);
        for (std::size_t i = 0; objects && i < objects->size(); ++i) list.append((*objects)[i]);
        return list;
      });
}

std::vector<Option> make_options() {
  return {
      time_option(
          {"end_time", "The run covers the times before this one", "until no event is left"},
          WEFT_FIELD(settings.end_time), non_negative),
      plain_option<Json::UInt64>({"seed", "Seeds every random stream"}, WEFT_FIELD(settings.seed),
                                 {ValueRule::Type::whole}),
      time_option({"time_resolution",
                   "Receive times are rounded to its multiples, so that decimals tie", "none"},
                  WEFT_FIELD(settings.time_resolution), positive, 0),
      policy_option({"engine", "How events are kept in order; every engine gives the same answer"},
                    WEFT_FIELD(settings.engine), engine_names()),
      plain_option<bool>(
          {"adapt", "Choose how many of the threads to use, down to one",
           "true, unless engine, threads, partitions or a time_warp setting is given"},
          WEFT_FIELD(settings.adapt), {ValueRule::Type::boolean}),
      count_option({"threads", "Threads in each process", "the cores that this process may use"},
                   WEFT_FIELD(settings.threads), max_threads),
      count_option({"partitions", "Groups of objects in the whole run", "one per thread"},
                   WEFT_FIELD(settings.partitions), max_partitions),
      policy_option(
          {"partitioner", "How objects are grouped; auto is the best that the model allows"},
          WEFT_FIELD(settings.partitioner), partitioner_names()),
      memory_option({"memory_limit_mb", "MiB for events and history in each process",
                     "half of the memory that this process may use"}),
      time_option({"max_wall_seconds", "Wall time after which the run saves and stops", "none"},
                  WEFT_FIELD(max_wall_seconds), positive),
      plain_option<bool>({"audit", "Check the protocol's invariants while running"},
                         WEFT_FIELD(settings.audit), {ValueRule::Type::boolean}),

      policy_option({"time_warp.gvt", "The algorithm that estimates global virtual time"},
                    WEFT_FIELD(settings.time_warp.gvt), names_of(gvt_algorithms())),
      period_option({"time_warp.gvt_period", "Events between estimates of global virtual time"},
                    WEFT_FIELD(settings.time_warp.gvt_period)),
      period_option({"time_warp.state_period",
                     "An object's events between saves of its state; over 1000 counts as 1000"},
                    WEFT_FIELD(settings.time_warp.state_period)),
      policy_option({"time_warp.cancellation", "When the sends of undone events are withdrawn"},
                    WEFT_FIELD(settings.time_warp.cancellation), names_of(cancellation_policies())),
      window_option({"time_warp.window", "How far in virtual time a partition may run ahead"}),

      enum_option({"null_message.policy", "When null messages are sent"},
                  WEFT_FIELD(settings.null_message.policy), {"eager", "timeout", "demand"}),
      count_option({"null_message.channel_capacity", "Events that a channel may hold"},
                   WEFT_FIELD(settings.null_message.channel_capacity), 1e9),

      file_option({"checkpoint.file", "Where the run is saved, for --resume", "none"},
                  WEFT_FIELD(settings.checkpoint.file)),
      time_option({"checkpoint.every", "Virtual time between checkpoints", "none"},
                  WEFT_FIELD(settings.checkpoint.every), positive),

      time_option({"series.every", "Virtual time between samples of the results", "none"},
                  WEFT_FIELD(settings.series.every), positive),
      file_option({"series.file", "A CSV file with a row for each sample", "none"},
                  WEFT_FIELD(settings.series.file)),

      file_option({"output.text", "A file for the model's lines", "none"}, WEFT_FIELD(text_file)),
      file_option({"output.result", "A file for the result object", "none"},
                  WEFT_FIELD(result_file)),
      file_option({"output.tables", "A folder for the tables that the model records", "none"},
                  WEFT_FIELD(settings.tables_folder)),
      file_option({"output.events", "A file with a line of JSON for each event", "none"},
                  WEFT_FIELD(settings.event_log.file)),
      logged_objects_option(
          {"output.events_of", "Log only the events to or from the objects with these ids", "all"}),
      time_option({"output.events_from", "Log only the events from this time on", "0"},
                  WEFT_FIELD(settings.event_log.from), non_negative, 0),
      time_option({"output.events_until", "Log only the events before this time", "none"},
                  WEFT_FIELD(settings.event_log.until), non_negative),
      file_option({"output.report", "A web page with plots of the run", "none"},
                  WEFT_FIELD(report_file)),
      file_option({"output.trace", "A timeline of the run, for Perfetto", "none"},
                  WEFT_FIELD(trace_file)),
      plain_option<bool>({"output.time_split", "Add where the time went to the statistics"},
                         WEFT_FIELD(time_split), {ValueRule::Type::boolean}),
  };
}

#undef WEFT_FIELD

}  // namespace

std::string_view Option::section() const {
  const std::size_t dot = key.find('.');
  return key.substr(0, dot == std::string_view::npos ? 0 : dot);
}

std::string Option::default_text() const {
  return computed_default.empty() ? format_json_line(load({})) : std::string(computed_default);
}

const std::vector<Option>& options() {
  static const std::vector<Option> table = make_options();
  return table;
}

const Option* find_option(std::string_view key) {
  for (const Option& option : options()) {
    if (option.key == key) return &option;
  }
  return nullptr;
}

}  // namespace weft::detail
