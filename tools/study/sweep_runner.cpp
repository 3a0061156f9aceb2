#include "study/sweep_runner.hpp"

#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <numeric>
#include <random>
#include <tuple>
#include <utility>

#include <fmt/format.h>

#include "cli/load.hpp"
#include "config/json_text.hpp"
#include "config/options.hpp"
#include "study/scalars.hpp"

namespace weft::detail {
namespace {

std::string stamp_of_file(const std::string& path) {
  struct stat status {};
  stat(path.c_str(), &status);
  return fmt::format(" {} {}.{}", status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
}

// The config as it will be used, which runs from any folder; an id that changes with the config,
// the model's input files and the program; and the model's warnings.
Json::Value resolve_config(const Program& program, Document document, bool is_timed) {
  if (is_timed && find_dotted(document.root(), "output.time_split") == nullptr) {
    document.set("output.time_split", "true");
  }
  const bool names_threads = document.root().isMember("threads");
  const bool names_partitions = document.root().isMember("partitions");
  const LoadedJob loaded = load_job(program, std::move(document));
  Json::Value answer;
  answer["config"] = settings_json(loaded.job.config());
  answer["config"]["model"] = loaded.job.parameters();
  std::string identity = format_json_line(answer) + stamp_of_file("/proc/self/exe");
  for (const auto& [key, path] : loaded.job.input_files()) identity += stamp_of_file(path);
  answer["id"] = fmt::format("{:016x}", std::hash<std::string>{}(identity));
  answer["names_threads"] = names_threads;
  answer["names_partitions"] = names_partitions;
  for (const std::string& warning : loaded.job.blueprint().warnings()) {
    answer["warnings"].append(warning);
  }
  return answer;
}

// The config of a run that has its share of the memory limit, and of the cores unless the study
// says how many threads it has.
Json::Value share_of_config(const Json::Value& resolved, std::size_t jobs) {
  Json::Value config = resolved["config"];
  if (jobs == 1) return config;
  config["memory_limit_mb"] =
      std::max(0.001, config["memory_limit_mb"].asDouble() / static_cast<double>(jobs));
  if (resolved["names_threads"].asBool()) return config;
  config["threads"] = std::max<Json::UInt64>(1, config["threads"].asUInt64() / jobs);
  if (!resolved["names_partitions"].asBool()) config["partitions"] = config["threads"];
  return config;
}

void make_sweep_folder(const std::string& path) {
  std::error_code error;
  std::filesystem::create_directories(path, error);
  if (error)
    throw InputError(fmt::format("{}: cannot be made a folder: {}", path, error.message()));
}

// Moves every file that a run writes into `folder`, and says whether there is any.
bool redirect_files(Json::Value& config, const std::string& folder) {
  bool any = false;
  for (const Option& option : options()) {
    if (option.rule.type != ValueRule::Type::path) continue;
    Json::Value& path = config[std::string(option.section())][std::string(option.name())];
    if (path.isNull() || path == "/dev/null") continue;
    make_sweep_folder(folder);
    path = absolute_path(folder + "/" + std::filesystem::path(path.asString()).filename().string());
    any = true;
  }
  return any;
}

const char* status_word(const ChildEnd& end) {
  return end.status == ChildEnd::Status::ok          ? "ok"
         : end.status == ChildEnd::Status::timed_out ? "timeout"
                                                     : "failed";
}

}  // namespace

SweepRunner::SweepRunner(const Program& program, const Study& study, std::string folder,
                         std::size_t jobs)
    : program_(program),
      study_(study),
      folder_(std::move(folder)),
      choices_(study.choices()),
      jobs_(std::min(jobs, choices_.size() * study.repeats)),
      prepared_(choices_.size()),
      has_terminal_(isatty(STDERR_FILENO) != 0) {
  for (const Choice& choice : choices_) read_config(study.config_of(choice));
  refuse_if_hopeless();
  make_sweep_folder(folder_);
  journal_.emplace(folder_ + "/journal.jsonl");
}

// Of very many combinations, a hundred refusals that end as they began are taken for all.
void SweepRunner::refuse_if_hopeless() {
  constexpr std::size_t enough_refusals = 100;
  for (std::size_t i = 0; i < choices_.size(); ++i) {
    take_prepared(i, call_in_child([&] { return resolve(i); }, {study_.time_limit}));
    if (prepared_[i]->status != ChildEnd::Status::refused) return;
    if (i + 1 == enough_refusals && prepared_[i]->error == prepared_[0]->error) break;
  }
  throw InputError(prepared_[0]->error);
}

Json::Value SweepRunner::resolve(std::size_t index) const {
  return resolve_config(program_, study_.config_of(choices_[index]), study_.measures.empty());
}

void SweepRunner::take_prepared(std::size_t index, ChildEnd end) {
  for (const Json::Value& warning : std::as_const(end.answer)["warnings"]) {
    if (!warnings_.insert(warning.asString()).second) continue;
    clear_progress();
    write_note("warning: " + warning.asString());
  }
  prepared_[index] = std::move(end);
}

std::vector<SweepRunner::Task> SweepRunner::plan_tasks() const {
  std::vector<std::size_t> order(choices_.size());
  std::iota(order.begin(), order.end(), 0);
  // With all settings of one seed first, a study that is cut short can still compare them.
  if (!study_.measures.empty()) {
    std::stable_sort(order.begin(), order.end(), [this](std::size_t a, std::size_t b) {
      return study_.seed_index(choices_[a]) < study_.seed_index(choices_[b]);
    });
  }
  std::minstd_rand random;
  std::vector<Task> tasks;
  for (std::size_t repeat = 1; repeat <= study_.repeats; ++repeat) {
    for (const std::size_t index : order) tasks.push_back({index, repeat});
    std::shuffle(order.begin(), order.end(), random);
  }
  return tasks;
}

bool SweepRunner::run_all() {
  std::vector<Task> tasks = plan_tasks();
  try {
    Children children({study_.time_limit, [this] { show_progress(); }}, jobs_);
    for (std::size_t next = 0; next < tasks.size() || children.size() != 0;) {
      if (next < tasks.size() && children.size() < jobs_) {
        advance(tasks[next], next, children);
        ++next;
        continue;
      }
      auto [tag, end] = children.wait();
      if (tasks[tag].is_running) {
        take_run(tasks[tag], std::move(end));
      } else {
        take_prepared(tasks[tag].index, std::move(end));
        advance(tasks[tag], tag, children);
      }
    }
  } catch (const Interrupted&) {
    clear_progress();
    return false;
  }
  clear_progress();
  if (reused_ != 0) {
    write_note(fmt::format("resumed: {} of {} runs were done already", reused_, tasks.size()));
  }
  return true;
}

// The model's results do not depend on the number of jobs, but a run's speed does.
std::string SweepRunner::id_of(const Task& task) const {
  const std::string id =
      fmt::format("{}-{}", prepared_[task.index]->answer["id"].asString(), task.repeat);
  if (!study_.measures.empty()) return id + "-measured";
  return jobs_ == 1 ? id : fmt::format("{}-jobs{}", id, jobs_);
}

void SweepRunner::advance(Task& task, std::size_t tag, Children& children) {
  latest_ = task.index;
  if (!prepared_[task.index]) return children.start_call(tag, [&] { return resolve(task.index); });
  const ChildEnd& prepared = *prepared_[task.index];
  if (prepared.status != ChildEnd::Status::ok) {
    return write_run_note(runs_.emplace_back(
        SweepRun{choices_[task.index], task.repeat, status_word(prepared), prepared.error}));
  }

  const std::string id = id_of(task);
  const Json::Value entry = journal_->find(id);
  if (entry["status"] == "ok" ||
      (entry["status"] == "timeout" && entry["time_limit"].asDouble() >= study_.time_limit)) {
    ++reused_;
    return add_run(task, entry);
  }
  Json::Value config = share_of_config(prepared.answer, jobs_);
  if (!study_.measures.empty() && !config["series"]["every"].isNull() &&
      config["series"]["file"].isNull()) {
    config["series"]["file"] = "series.csv";  // for the bands
  }
  if (redirect_files(config, folder_ + "/runs/" + id)) task.folder = "runs/" + id;
  task.output = config["output"];
  task.is_running = true;
  children.start_run(tag, std::move(config));
}

void SweepRunner::take_run(const Task& task, ChildEnd end) {
  if (end.status == ChildEnd::Status::ok) {
    end.answer["config"]["output"] = task.output;
    if (const Json::Value& path = task.output["result"]; !path.isNull()) {
      OutputFile file(path.asString());
      file.append(format_json(end.answer));
      file.close();
    }
  } else if (jobs_ > 1 && end.error.find("raise memory_limit_mb") != std::string::npos) {
    end.error += fmt::format(", or lower --jobs: {} runs share the limit", jobs_);
  }
  Json::Value entry;
  if (!task.folder.empty()) entry["folder"] = task.folder;
  entry["status"] = status_word(end);
  entry["error"] = end.error;
  entry["result"] = std::move(end.answer);
  entry["time_limit"] = study_.time_limit;
  journal_->add(id_of(task), entry);
  add_run(task, entry);
  write_run_note(runs_.back());
  warn_of_absent_measures(runs_.back());
}

void SweepRunner::add_run(const Task& task, const Json::Value& entry) {
  runs_.push_back({choices_[task.index], task.repeat, entry["status"].asString(),
                   entry["error"].asString(), entry["result"], entry["folder"].asString()});
}

// A slip in a key should show at once, and not at the end of a long study. It stops nothing, since
// other combinations may have the result, and no run need be done again once the key is mended.
void SweepRunner::warn_of_absent_measures(const SweepRun& run) {
  if (!run.is_ok() || std::exchange(has_checked_measures_, true)) return;
  const std::map<std::string, double> numbers = numbers_of(run.result["results"]);
  for (const std::string& key : study_.measures) {
    if (numbers.contains(result_key(key, numbers))) continue;
    clear_progress();
    write_note(fmt::format("warning: the first run has no number {}{}", excerpt(key),
                           hint_for_result(key, numbers)));
  }
}

void SweepRunner::write_run_note(const SweepRun& run) {
  if (has_terminal_ && run.is_ok()) return;
  clear_progress();
  write_note(fmt::format("[{}/{}] {}: {}", runs_.size(), choices_.size() * study_.repeats,
                         excerpt(study_.describe(run.choice)), run.is_ok() ? "ok" : run.error));
}

std::vector<SweepRun> SweepRunner::runs() const {
  std::vector<SweepRun> sorted = runs_;
  std::sort(sorted.begin(), sorted.end(), [](const SweepRun& a, const SweepRun& b) {
    return std::tie(a.choice, a.repeat) < std::tie(b.choice, b.repeat);
  });
  return sorted;
}

void SweepRunner::show_progress() const {
  if (!has_terminal_) return;
  constexpr std::size_t bar_width = 20;
  const std::size_t done = runs_.size();
  const std::size_t total = choices_.size() * study_.repeats;
  std::string text = fmt::format("[{:-<{}}] {}/{}", std::string(bar_width * done / total, '#'),
                                 bar_width, done, total);
  if (done > reused_) {
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
    text += fmt::format(", {:.0f} s left", elapsed.count() * (total - done) / (done - reused_));
  }
  text += "  " + excerpt(study_.describe(choices_[latest_]));
  // A line that wraps could not be erased.
  winsize size{};
  if (ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0) {
    text = text.substr(0, size.ws_col - 1U);
  }
  std::fputs(fmt::format("\r{}\x1B[K", text).c_str(), stderr);
}

void SweepRunner::clear_progress() const {
  if (has_terminal_) std::fputs("\r\x1B[K", stderr);
}

}  // namespace weft::detail
