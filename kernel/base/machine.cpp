#include "base/machine.hpp"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <locale>
#include <string>

#include "base/control_group.hpp"

namespace weft::detail {

std::uint32_t usable_cores() {
  cpu_set_t allowed;
  const double cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                           ? CPU_COUNT(&allowed)
                           : static_cast<double>(sysconf(_SC_NPROCESSORS_ONLN));
  const double quota = std::ceil(control_group_cores());
  return static_cast<std::uint32_t>(std::max(std::min(cores, quota), 1.0));
}

std::size_t usable_memory_bytes() {
  const auto bytes = static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
  return std::min(bytes, control_group_bytes());
}

// Not getrusage, whose figure starts at that of the process that forked this one.
std::size_t peak_resident_bytes() {
  std::ifstream status("/proc/self/status");
  status.imbue(std::locale::classic());
  for (std::string word; status >> word;) {
    if (std::size_t kibibytes = 0; word == "VmHWM:" && status >> kibibytes) return kibibytes * 1024;
  }
  return 0;
}

}  // namespace weft::detail
