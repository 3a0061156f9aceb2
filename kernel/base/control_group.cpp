#include "base/control_group.hpp"

#include <algorithm>
#include <cstdint>
#include <fstream>
#include <limits>
#include <locale>
#include <sstream>
#include <vector>

namespace weft::detail {
namespace {

// The folders of this process's group and of those above it. An empty `controller` means version 2.
// A container may have its own group mounted at the top, in which case only that folder exists.
std::vector<std::string> control_group_folders(const std::string& root,
                                               const std::string& controller) {
  const std::string top = root + "/sys/fs/cgroup/" + controller;
  const std::string wanted = ',' + controller + ',';
  std::vector<std::string> folders = {top};
  std::ifstream memberships(root + "/proc/self/cgroup");
  for (std::string line; std::getline(memberships, line);) {
    std::istringstream parts(line);  // NUMBER:CONTROLLER,CONTROLLER:PATH
    std::string number;
    std::string controllers;
    std::getline(parts, number, ':');
    std::getline(parts, controllers, ':');
    if ((',' + controllers + ',').find(wanted) == std::string::npos) continue;
    for (std::string step; std::getline(parts, step, '/');) {
      if (step == "..") return {top};  // the group lies outside what is mounted
      if (!step.empty()) folders.push_back(folders.back() + '/' + step);
    }
  }
  return folders;
}

}  // namespace

// No quota is written as "max" or as -1.
double control_group_cores(const std::string& root) {
  double cores = std::numeric_limits<double>::infinity();
  const auto take = [&](std::istream& quotas, std::istream& periods) {
    // A host's locale may take the space between the two numbers for a separator of thousands.
    quotas.imbue(std::locale::classic());
    periods.imbue(std::locale::classic());
    double quota = 0;
    double period = 0;
    if (quotas >> quota && periods >> period && quota > 0 && period > 0) {
      cores = std::min(cores, quota / period);
    }
  };
  for (const std::string& folder : control_group_folders(root, "")) {
    std::ifstream both(folder + "/cpu.max");
    take(both, both);
  }
  for (const std::string& folder : control_group_folders(root, "cpu")) {
    std::ifstream quota(folder + "/cpu.cfs_quota_us");
    std::ifstream period(folder + "/cpu.cfs_period_us");
    take(quota, period);
  }
  return cores;
}

std::size_t control_group_bytes(const std::string& root, std::size_t swap_bytes) {
  const auto tightest = [&](const std::string& controller, const char* file) {
    std::size_t bytes = SIZE_MAX;
    for (const std::string& folder : control_group_folders(root, controller)) {
      if (std::size_t limit = 0; std::ifstream(folder + file) >> limit) {
        bytes = std::min(bytes, limit);
      }
    }
    return bytes;
  };
  const std::size_t memory =
      std::min(tightest("", "/memory.max"), tightest("memory", "/memory.limit_in_bytes"));
  if (swap_bytes == 0 || memory == SIZE_MAX) return memory;
  return std::min(memory + std::min(swap_bytes, tightest("", "/memory.swap.max")),
                  tightest("memory", "/memory.memsw.limit_in_bytes"));
}

}  // namespace weft::detail
