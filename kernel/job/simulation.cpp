#include <weft/simulation.hpp>

#include <atomic>
#include <optional>
#include <stdexcept>
#include <utility>

#include "config/json_text.hpp"
#include "job/job_run.hpp"
#include "report/report.hpp"

namespace weft {

struct RunResult::Data {
  Json::Value result;
  std::vector<std::string> lines;

  const Json::Value& at(std::string_view key) const {
    const Json::Value* value = detail::find_dotted(result, key);
    if (value == nullptr) throw std::out_of_range(fmt::format("the result has no {}", key));
    return *value;
  }
};

RunResult::RunResult(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

std::string RunResult::stop_reason() const { return data_->at("stop_reason").asString(); }

Time RunResult::final_time() const { return number("final_time"); }

std::string RunResult::digest() const { return data_->at("digest").asString(); }

bool RunResult::has(std::string_view key) const {
  return detail::find_dotted(data_->result, key) != nullptr;
}

double RunResult::number(std::string_view key) const {
  const Json::Value& value = data_->at(key);
  if (!value.isNumeric() && !value.isBool()) {
    throw std::out_of_range(fmt::format("the result's {} is not a number", key));
  }
  return value.asDouble();
}

std::string RunResult::json(std::string_view key) const {
  return key.empty() ? detail::result_text(data_->result)
                     : detail::format_json_line(data_->at(key));
}

const std::vector<std::string>& RunResult::lines() const { return data_->lines; }

struct Simulation::Data {
  // A run, from start() to its end.
  struct Session {
    std::unique_ptr<Model> own_model;  // if the host gave only its type
    std::optional<detail::Job> job;
    std::vector<std::string> lines;
    std::size_t lines_shown = 0;  // by results()
    std::optional<detail::JobRun> run;
  };

  explicit Data(detail::Document config) : document(std::move(config)) {}

  void require_outside_run() const {
    if (is_busy)
      throw RunError("of a Simulation's calls, only interrupt() may be made during a run");
  }

  // Calls `work`, and drops the session if that leaves its run ended. An interrupt applies to one
  // run alone, so it is cleared then too.
  template <class Work>
  auto drive(Work work) {
    require_outside_run();
    const auto leave = [](Data* data) {
      data->is_busy = false;
      if (data->session && data->session->run && data->session->run->is_alive()) return;
      data->session.reset();
      data->interrupt = false;
    };
    const std::unique_ptr<Data, decltype(leave)> guard(this, leave);
    is_busy = true;
    return work();
  }

  detail::JobRun& paused_run() const {
    require_outside_run();
    if (!session) throw RunError("this Simulation has no paused run; call start() first");
    return *session->run;
  }

  detail::Document document;
  detail::Console console;
  std::string resume_file;
  std::atomic<bool> interrupt = false;
  bool is_busy = false;
  std::unique_ptr<Session> session;
};

Simulation::Simulation(std::unique_ptr<Data> data) : data_(std::move(data)) {}
Simulation::Simulation(Simulation&& other) noexcept = default;
Simulation& Simulation::operator=(Simulation&& other) noexcept = default;
Simulation::~Simulation() = default;

Simulation Simulation::from_file(const std::string& path) {
  return Simulation(std::make_unique<Data>(detail::Document::from_file(path)));
}

Simulation Simulation::from_json(std::string text) {
  return Simulation(std::make_unique<Data>(detail::Document::from_text("config", std::move(text))));
}

Simulation& Simulation::set(std::string_view key, std::string_view value) {
  data_->document.set(key, value,
                      fmt::format("set({}, {})", detail::excerpt(key), detail::excerpt(value)));
  return *this;
}

Simulation& Simulation::on_line(std::function<void(std::string_view)> receive) {
  data_->console.line = std::move(receive);
  return *this;
}

Simulation& Simulation::on_warning(std::function<void(std::string_view)> receive) {
  data_->console.warning = std::move(receive);
  return *this;
}

Simulation& Simulation::resume(std::string path) {
  data_->resume_file = std::move(path);
  return *this;
}

void Simulation::interrupt() { data_->interrupt = true; }

RunResult Simulation::run(Model& model) { return start(model).finish(); }

Simulation& Simulation::start(Model& model) {
  data_->drive([&] {
    data_->session = std::make_unique<Data::Session>();
    Data::Session& session = *data_->session;
    const detail::Launch launch{.interrupt = &data_->interrupt};
    const detail::Job& job = session.job.emplace(detail::read_config(data_->document), model);
    detail::Console console = data_->console;
    if (!console.line && job.config().text_file.empty()) {
      console.line = [&session](std::string_view line) { session.lines.emplace_back(line); };
    }
    session.run.emplace(job, console, detail::RunHooks{}, data_->resume_file, launch);
  });
  return *this;
}

Simulation& Simulation::start_owned(std::unique_ptr<Model> model) {
  start(*model);
  data_->session->own_model = std::move(model);
  return *this;
}

bool Simulation::advance_to(Time time) {
  detail::JobRun& run = data_->paused_run();
  if (!(time >= run.time() && time < never)) {
    throw InputError(
        fmt::format("cannot advance to time {}: the run is at time {}, and the time must be finite "
                    "and no earlier",
                    time, run.time()));
  }
  data_->drive([&] { run.advance_to(time); });
  return !run.is_over();
}

Time Simulation::now() const { return data_->paused_run().time(); }

RunResult Simulation::results() {
  detail::JobRun& run = data_->paused_run();
  auto answer = std::make_shared<RunResult::Data>();
  answer->result = data_->drive([&] { return run.answer_so_far(); });
  const std::vector<std::string>& lines = data_->session->lines;
  const std::size_t shown = std::exchange(data_->session->lines_shown, lines.size());
  answer->lines.assign(lines.begin() + static_cast<std::ptrdiff_t>(shown), lines.end());
  return RunResult(std::move(answer));
}

void Simulation::send_at(ObjectId to, Time time, const Event& event, Priority priority) {
  detail::JobRun& run = data_->paused_run();
  data_->drive([&] { run.send(to, time, event, priority); });
}

RunResult Simulation::finish() {
  detail::JobRun& run = data_->paused_run();
  auto outcome = std::make_shared<RunResult::Data>();
  data_->drive([&] {
    outcome->result = run.finish();
    outcome->lines = std::move(data_->session->lines);
  });
  return RunResult(std::move(outcome));
}

}  // namespace weft
