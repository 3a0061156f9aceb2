#include <algorithm>
#include <cctype>
#include <cmath>
#include <map>
#include <optional>
#include <utility>

#include <fmt/format.h>

#include "cli/classic_config.hpp"
#include "cli/command.hpp"
#include "config/json_text.hpp"
#include "config/options.hpp"

namespace weft::detail {
namespace {

// A foreign config on its way to being Weft's. It remembers which settings were carried over.
class Translation {
 public:
  explicit Translation(const Document& source) : source_(source) {}

  // The foreign value in lower case, or empty if it is not text.
  std::string word(const std::string& from) const {
    const Json::Value* value = find(from);
    std::string text = value != nullptr && value->isString() ? value->asString() : "";
    std::transform(text.begin(), text.end(), text.begin(),
                   [](unsigned char letter) { return std::tolower(letter); });
    return text;
  }
  bool is_zero(const std::string& from) const {
    const Json::Value* value = find(from);
    return value != nullptr && value->isNumeric() && value->asDouble() == 0;
  }

  // Carries `from` over as `value` for the setting `to`.
  void put(const std::string& from, const std::string& to, Json::Value value) {
    const Option& option = *find_option(to);
    Json::Value& section =
        option.section().empty() ? config_ : config_[std::string(option.section())];
    section[std::string(option.name())] = std::move(value);
    absorb(from);
  }
  void copy(const std::string& from, const std::string& to) {
    if (const Json::Value* value = find(from)) {
      put(from, to, find_option(to)->rule.read(source_, *value, from));
    }
  }
  // As copy, but Weft needs a number that is greater by one, for the reason `why`.
  void copy_plus_one(const std::string& from, const std::string& to, std::string_view why) {
    const Json::Value* value = find(from);
    if (value == nullptr || !value->isNumeric()) return copy(from, to);
    const ValueRule& rule = find_option(to)->rule;
    const double next = std::floor(rule.read(source_, *value, from).asDouble()) + 1;
    put(from, to, std::min(next, rule.range.max));
    changes_.push_back(fmt::format("{}: {} = {} becomes {} = {}, since {}", source_.where(*value),
                                   from, format_json_line(*value), to,
                                   std::min(next, rule.range.max), why));
  }
  // A word that is not among `words` is left, to be named as having no counterpart.
  void map(const std::string& from, const std::string& to,
           const std::map<std::string, std::string>& words) {
    const auto found = words.find(word(from));
    if (found != words.end()) put(from, to, found->second);
  }
  // Marks a setting whose meaning the new config has without a key of its own.
  void absorb(const std::string& from) { remarks_[from].reset(); }
  void explain(const std::string& from, std::string remark) { remarks_[from] = std::move(remark); }

  const Json::Value& config() const { return config_; }
  // A line for each setting that was carried over with another number.
  const std::vector<std::string>& changes() const { return changes_; }

  // A line for each setting that was not carried over, in the file's order.
  std::vector<std::string> leftovers() const {
    std::map<std::ptrdiff_t, std::string> by_offset;
    collect(source_.root(), "", by_offset);
    std::vector<std::string> lines;
    lines.reserve(by_offset.size());
    for (auto& [offset, line] : by_offset) lines.push_back(std::move(line));
    return lines;
  }

 private:
  static constexpr std::size_t max_leftovers = 1000;

  const Json::Value* find(const std::string& key) const { return find_dotted(source_.root(), key); }

  void collect(const Json::Value& section, const std::string& prefix,
               std::map<std::ptrdiff_t, std::string>& lines) const {
    for (const std::string& name : section.getMemberNames()) {
      const std::string key = prefix + excerpt(name);
      const Json::Value& value = section[name];
      const auto remark = remarks_.find(key);
      if (value.isObject()) {
        collect(value, key + ".", lines);
      } else if (lines.size() == max_leftovers) {
        source_.fail(value, fmt::format("has more than {} unknown settings", max_leftovers));
      } else if (remark == remarks_.end() || remark->second) {
        lines[value.getOffsetStart()] = fmt::format(
            "{}: {} = {} has no counterpart{}", source_.where(value), key,
            excerpt(format_json_line(value)), remark == remarks_.end() ? "" : *remark->second);
      }
    }
  }

  const Document& source_;
  Json::Value config_{Json::objectValue};
  std::vector<std::string> changes_;
  std::map<std::string, std::optional<std::string>> remarks_;  // none for what was carried over
};

// What a foreign state period counts.
enum class PeriodCounts { events_for_each_save, events_between_saves };

void translate_state_saving(Translation& translation, const std::string& type,
                            const std::string& period, PeriodCounts counts) {
  const std::string to = "time_warp.state_period";
  if (translation.word(type) == "adaptive") return translation.put(type, to, "adaptive");
  if (translation.word(type) == "periodic") translation.absorb(type);
  if (translation.is_zero(period)) return translation.put(period, to, 1);
  if (counts == PeriodCounts::events_for_each_save) return translation.copy(period, to);
  translation.copy_plus_one(period, to, "WARPED skips that many events between two saves");
}

void translate_cancellation(Translation& translation, const std::string& from) {
  translation.map(from, "time_warp.cancellation",
                  {{"aggressive", "aggressive"}, {"lazy", "lazy"}, {"dynamic", "dynamic"}});
}

void translate_warped(Translation& translation) {
  translation.map(
      "Simulation", "engine",
      {{"sequential", "sequential"}, {"timewarp", "time-warp"}, {"threadedtimewarp", "time-warp"}});
  if (translation.word("Simulation") == "timewarp") {
    translation.put("Simulation", "threads", 1);
  } else {
    translation.copy("TimeWarp.ThreadControl.WorkerThreadCount", "threads");
  }
  translate_state_saving(translation, "TimeWarp.StateManager.Type", "TimeWarp.StateManager.Period",
                         PeriodCounts::events_between_saves);
  translate_cancellation(translation, "TimeWarp.OutputManager.Type");
  translation.map("TimeWarp.GVTManager.Type", "time_warp.gvt",
                  {{"mattern", "mattern"}, {"atomicmattern", "mattern"}, {"pgvt", "pgvt"}});
  translation.copy("TimeWarp.GVTManager.Period", "time_warp.gvt_period");
  translation.map("TimeWarp.Partitioner.Type", "partitioner",
                  {{"default", "auto"},
                   {"roundrobin", "round-robin"},
                   {"greedy", "block"},
                   {"profileguided", "profile"}});
  translation.explain("TimeWarp.Partitioner.StatisticsFile", "; Weft takes its own profile");
}

void translate_warped2(Translation& translation) {
  if (translation.is_zero("max-sim-time")) {
    translation.absorb("max-sim-time");
  } else {
    translation.copy_plus_one("max-sim-time", "end_time",
                              "warped2 has whole times and runs the events at max-sim-time too");
  }
  translation.map("simulation-type", "engine",
                  {{"sequential", "sequential"}, {"time-warp", "time-warp"}});
  translation.copy("time-warp.worker-threads", "threads");
  translate_state_saving(translation, "time-warp.state-saving.type",
                         "time-warp.state-saving.period", PeriodCounts::events_for_each_save);
  translate_cancellation(translation, "time-warp.cancellation");
  translation.map("time-warp.gvt-calculation.method", "time_warp.gvt",
                  {{"asynchronous", "mattern"}});
  translation.explain("time-warp.gvt-calculation.period",
                      "; it counts milliseconds, and time_warp.gvt_period counts events");
  translation.map(
      "partitioning.type", "partitioner",
      {{"default", "auto"}, {"round-robin", "round-robin"}, {"profile-guided", "profile"}});
  translation.explain("partitioning.file", "; Weft takes its own profile");
  translation.explain("time-warp.statistics-file", "; output.result has the statistics, as JSON");
}

Document read_foreign_config(const std::string& path) {
  const TextFile file(path == "-" ? "/dev/stdin" : path, max_json_bytes);
  const bool is_classic = is_classic_config(file.text());
  return Document::from_text(file.name(),
                             is_classic ? classic_config_as_json(file) : std::string(file.text()));
}

int convert_config(const Invocation& invocation) {
  const Document source = read_foreign_config(invocation.operand);
  if (!is_warped_config(source.root())) {
    throw InputError(source.name() + ": is not a config of WARPED or warped2");
  }
  // The two have no key in common.
  Translation translation(source);
  translate_warped(translation);
  translate_warped2(translation);
  for (const std::string& line : translation.leftovers()) write_note(line);
  for (const std::string& line : translation.changes()) write_note(line);

  Json::Value config = translation.config();
  config["model"]["name"] = invocation.program.example_model;
  write_note(fmt::format("{}: names no model{}; set model{} in the new config", source.name(),
                         config.isMember("end_time") ? "" : " and no end time",
                         config.isMember("end_time") ? "" : " and end_time"));
  write_output(format_json(config, {"model", "end_time", "engine", "threads"}));
  return exit_done;
}

}  // namespace

Command convert_command() {
  return {"convert",
          "WARPED_CONFIG",
          "Print a WARPED or warped2 config as Weft's, naming what has no counterpart",
          {},
          convert_config};
}

}  // namespace weft::detail
