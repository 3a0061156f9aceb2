#include "cli/supervision/restart.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <type_traits>
#include <utility>

#include <fmt/format.h>

namespace weft::detail {
namespace {

constexpr const char* handover_variable = "WEFT_RESTART";

// The start of the handover's file. The config follows, and then each output.
struct HandoverHead {
  pid_t process = 0;
  std::array<char, 16> process_name = {};  // which executing /proc/self/exe changes to "exe"
  RestartRecord record;
  std::size_t config_bytes = 0;
  std::size_t outputs = 0;
};
static_assert(std::is_trivially_copyable_v<HandoverHead>);

// The output's key follows.
struct HandoverOutput {
  std::uint64_t bytes_written = 0;
  std::size_t key_bytes = 0;
};

// These two move `offset` past the bytes.
bool write_handover(int file, const void* bytes, std::size_t size, std::size_t& offset) {
  const auto start = static_cast<off_t>(std::exchange(offset, offset + size));
  return pwrite(file, bytes, size, start) == static_cast<ssize_t>(size);
}

bool read_handover(int file, void* bytes, std::size_t size, std::size_t& offset) {
  const auto start = static_cast<off_t>(std::exchange(offset, offset + size));
  return pread(file, bytes, size, start) == static_cast<ssize_t>(size);
}

std::vector<char*> null_terminated(std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) pointers[i] = words[i].data();
  return pointers;
}

// The reader of a named pipe would take its closing for the end of the output.
void keep_output_pipes_open() {
  constexpr int descriptors_searched = 1024;
  for (int descriptor = 0; descriptor < descriptors_searched; ++descriptor) {
    struct stat status {};
    if (fstat(descriptor, &status) == 0 && S_ISFIFO(status.st_mode) &&
        (fcntl(descriptor, F_GETFL) & O_ACCMODE) == O_WRONLY) {
      fcntl(descriptor, F_SETFD, 0);
    }
  }
}

}  // namespace

void RestartRecord::blame(std::optional<ObjectId> object) {
  ++restarts;
  ObjectId* const end = waiting_objects.data() + waiting_count;
  if (!object || waiting_count == waiting_objects.size() ||
      std::find(waiting_objects.data(), end, *object) != end) {
    is_sequential = true;
  } else {
    waiting_objects[waiting_count++] = *object;
  }
}

std::optional<Handover> take_handover() {
  const char* variable = std::getenv(handover_variable);
  if (variable == nullptr) return std::nullopt;
  const int file = std::atoi(variable);
  unsetenv(handover_variable);
  HandoverHead head;
  std::size_t offset = 0;
  if (!read_handover(file, &head, sizeof head, offset) || head.process != getpid()) {
    return std::nullopt;  // it was meant for a parent of this process
  }
  const auto take = [&](void* bytes, std::size_t size) {
    if (read_handover(file, bytes, size, offset)) return;
    throw RunError("the run cannot go on after its restart: its record is lost");
  };
  Handover handover{head.record, std::string(head.config_bytes, '\0')};
  take(handover.config.data(), head.config_bytes);
  for (std::size_t i = 0; i < head.outputs; ++i) {
    HandoverOutput output;
    take(&output, sizeof output);
    std::string key(output.key_bytes, '\0');
    take(key.data(), key.size());
    handover.outputs[key].bytes_written = output.bytes_written;
  }
  close(file);
  prctl(PR_SET_NAME, head.process_name.data());
  return handover;
}

// The arguments are those of the process, since main may have given run_cli only some of them.
Restarter::Restarter(std::string_view config)
    : handover_(memfd_create("weft", MFD_CLOEXEC)), config_bytes_(config.size()) {
  std::ifstream command_line("/proc/self/cmdline");
  for (std::string word; std::getline(command_line, word, '\0');) arguments_.push_back(word);
  std::size_t offset = sizeof(HandoverHead);
  if (!write_handover(handover_, config.data(), config.size(), offset)) arguments_.clear();
  for (char** entry = environ; entry != nullptr && *entry != nullptr; ++entry) {
    environment_.emplace_back(*entry);
  }
  environment_.push_back(fmt::format("{}={}", handover_variable, handover_));
  argument_pointers_ = null_terminated(arguments_);
  environment_pointers_ = null_terminated(environment_);

  prctl(PR_GET_NAME, process_name_.data());
  prctl(PR_GET_PDEATHSIG, &parent_death_signal_);
  pthread_sigmask(SIG_SETMASK, nullptr, &blocked_signals_);
  sched_getaffinity(0, sizeof cores_, &cores_);
}

Restarter::~Restarter() {
  if (handover_ >= 0) close(handover_);
}

void Restarter::restart(const RestartRecord& record, const RunStatus::Outputs& outputs) const {
  const HandoverHead head{getpid(), process_name_, record, config_bytes_, outputs.size()};
  std::size_t offset = 0;
  if (arguments_.empty() || !write_handover(handover_, &head, sizeof head, offset)) return;
  offset += config_bytes_;
  for (const auto& [key, output] : outputs) {
    const HandoverOutput entry{output.bytes_written, key.size()};
    if (!write_handover(handover_, &entry, sizeof entry, offset) ||
        !write_handover(handover_, key.data(), key.size(), offset)) {
      return;
    }
  }
  fcntl(handover_, F_SETFD, 0);
  keep_output_pipes_open();
  prctl(PR_SET_PDEATHSIG, parent_death_signal_);
  sched_setaffinity(0, sizeof cores_, &cores_);
  sigset_t blocked_here;
  pthread_sigmask(SIG_SETMASK, &blocked_signals_, &blocked_here);
  // This path leads to the running program even if it has been rebuilt or removed meanwhile.
  execve("/proc/self/exe", argument_pointers_.data(), environment_pointers_.data());
  pthread_sigmask(SIG_SETMASK, &blocked_here, nullptr);
}

}  // namespace weft::detail
