#include "study/sweep_tables.hpp"

#include <set>

#include "config/json_text.hpp"
#include "study/estimate.hpp"

namespace weft::detail {
namespace {

std::string csv_row(const std::vector<Json::Value>& values) {
  std::string row;
  for (const Json::Value& value : values) row += csv_field(value) + ",";
  row.back() = '\n';
  return row;
}

std::set<std::string> scalar_names(const Summary& summary, const char* section) {
  std::set<std::string> names;
  for (const SweepRun& run : summary.runs()) {
    for (const auto& [name, value] : scalars_of(run.result[section])) names.insert(name);
  }
  return names;
}

}  // namespace

std::string csv_field(const Json::Value& value) {
  if (value.isNull()) return {};
  std::string text = value_text(value);
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  if (value.isString() && first != std::string::npos &&
      (text.find_first_of("=+-@") == first || text[0] == '\t' || text[0] == '\r')) {
    text.insert(0, 1, '\'');
  }
  if (text.find_first_of(",;\"\t\r\n") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char letter : text) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

std::string runs_csv(const Summary& summary) {
  const std::vector<Factor>& factors = summary.study().factors;
  const std::set<std::string> statistics = scalar_names(summary, "statistics");
  const std::set<std::string> results = scalar_names(summary, "results");

  std::vector<Json::Value> row;
  row.reserve(factors.size());
  for (const Factor& factor : factors) row.emplace_back(factor.key);
  row.insert(row.end(), {"repeat", "status", "digest", "stop_reason", "final_time"});
  row.insert(row.end(), statistics.begin(), statistics.end());
  for (const std::string& name : results) row.emplace_back("results." + name);
  row.insert(row.end(), {"folder", "error"});
  std::string text = csv_row(row);

  for (const SweepRun& run : summary.runs()) {
    row.clear();
    for (std::size_t i = 0; i < factors.size(); ++i)
      row.push_back(factors[i].values[run.choice[i]]);
    row.insert(row.end(), {run.repeat, run.status, run.result["digest"], run.result["stop_reason"],
                           run.result["final_time"]});
    std::map<std::string, Json::Value> values = scalars_of(run.result["statistics"]);
    for (const std::string& name : statistics) row.push_back(values[name]);
    values = scalars_of(run.result["results"]);
    for (const std::string& name : results) row.push_back(values[name]);
    row.insert(row.end(), {run.folder, run.error});
    text += csv_row(row);
  }
  return text;
}

std::string runs_json(const Summary& summary) {
  const std::vector<Factor>& factors = summary.study().factors;
  Json::Value root;
  root["format"] = 1;
  root["title"] = summary.study().title;
  root["finding"] = summary.headline();
  root["mismatches"] = root["intervals"] = root["runs"] = Json::arrayValue;
  for (const std::string& mismatch : summary.mismatches()) root["mismatches"].append(mismatch);
  for (const ResultInterval& interval : summary.intervals()) {
    Json::Value& item = root["intervals"].append({});
    item["workload"] = interval.workload;
    item["result"] = interval.name;
    item["seeds"] = interval.samples.count();
    item["mean"] = interval.samples.mean();
    item["low"] = interval.samples.mean() - margin_of(interval.samples);
    item["high"] = interval.samples.mean() + margin_of(interval.samples);
  }
  for (const SweepRun& run : summary.runs()) {
    Json::Value& item = root["runs"].append(run.result);
    item["vary"] = Json::objectValue;
    for (std::size_t i = 0; i < factors.size(); ++i) {
      item["vary"][factors[i].key] = factors[i].values[run.choice[i]];
    }
    item["repeat"] = run.repeat;
    item["status"] = run.status;
    if (!run.is_ok()) item["error"] = run.error;
    if (!run.folder.empty()) item["folder"] = run.folder;
  }
  return format_json(root, {"format", "title", "finding", "mismatches", "intervals"});
}

}  // namespace weft::detail
