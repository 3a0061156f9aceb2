#include "support/child.hpp"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <sstream>
#include <stdexcept>
#include <utility>

#include <json/reader.h>

#include "support/paths.hpp"

namespace weft::test {

Json::Value Finished::json() const {
  Json::CharReaderBuilder reader;
  Json::CharReaderBuilder::strictMode(&reader.settings_);
  std::istringstream text(out);
  Json::Value value;
  std::string fault;
  if (!Json::parseFromStream(reader, text, &value, &fault)) {
    throw std::runtime_error("the output is not JSON: " + fault + "standard error has: " + err);
  }
  return value;
}

Child::Child(std::vector<std::string> command, const std::string& folder) {
  const std::string streams[] = {"/dev/null", streams_.write("out", ""), streams_.write("err", "")};
  std::vector<char*> arguments(command.size() + 1);
  for (std::size_t i = 0; i < command.size(); ++i) arguments[i] = command[i].data();
  id_ = fork();
  if (id_ < 0) throw std::runtime_error("cannot start " + command[0]);
  if (id_ > 0) return;

  for (int stream = 0; stream < 3; ++stream) {
    dup2(open(streams[stream].c_str(), O_RDWR | O_CLOEXEC), stream);
  }
  // Under nohup, or in a script's background, these are inherited as ignored.
  for (const int number : {SIGINT, SIGHUP}) std::signal(number, SIG_DFL);
  alarm(300);
  if (folder.empty() || chdir(folder.c_str()) == 0) execvp(arguments[0], arguments.data());
  _exit(127);
}

Child::~Child() {
  if (id_ <= 0) return;
  kill(id_, SIGKILL);
  waitpid(id_, nullptr, 0);
}

void Child::signal(int number) const {
  if (id_ > 0) kill(id_, number);
}

bool Child::await(const std::string& text) const {
  for (;; usleep(2000)) {
    siginfo_t ended{};
    const bool gone =
        waitid(P_PID, id_, &ended, WEXITED | WNOHANG | WNOWAIT) != 0 || ended.si_pid != 0;
    if ((streams_.read("out") + streams_.read("err")).find(text) != std::string::npos) return true;
    if (gone) return false;
  }
}

Finished Child::wait() {
  int status = 0;
  if (id_ <= 0 || waitpid(std::exchange(id_, 0), &status, 0) < 0) {
    throw std::runtime_error("there is no child to wait for");
  }
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status), streams_.read("out"),
          streams_.read("err")};
}

Finished run_weft(std::vector<std::string> arguments, const std::string& folder) {
  arguments.insert(arguments.begin(), build_path("bin/weft"));
  return Child(std::move(arguments), folder).wait();
}

}  // namespace weft::test
