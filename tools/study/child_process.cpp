#include "study/child_process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <system_error>

#include <fmt/format.h>
#include <weft/types.hpp>

#include "base/output_file.hpp"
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

// Keeps the end of what comes down the pipe, and says whether anything came in time.
bool read_errors(const Descriptor& pipe, int milliseconds, std::string& tail) {
  pollfd readable{pipe.number(), POLLIN, 0};
  if (poll(&readable, 1, milliseconds) <= 0) return false;
  std::array<char, 1 << 16> buffer;
  const ssize_t count = read(pipe.number(), buffer.data(), buffer.size());
  if (count <= 0) {
    if (milliseconds != 0) usleep(500);  // the child is about to end
    return false;
  }
  tail.append(buffer.data(), static_cast<std::size_t>(count));
  if (tail.size() > most_error_bytes) tail.erase(0, tail.size() - most_error_bytes);
  return true;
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

ChildEnd supervise(const std::function<void()>& body, const Descriptor& answer,
                   const ChildWatch& watch) {
  const std::atomic<bool>& interrupt = catch_interrupts();
  if (interrupt) throw Interrupted();
  std::array<int, 2> ends{};
  checked_call(pipe2(ends.data(), O_CLOEXEC));
  const Descriptor errors(ends[0]);
  const pid_t child = [&] {
    const Descriptor childs_end(ends[1]);
    const pid_t parent = getpid();
    std::signal(SIGCHLD, SIG_DFL);  // if it were ignored, there would be no status to wait for
    std::fflush(nullptr);
    const pid_t id = checked_call(fork());
    if (id == 0) be_child(body, parent, childs_end.number());
    return id;
  }();

  const auto start = std::chrono::steady_clock::now();
  std::string said;
  int status = 0;
  bool timed_out = false;
  while (waitpid(child, &status, WNOHANG) == 0) {
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    timed_out = elapsed.count() > watch.seconds;
    if (timed_out || interrupt) {
      kill(child, SIGKILL);
      waitpid(child, &status, 0);
      break;
    }
    if (watch.tick) watch.tick();
    read_errors(errors, 100, said);
  }
  if (interrupt) throw Interrupted();
  if (timed_out) {
    return {ChildEnd::Status::timed_out,
            {},
            fmt::format("passed the time limit of {:g} s", watch.seconds)};
  }
  read_errors(errors, 0, said);
  return ending_of(status, said, answer);
}

}  // namespace

ChildEnd call_in_child(const std::function<Json::Value()>& work, const ChildWatch& watch) {
  const Descriptor answer = memory_file();
  return supervise([&] { write_json_to(answer, work()); }, answer, watch);
}

ChildEnd run_in_child(Json::Value config, const ChildWatch& watch) {
  // The result comes by a file of its own, since a model may write anything to standard output.
  const Descriptor answer = memory_file();
  config["output"]["result"] = answer.path();
  if (config["output"]["text"].isNull()) config["output"]["text"] = "/dev/null";
  const Descriptor input = memory_file();
  write_json_to(input, config);
  const auto start_afresh = [&] {
    checked_call(execl("/proc/self/exe", program_invocation_name, "run", input.path().c_str(),
                       "--json", nullptr));
  };
  return supervise(start_afresh, answer, watch);
}

}  // namespace weft::detail
