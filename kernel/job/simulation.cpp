#include <weft/simulation.hpp>

#include <atomic>
#include <stdexcept>
#include <utility>

#include "config/json_text.hpp"
#include "job/job.hpp"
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
  explicit Data(detail::Document config) : document(std::move(config)) {}

  detail::Document document;
  detail::Console console;
  std::string resume_file;
  std::atomic<bool> interrupt = false;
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

RunResult Simulation::run(Model& model) {
  // An interrupt applies to this run alone, so it is cleared however the run ends.
  const auto spend = [](std::atomic<bool>* interrupt) { *interrupt = false; };
  const std::unique_ptr<std::atomic<bool>, decltype(spend)> interrupt(&data_->interrupt, spend);

  const detail::Launch launch{.interrupt = interrupt.get()};
  const detail::Job job(detail::read_config(data_->document), model);
  auto outcome = std::make_shared<RunResult::Data>();
  detail::Console console = data_->console;
  if (!console.line && job.config().text_file.empty()) {
    console.line = [&](std::string_view line) { outcome->lines.emplace_back(line); };
  }
  outcome->result = job.run_and_write(console, {}, data_->resume_file, launch);
  return RunResult(std::move(outcome));
}

}  // namespace weft
