#include "base/machine.hpp"

#include <sched.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <initializer_list>
#include <locale>
#include <string>
#include <string_view>

#include "base/control_group.hpp"

namespace weft::detail {
namespace {

// The sum of some of the sizes in /proc/self/status.
std::size_t process_size(std::initializer_list<std::string_view> labels) {
  std::ifstream status("/proc/self/status");
  status.imbue(std::locale::classic());
  std::size_t bytes = 0;
  for (std::string word; status >> word;) {
    if (std::find(labels.begin(), labels.end(), word) == labels.end()) continue;
    if (std::size_t kibibytes = 0; status >> kibibytes) bytes += kibibytes * 1024;
  }
  return bytes;
}

std::size_t physical_memory_bytes() {
  return static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
}

// SIZE_MAX if there is none.
std::size_t resource_limit(decltype(RLIMIT_AS) resource) {
  rlimit limit{};
  return getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY ? SIZE_MAX
                                                                             : limit.rlim_cur;
}

}  // namespace

std::uint32_t usable_cores() {
  cpu_set_t allowed;
  const double cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                           ? CPU_COUNT(&allowed)
                           : static_cast<double>(sysconf(_SC_NPROCESSORS_ONLN));
  const double quota = std::ceil(control_group_cores());
  return static_cast<std::uint32_t>(std::max(std::min(cores, quota), 1.0));
}

std::size_t usable_memory_bytes() {
  return std::min(physical_memory_bytes(), control_group_bytes());
}

std::size_t fatal_memory_bytes() {
  struct sysinfo system {};
  const std::size_t swap = sysinfo(&system) == 0 ? system.totalswap * system.mem_unit : 0;
  return std::min(physical_memory_bytes() + swap, control_group_bytes({}, swap));
}

bool has_address_space_limit() {
  return std::min(resource_limit(RLIMIT_AS), resource_limit(RLIMIT_DATA)) != SIZE_MAX;
}

std::size_t address_space_left() {
  const auto left = [](std::size_t limit, std::string_view label) {
    return limit == SIZE_MAX ? limit : limit - std::min(limit, process_size({label}));
  };
  return std::min(left(resource_limit(RLIMIT_AS), "VmSize:"),
                  left(resource_limit(RLIMIT_DATA), "VmData:"));
}

std::size_t thread_stack_bytes() {
  return std::clamp(resource_limit(RLIMIT_STACK), std::size_t{4} << 20, std::size_t{256} << 20);
}

std::size_t private_bytes() { return process_size({"RssAnon:", "RssShmem:", "VmSwap:"}); }

// It does not use getrusage, whose figure starts at that of the process that forked this one.
std::size_t peak_resident_bytes() { return process_size({"VmHWM:"}); }

}  // namespace weft::detail
