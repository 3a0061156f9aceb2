#include "study/summary.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "config/json_text.hpp"
#include "report/page/chart.hpp"
#include "study/estimate.hpp"

namespace weft::detail {
namespace {

void tally_numbers(const Json::Value& section, std::map<std::string, Tally>& tallies) {
  for (const auto& [name, value] : scalars_of(section)) {
    if (!value.isString()) tallies[name].add(value.asDouble());
  }
}

const char* noise_words(const Tally& a, const Tally& b) {
  if (a.count() < 2 || b.count() < 2) return "but one run cannot show the noise";
  return differ_beyond_noise(a, b) ? "which exceeds the noise" : "which is within the noise";
}

}  // namespace

Tally Cell::statistic(const std::string& name) const {
  const auto found = statistics.find(name);
  return found == statistics.end() ? Tally() : found->second;
}

Summary::Summary(const Study& study, const std::vector<SweepRun>& runs, const std::string& folder)
    : study_(study),
      runs_(runs),
      axes_(study.axes()),
      measurement_(study, runs),
      bands_(read_bands(study, runs, folder)) {
  for (const std::size_t i : axes_) {
    (study.factors[i].kind == Factor::Kind::workload ? workloads_ : contested_).push_back(i);
  }
  if (contested_.empty()) contested_ = axes_;
  gather_cells();
  hold_contests();
  compare_answers();
}

void Summary::gather_cells() {
  for (const SweepRun& run : runs_) {
    if (!run.is_ok()) continue;
    const Choice choice = only_factors(run.choice, axes_);
    const Cell fresh{choice, run.result["config"]["engine"] == "sequential"};
    tally_numbers(run.result["statistics"],
                  cells_.try_emplace(choice, fresh).first->second.statistics);
  }
}

void Summary::hold_contests() {
  const auto dividing = contested_ == axes_ ? std::vector<std::size_t>() : workloads_;
  std::map<Choice, std::vector<Cell*>> groups;
  for (auto& [choice, cell] : cells_) groups[only_factors(choice, dividing)].push_back(&cell);
  for (auto& [choice, group] : groups) {
    const auto sequential = std::find_if(group.begin(), group.end(),
                                         [](const Cell* cell) { return cell->is_sequential; });
    const double baseline = (sequential != group.end() ? *sequential : group[0])->rate().mean();
    for (Cell* cell : group) cell->baseline_rate = baseline;
    std::stable_sort(group.begin(), group.end(), [](const Cell* a, const Cell* b) {
      return a->rate().mean() > b->rate().mean();
    });
    contests_.push_back({study_.label(choice, dividing), {group.begin(), group.end()}});
  }
}

void Summary::compare_answers() {
  std::map<std::string, const SweepRun*> first_with;  // by all that an answer may depend on
  std::map<Choice, std::map<std::string, const SweepRun*>> by_workload_and_seed;
  for (const SweepRun& run : runs_) {
    if (!run.is_ok()) continue;
    const Json::Value& config = run.result["config"];
    const std::string seed = format_json_line(config["seed"]);
    const std::string question = seed + format_json_line(config["model"]) +
                                 format_json_line(config["end_time"]) + " " +
                                 format_json_line(config["time_resolution"]);
    const SweepRun& first = *first_with.emplace(question, &run).first->second;
    if (first.result["digest"] != run.result["digest"]) {
      mismatches_.push_back(fmt::format(
          "{} (repeat {}) gave the digest {}, but {} (repeat {}) gave {}",
          study_.describe(run.choice), run.repeat, run.result["digest"].asString(),
          study_.describe(first.choice), first.repeat, first.result["digest"].asString()));
    }
    // Another run with the same seed is the same sample again.
    by_workload_and_seed[only_factors(run.choice, workloads_)].emplace(seed, &run);
  }
  for (const auto& [choice, seeds] : by_workload_and_seed) {
    std::map<std::string, Tally> results;
    for (const auto& [seed, run] : seeds) tally_numbers(run->result["results"], results);
    for (const auto& [name, samples] : results) {
      if (samples.count() > 1)
        intervals_.push_back({study_.label(choice, workloads_), name, samples});
    }
  }
}

std::string Summary::setting_of(const Cell& cell) const {
  return contested_.empty() ? "the base config" : study_.label(cell.choice, contested_);
}

std::string Summary::headline() const {
  if (!mismatches_.empty()) return "Runs that should give one answer did not";
  if (contests_.empty()) return "No run finished";
  if (!study_.measures.empty()) return measurement_.headline();
  if (axes_.empty()) {
    return fmt::format("{} events/s", short_number(contests_[0].ranking[0]->rate().mean()));
  }
  // The best overall is the setting that comes nearest to the fastest, summed over the workloads.
  std::map<std::string, double> scores;
  for (const Contest& contest : contests_) {
    const double best = std::max(contest.ranking[0]->rate().mean(), 1.0);
    for (const Cell* cell : contest.ranking)
      scores[setting_of(*cell)] += cell->rate().mean() / best;
  }
  const auto& [best, score] =
      *std::max_element(scores.begin(), scores.end(),
                        [](const auto& a, const auto& b) { return a.second < b.second; });
  const auto workloads = static_cast<double>(contests_.size());
  if (contests_.size() == 1) {
    const std::vector<const Cell*>& ranking = contests_[0].ranking;
    const bool is_clear =
        ranking.size() == 1 || differ_beyond_noise(ranking[0]->rate(), ranking[1]->rate());
    return fmt::format("{} is fastest{}", best, is_clear ? "" : ", but not clearly");
  }
  if (score == workloads) return fmt::format("{} is fastest on every workload", best);
  return fmt::format("{} is best overall, at {:.0f}% of each workload's fastest on average", best,
                     100 * score / workloads);
}

std::string Summary::verdict(const Contest& contest) const {
  const Tally best = contest.ranking[0]->rate();
  std::string text = fmt::format("{} ran at {} events/s", setting_of(*contest.ranking[0]),
                                 short_number(best.mean()));
  if (best.count() > 1) text += fmt::format(" (± {})", short_number(margin_of(best)));
  const auto compare = [&](const char* opening, const char* place, const Cell& other) {
    if (other.rate().mean() == 0) return;
    text +=
        fmt::format("{} {} the {}, {}, {}", opening, lead_text(best.mean() / other.rate().mean()),
                    place, setting_of(other), noise_words(best, other.rate()));
  };
  if (contest.ranking.size() > 1) compare(". That is", "next", *contest.ranking[1]);
  if (contest.ranking.size() > 2) compare("; and", "slowest", *contest.ranking.back());
  return text + ".";
}

std::string lead_text(double ratio) {
  if (ratio >= 2) return fmt::format("{:.1f} times as fast as", ratio);
  return fmt::format("{:.{}f}% faster than", 100 * (ratio - 1), ratio < 1.1 ? 1 : 0);
}

}  // namespace weft::detail
