#include "study/study.hpp"

#include <algorithm>
#include <filesystem>
#include <numeric>
#include <set>

#include <fmt/format.h>
#include <weft/text_file.hpp>

#include "config/json_text.hpp"
#include "config/spelling.hpp"
#include "config/value_rule.hpp"

namespace weft::detail {
namespace {

void refuse_unknown_study_keys(const Document& study) {
  const std::vector<std::string> keys = {"base",    "vary",       "seeds", "measure",
                                         "repeats", "time_limit", "title"};
  const Json::Value& root = study.root();
  if (!root.isMember("base") && root.isMember("model")) {
    study.fail(root, R"(is a config, not a study; write {"base": CONFIG, "vary": {KEY: [...]}})");
  }
  for (const std::string& name : root.getMemberNames()) {
    if (std::find(keys.begin(), keys.end(), name) != keys.end()) continue;
    const std::string hint = did_you_mean(name, keys);
    study.fail(root[name],
               fmt::format("{} is not a key of a study{}", excerpt(name),
                           hint.empty() ? "; it has " + list_words(keys, "and") : hint));
  }
}

Document read_base(const Document& study, std::string_view text) {
  const Json::Value* base = find_member(study.root(), "base");
  if (base == nullptr || !(base->isString() || base->isObject())) {
    study.fail(base != nullptr ? *base : study.root(), "base must be a config, or the path of one");
  }
  if (base->isString()) {
    try {
      return Document::from_file(study.resolve(*base, base->asString()));
    } catch (const InputError& error) {
      study.fail(*base, fmt::format("base: {}", error.what()));
    }
  }
  // Blank lines stand for what comes before, so that messages cite the study's own lines.
  const auto start = static_cast<std::size_t>(base->getOffsetStart());
  std::string own(line_at(text, start) - 1, '\n');
  own += text.substr(start, static_cast<std::size_t>(base->getOffsetLimit()) - start);
  return Document::from_text(study.name(), own, Document::folder_of(study.name()));
}

Factor read_factor(const Document& study, const std::string& key, const Json::Value& list) {
  if (!list.isArray() || list.empty()) {
    study.fail(list, fmt::format("vary: {} must be a list of one or more values{}", excerpt(key),
                                 list.isObject() ? R"(; join names with dots, as in "a.b")" : ""));
  }
  const bool is_workload =
      key == "end_time" || key == "time_resolution" || key == "model" || key.starts_with("model.");
  Factor factor{key, key == "seed" ? Factor::Kind::seed
                     : is_workload ? Factor::Kind::workload
                                   : Factor::Kind::setting};
  std::set<std::string> seen;
  for (const Json::Value& value : list) {
    if (!seen.insert(format_json_line(value)).second) {
      study.fail(value, fmt::format("vary: {} has {} twice; use repeats to run it again",
                                    excerpt(key), excerpt(value_text(value))));
    }
    factor.values.push_back(value);
    factor.origins.push_back(study.where(value));
  }
  return factor;
}

void read_measures(const Document& document, const Json::Value& list, Study& study) {
  if (!list.isArray() || list.empty()) {
    document.fail(list, R"(measure must be a list of one or more results, as ["wait.mean"])");
  }
  for (const Json::Value& item : list) {
    const std::string key =
        ValueRule{ValueRule::Type::text}.read(document, item, "each of measure").asString();
    if (key.empty()) document.fail(item, "measure has an empty key");
    if (std::find(study.measures.begin(), study.measures.end(), key) != study.measures.end()) {
      document.fail(item, fmt::format("measure has {} twice", excerpt(key)));
    }
    study.measures.push_back(key);
    study.measure_origins.push_back(document.where(item));
  }
}

void read_seeds(const Document& document, const Json::Value& seeds, Study& study) {
  const ValueRule rule{ValueRule::Type::whole, {1, max_study_runs}};
  const std::size_t count = rule.read(document, seeds, "seeds").asUInt64();
  std::size_t runs = count * study.repeats;
  for (const Factor& factor : study.factors) {
    if (factor.kind == Factor::Kind::seed) {
      document.fail(seeds, "seeds and vary.seed both choose the seeds; keep one");
    }
    runs *= factor.values.size();
  }
  if (runs > max_study_runs) {
    document.fail(seeds, fmt::format("the study has more than {} runs", max_study_runs));
  }
  Factor& factor = study.factors.emplace_back(Factor{"seed", Factor::Kind::seed});
  for (Json::UInt64 seed = 1; seed <= count; ++seed) factor.values.emplace_back(seed);
  factor.origins.assign(count, document.where(seeds));
}

void read_factors(const Document& document, const Json::Value& vary, Study& study) {
  if (!vary.isObject()) document.fail(vary, R"(vary must be a section, as {"threads": [1, 2]})");
  std::vector<std::string> keys = vary.getMemberNames();
  std::sort(keys.begin(), keys.end(), [&](const std::string& a, const std::string& b) {
    return vary[a].getOffsetStart() < vary[b].getOffsetStart();
  });
  std::size_t runs = study.repeats;
  for (const std::string& key : keys) {
    runs *= std::max<std::size_t>(vary[key].size(), 1);
    if (runs > max_study_runs) {
      document.fail(vary, fmt::format("the study has more than {} runs", max_study_runs));
    }
    for (const Factor& earlier : study.factors) {
      if (!earlier.key.starts_with(key + ".")) continue;
      document.fail(vary[key], fmt::format("vary: {} would replace {}; put it first", excerpt(key),
                                           excerpt(earlier.key)));
    }
    study.factors.push_back(read_factor(document, key, vary[key]));
  }
}

}  // namespace

Choice only_factors(const Choice& choice, const std::vector<std::size_t>& factors) {
  Choice kept(choice.size());
  for (const std::size_t factor : factors) kept[factor] = choice[factor];
  return kept;
}

std::vector<Choice> Study::choices() const {
  std::vector<Choice> all(1);
  for (const Factor& factor : factors) {
    std::vector<Choice> longer;
    for (const Choice& start : all) {
      for (std::size_t i = 0; i < factor.values.size(); ++i)
        longer.emplace_back(start).push_back(i);
    }
    all = std::move(longer);
  }
  return all;
}

Document Study::config_of(const Choice& choice) const {
  Document config = base;
  for (std::size_t i = 0; i < factors.size(); ++i) {
    config.set(factors[i].key, format_json_line(factors[i].values[choice[i]]),
               factors[i].origins[choice[i]], Document::folder_of(file));
  }
  return config;
}

std::size_t Study::seed_index(const Choice& choice) const {
  for (std::size_t i = 0; i < factors.size(); ++i) {
    if (factors[i].kind == Factor::Kind::seed) return choice[i];
  }
  return 0;
}

std::vector<std::size_t> Study::axes() const {
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < factors.size(); ++i) {
    if (factors[i].kind != Factor::Kind::seed && factors[i].values.size() > 1) found.push_back(i);
  }
  return found;
}

std::string Study::label(const Choice& choice, const std::vector<std::size_t>& shown) const {
  std::string text;
  for (const std::size_t i : shown) {
    text += fmt::format("{}{}={}", text.empty() ? "" : ", ", factors[i].key,
                        value_text(factors[i].values[choice[i]]));
  }
  return text;
}

std::string Study::describe(const Choice& choice) const {
  std::vector<std::size_t> all(factors.size());
  std::iota(all.begin(), all.end(), 0);
  return all.empty() ? "the base config" : label(choice, all);
}

Study read_study(const std::string& path) {
  const std::string file = path == "-" ? "/dev/stdin" : path;
  const TextFile text(file, max_json_bytes);
  const Document document =
      Document::from_text(file, std::string(text.text()), Document::folder_of(file));
  refuse_unknown_study_keys(document);

  Study study{std::filesystem::path(file).filename().string(), file,
              read_base(document, text.text())};
  const Json::Value& root = document.root();
  const auto read = [&](const char* key, const ValueRule& rule, const Json::Value& otherwise) {
    return root.isMember(key) ? rule.read(document, root[key], key) : otherwise;
  };
  study.title = read("title", {ValueRule::Type::text}, study.title).asString();
  if (root.isMember("measure")) {
    read_measures(document, root["measure"], study);
    study.repeats = 1;
  }
  study.repeats =
      read("repeats", {ValueRule::Type::whole, {1, max_study_runs}}, study.repeats).asUInt64();
  study.time_limit =
      read("time_limit", {ValueRule::Type::number, positive}, study.time_limit).asDouble();
  if (root.isMember("vary")) read_factors(document, root["vary"], study);
  if (root.isMember("seeds")) read_seeds(document, root["seeds"], study);
  return study;
}

std::string value_text(const Json::Value& value) {
  return value.isString() ? value.asString() : format_json_line(value);
}

}  // namespace weft::detail
