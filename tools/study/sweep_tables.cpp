#include "study/sweep_tables.hpp"

#include <array>
#include <set>

#include "base/csv.hpp"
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

Json::Value values_json(const Study& study, const Choice& choice) {
  Json::Value values = Json::objectValue;
  for (const std::size_t axis : study.axes()) {
    values[study.factors[axis].key] = study.factors[axis].values[choice[axis]];
  }
  return values;
}

// The number of seeds, the mean, and the ends of its interval, which are null for one seed.
std::vector<Json::Value> estimate_fields(const Tally& samples) {
  if (samples.count() < 2) return {samples.count(), samples.mean(), {}, {}};
  const double margin = margin_of(samples);
  return {samples.count(), samples.mean(), samples.mean() - margin, samples.mean() + margin};
}

constexpr std::array estimate_names = {"seeds", "mean", "low", "high"};

void put_estimate(Json::Value& item, const Tally& samples) {
  const std::vector<Json::Value> fields = estimate_fields(samples);
  for (std::size_t i = 0; i < fields.size(); ++i) item[estimate_names[i]] = fields[i];
}

void put_measurement(Json::Value& root, const Summary& summary) {
  const Study& study = summary.study();
  root["means"] = root["comparisons"] = Json::arrayValue;
  for (const MeasuredResult& result : summary.measurement().results()) {
    for (const auto& [choice, samples] : result.samples) {
      Json::Value& item = root["means"].append({});
      item["result"] = result.key;
      item["vary"] = values_json(study, choice);
      put_estimate(item, tally_of(samples));
    }
    for (const Comparison& comparison : result.comparisons) {
      Json::Value& item = root["comparisons"].append({});
      item["result"] = result.key;
      item["from"] = values_json(study, comparison.from);
      item["to"] = values_json(study, comparison.to);
      put_estimate(item, comparison.differences);
      item["exceeds_noise"] = differs_from_zero(comparison.differences);
    }
  }
}

// A row that starts with a combination's values.
std::vector<Json::Value> row_of_values(const Study& study, const Choice& choice) {
  std::vector<Json::Value> row;
  for (const std::size_t axis : study.axes())
    row.push_back(study.factors[axis].values[choice[axis]]);
  return row;
}

std::string estimates_header(const Study& study, const std::vector<Json::Value>& middle) {
  std::vector<Json::Value> row;
  for (const std::size_t axis : study.axes()) row.emplace_back(study.factors[axis].key);
  row.insert(row.end(), middle.begin(), middle.end());
  row.insert(row.end(), estimate_names.begin(), estimate_names.end());
  return csv_row(row);
}

std::string estimate_row(std::vector<Json::Value> row, const Tally& samples) {
  for (Json::Value& field : estimate_fields(samples)) row.push_back(std::move(field));
  return csv_row(row);
}

}  // namespace

std::string csv_field(const Json::Value& value) {
  if (value.isNull()) return {};
  return value.isNumeric() ? value_text(value) : csv_text(value_text(value));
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

std::string means_csv(const Summary& summary) {
  const Study& study = summary.study();
  if (study.measures.empty()) return {};
  std::string text = estimates_header(study, {"result"});
  for (const MeasuredResult& result : summary.measurement().results()) {
    for (const auto& [choice, samples] : result.samples) {
      std::vector<Json::Value> row = row_of_values(study, choice);
      row.emplace_back(result.key);
      text += estimate_row(std::move(row), tally_of(samples));
    }
  }
  return text;
}

std::string bands_csv(const Summary& summary) {
  const Study& study = summary.study();
  std::string rows;
  for (std::size_t i = 0; i < summary.bands().size(); ++i) {
    for (const auto& [choice, band] : summary.bands()[i]) {
      for (const auto& [time, samples] : band.points()) {
        if (samples.count() == 0) continue;
        std::vector<Json::Value> row = row_of_values(study, choice);
        row.insert(row.end(), {study.measures[i], time});
        rows += estimate_row(std::move(row), samples);
      }
    }
  }
  return rows.empty() ? rows : estimates_header(study, {"result", "time"}) + rows;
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
    put_estimate(item, interval.samples);
  }
  if (!summary.study().measures.empty()) put_measurement(root, summary);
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
  return format_json(
      root, {"format", "title", "finding", "mismatches", "means", "comparisons", "intervals"});
}

}  // namespace weft::detail
