#include "study/child_process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <optional>
#include <system_error>

#include <fmt/format.h>
#include <weft/types.hpp>

#include "base/output_file.hpp"
#include "base/stopwatch.hpp"
#include "cli/command.hpp"
#include "cli/process.hpp"
#include "config/json_text.hpp"

namespace weft::detail {
namespace {

constexpr std::size_t most_error_bytes = 2000;

int checked_call(int value) {
  if (value >= 0) return value;
  throw RunError("cannot start a run: " + std::generic_category().message(errno));
}

}  // namespace

class Descriptor {
 public:
  explicit Descriptor(int number) : number_(checked_call(number)) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() { close(number_); }

  int number() const { return number_; }
  std::string path() const { return fmt::format("/proc/self/fd/{}", number_); }

 private:
  int number_;
};

namespace {

// Has no name to clean up, and is inherited by the child.
Descriptor memory_file() { return Descriptor(memfd_create("weft", 0)); }

void write_json_to(const Descriptor& file, const Json::Value& value) {
  OutputFile out(file.path());
  out.append(format_json_line(value));
  out.close();
}

[[noreturn]] void be_child(const std::function<void()>& body, pid_t parent, int errors) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) _exit(exit_failed);
  const int nothing = open("/dev/null", O_RDWR | O_CLOEXEC);
  dup2(nothing, STDIN_FILENO);
  dup2(nothing, STDOUT_FILENO);
  dup2(errors, STDERR_FILENO);
  try {
    body();
    _exit(exit_done);
  } catch (const InputError& error) {
    write_note(error.what());
    _exit(exit_bad_input);
  } catch (const std::exception& error) {
    write_note(error.what());
  } catch (...) {
    write_note("the model threw something that is not a std::exception");
  }
  _exit(exit_failed);
}

ChildEnd ending_of(int status, std::string said, const Descriptor& answer) {
  using Status = ChildEnd::Status;
  if (WIFEXITED(status) && WEXITSTATUS(status) == exit_done) {
    try {
      return {Status::ok, parse_json(TextFile(answer.path()))};
    } catch (const InputError&) {
      return {Status::failed, {}, "ended without a result"};
    }
  }
  if (WIFSIGNALED(status))
    said += fmt::format("killed by a signal: {}", strsignal(WTERMSIG(status)));
  if (said.empty()) said = fmt::format("exited with {}", WEXITSTATUS(status));
  if (said.ends_with('\n')) said.pop_back();
  try {
    said = TextFile::from_bytes({}, said).text();
  } catch (const InputError&) {
    said = "failed, with a message that is not text";
  }
  const bool refused = WIFEXITED(status) && WEXITSTATUS(status) == exit_bad_input;
  return {refused ? Status::refused : Status::failed, {}, said};
}

// Each child takes two descriptors, and the usual soft limit is 1,024.
void allow_descriptors(rlim_t wanted) {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur >= wanted) return;
  limit.rlim_cur = std::min(wanted, limit.rlim_max);
  setrlimit(RLIMIT_NOFILE, &limit);
}

}  // namespace

class Children::Child {
 public:
  explicit Child(std::size_t tag) : tag_(tag) {}
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child() {
    if (id_ == 0) return;
    kill(id_, SIGKILL);
    waitpid(id_, nullptr, 0);
  }

  std::size_t tag() const { return tag_; }
  const Descriptor& answer() const { return answer_; }
  int errors() const { return errors_->number(); }

  void start(const std::function<void()>& body) {
    if (catch_interrupts()) throw Interrupted();
    std::array<int, 2> ends{};
    checked_call(pipe2(ends.data(), O_CLOEXEC));
    errors_.emplace(ends[0]);
    const Descriptor childs_end(ends[1]);
    checked_call(fcntl(errors(), F_SETFL, O_NONBLOCK));
    const pid_t parent = getpid();
    std::signal(SIGCHLD, SIG_DFL);  // if it were ignored, there would be no status to wait for
    std::fflush(nullptr);
    id_ = checked_call(fork());
    if (id_ == 0) be_child(body, parent, childs_end.number());
    running_ = {};
  }

  // Keeps the end of what has come down the pipe, and says whether anything had.
  bool read_errors() {
    std::array<char, 1 << 16> buffer;
    const ssize_t count = read(errors(), buffer.data(), buffer.size());
    if (count <= 0) return false;
    said_.append(buffer.data(), static_cast<std::size_t>(count));
    if (said_.size() > most_error_bytes) said_.erase(0, said_.size() - most_error_bytes);
    return true;
  }

  // How it ended, or nothing if it is still running and has time left.
  std::optional<ChildEnd> end(double time_limit) {
    int status = 0;
    if (waitpid(id_, &status, WNOHANG) != 0) {
      id_ = 0;
      read_errors();
      return ending_of(status, said_, answer_);
    }
    if (running_.seconds() <= time_limit) return std::nullopt;
    return ChildEnd{ChildEnd::Status::timed_out,
                    {},
                    fmt::format("passed the time limit of {:g} s", time_limit)};
  }

 private:
  std::size_t tag_;
  const Descriptor answer_ = memory_file();
  std::optional<Descriptor> errors_;
  pid_t id_ = 0;  // 0 unless it has yet to be waited for
  Stopwatch running_;
  std::string said_;
};

Children::Children(ChildWatch watch, std::size_t most) : watch_(std::move(watch)) {
  allow_descriptors(2 * most + 256);
}

Children::~Children() = default;

void Children::start_call(std::size_t tag, const std::function<Json::Value()>& work) {
  auto child = std::make_unique<Child>(tag);
  child->start([&] { write_json_to(child->answer(), work()); });
  children_.push_back(std::move(child));
}

void Children::start_run(std::size_t tag, Json::Value config) {
  // The result comes by a file of its own, since a model may write anything to standard output.
  auto child = std::make_unique<Child>(tag);
  config["output"]["result"] = child->answer().path();
  if (config["output"]["text"].isNull()) config["output"]["text"] = "/dev/null";
  const Descriptor input = memory_file();
  write_json_to(input, config);
  child->start([&] {
    checked_call(execl("/proc/self/exe", program_invocation_name, "run", input.path().c_str(),
                       "--json", nullptr));
  });
  children_.push_back(std::move(child));
}

std::pair<std::size_t, ChildEnd> Children::wait() {
  std::vector<pollfd> pipes;
  pipes.reserve(children_.size());
  for (const auto& child : children_) pipes.push_back({child->errors(), POLLIN, 0});
  for (;;) {
    for (auto child = children_.begin(); child != children_.end(); ++child) {
      std::optional<ChildEnd> end = (*child)->end(watch_.seconds);
      // A signal from the terminal ends the children too, and that is no failure of theirs.
      if (catch_interrupts()) throw Interrupted();
      if (!end) continue;
      const std::size_t tag = (*child)->tag();
      children_.erase(child);
      return {tag, *std::move(end)};
    }
    if (watch_.tick) watch_.tick();
    if (poll(pipes.data(), pipes.size(), 100) <= 0) continue;
    bool has_heard = false;
    for (std::size_t i = 0; i < pipes.size(); ++i) {
      if (pipes[i].revents != 0 && children_[i]->read_errors()) has_heard = true;
    }
    if (!has_heard) usleep(200);  // a child has closed its pipe, and is about to end
  }
}

ChildEnd call_in_child(const std::function<Json::Value()>& work, const ChildWatch& watch) {
  Children children(watch, 1);
  children.start_call(0, work);
  return children.wait().second;
}

}  // namespace weft::detail
