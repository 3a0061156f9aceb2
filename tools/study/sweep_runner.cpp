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

#include <fmt/format.h>

#include "cli/load.hpp"
#include "config/json_text.hpp"
#include "config/options.hpp"

namespace weft::detail {
namespace {

std::string stamp_of_file(const std::string& path) {
  struct stat status {};
  stat(path.c_str(), &status);
  return fmt::format(" {} {}.{}", status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
}

// The config as it will be used, which runs from any folder; an id that changes with the config,
// the model's input files and the program; and the model's warnings.
Json::Value resolve_config(const Program& program, Document document) {
  if (find_dotted(document.root(), "output.time_split") == nullptr) {
    document.set("output.time_split", "true");
  }
  const LoadedJob loaded = load_job(program, std::move(document));
  Json::Value answer;
  answer["config"] = settings_json(loaded.job.config());
  answer["config"]["model"] = loaded.job.parameters();
  std::string identity = format_json_line(answer) + stamp_of_file("/proc/self/exe");
  for (const auto& [key, path] : loaded.job.input_files()) identity += stamp_of_file(path);
  answer["id"] = fmt::format("{:016x}", std::hash<std::string>{}(identity));
  for (const std::string& warning : loaded.job.blueprint().warnings()) {
    answer["warnings"].append(warning);
  }
  return answer;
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

SweepRunner::SweepRunner(const Program& program, const Study& study, std::string folder)
    : program_(program),
      study_(study),
      folder_(std::move(folder)),
      choices_(study.choices()),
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
    if (prepare(i).status != ChildEnd::Status::refused) return;
    if (i + 1 == enough_refusals && prepare(i).error == prepare(0).error) break;
  }
  throw InputError(prepare(0).error);
}

const ChildEnd& SweepRunner::prepare(std::size_t index) {
  std::optional<ChildEnd>& end = prepared_[index];
  if (!end) {
    end = call_in_child([&] { return resolve_config(program_, study_.config_of(choices_[index])); },
                        {study_.time_limit});
    write_new_warnings(end->answer);
  }
  return *end;
}

void SweepRunner::write_new_warnings(const Json::Value& resolved) {
  for (const Json::Value& warning : resolved["warnings"]) {
    if (!warnings_.insert(warning.asString()).second) continue;
    clear_progress();
    write_note("warning: " + warning.asString());
  }
}

bool SweepRunner::run_all() {
  std::vector<std::size_t> order(choices_.size());
  std::iota(order.begin(), order.end(), 0);
  std::minstd_rand random;
  const std::size_t total = order.size() * study_.repeats;
  try {
    for (std::size_t repeat = 1; repeat <= study_.repeats; ++repeat) {
      for (const std::size_t index : order) {
        const std::size_t reused_before = reused_;
        const SweepRun& run = runs_.emplace_back(run_one(index, repeat));
        if (reused_ != reused_before || (has_terminal_ && run.is_ok())) continue;
        clear_progress();
        write_note(fmt::format("[{}/{}] {}: {}", runs_.size(), total,
                               excerpt(study_.describe(run.choice)),
                               run.is_ok() ? "ok" : run.error));
      }
      std::shuffle(order.begin(), order.end(), random);
    }
  } catch (const Interrupted&) {
    clear_progress();
    return false;
  }
  clear_progress();
  if (reused_ != 0) {
    write_note(fmt::format("resumed: {} of {} runs were done already", reused_, total));
  }
  return true;
}

SweepRun SweepRunner::run_one(std::size_t index, std::size_t repeat) {
  const Choice& choice = choices_[index];
  const ChildEnd& prepared = prepare(index);
  if (prepared.status != ChildEnd::Status::ok) {
    return {choice, repeat, status_word(prepared), prepared.error};
  }

  const std::string id = fmt::format("{}-{}", prepared.answer["id"].asString(), repeat);
  Json::Value entry = journal_->find(id);
  if (entry["status"] == "ok" ||
      (entry["status"] == "timeout" && entry["time_limit"].asDouble() >= study_.time_limit)) {
    ++reused_;
  } else {
    entry = {};
    Json::Value config = prepared.answer["config"];
    if (redirect_files(config, folder_ + "/runs/" + id)) entry["folder"] = "runs/" + id;
    ChildEnd end = run_in_child(config, {study_.time_limit, [&] { show_progress(choice); }});
    if (end.status == ChildEnd::Status::ok) {
      end.answer["config"]["output"] = config["output"];
      if (const Json::Value& path = config["output"]["result"]; !path.isNull()) {
        OutputFile file(path.asString());
        file.append(format_json(end.answer));
        file.close();
      }
    }
    entry["status"] = status_word(end);
    entry["error"] = end.error;
    entry["result"] = std::move(end.answer);
    entry["time_limit"] = study_.time_limit;
    journal_->add(id, entry);
  }
  return {choice,
          repeat,
          entry["status"].asString(),
          entry["error"].asString(),
          entry["result"],
          entry["folder"].asString()};
}

std::vector<SweepRun> SweepRunner::runs() const {
  std::vector<SweepRun> sorted = runs_;
  std::sort(sorted.begin(), sorted.end(), [](const SweepRun& a, const SweepRun& b) {
    return std::tie(a.choice, a.repeat) < std::tie(b.choice, b.repeat);
  });
  return sorted;
}

void SweepRunner::show_progress(const Choice& choice) const {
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
  text += "  " + excerpt(study_.describe(choice));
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
