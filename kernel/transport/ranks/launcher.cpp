#include "transport/ranks/launcher.hpp"

#include <cstdlib>
#include <string_view>

#include <fmt/format.h>
#include <weft/types.hpp>

namespace weft::detail {
namespace {

std::string_view launch_variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

// Open MPI's mpirun and the PMI launchers announce the number of ranks. PMIx does not.
std::string_view announced_ranks() {
  const std::string_view open_mpi = launch_variable("OMPI_COMM_WORLD_SIZE");
  return open_mpi.empty() ? launch_variable("PMI_SIZE") : open_mpi;
}

std::string_view slurm_tasks() { return launch_variable("SLURM_STEP_NUM_TASKS"); }

}  // namespace

bool launched_with_others() {
  if (!announced_ranks().empty()) return announced_ranks() != "1";
  return !launch_variable("PMIX_RANK").empty() && slurm_tasks() != "1";
}

void require_announced_ranks(Rank ranks) {
  // Slurm's count may be that of a step around the launcher, so it shows only that there are
  // others.
  const std::string_view announced =
      announced_ranks().empty() && ranks == 1 ? slurm_tasks() : announced_ranks();
  if (announced.empty() || announced == std::to_string(ranks)) return;
  throw InputError(fmt::format(
      "the launcher started {} ranks, but MPI finds {}: the launcher belongs to another MPI "
      "library. Use the mpirun of the MPI that this program was built with",
      announced, ranks));
}

std::string unjoined_tasks_warning() {
  if (!announced_ranks().empty() || !launch_variable("PMIX_RANK").empty() ||
      slurm_tasks().empty() || slurm_tasks() == "1") {
    return {};
  }
  return fmt::format(
      "srun started {} tasks without PMI, so each runs the whole simulation by itself; for one run "
      "on all of them, use srun --mpi=pmix or mpirun",
      slurm_tasks());
}

}  // namespace weft::detail
