// Ranks as threads of this process, over a network in memory: all of the protocol but MPI itself.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "support/kernel_run.hpp"
#include "transport/ranks/process_group.hpp"

namespace weft::test {

// Does `work` together on each rank, and returns what each has thrown.
std::vector<std::string> on_ranks(detail::Rank ranks,
                                  const std::function<void(detail::ProcessGroup&)>& work);

// One rank's sealed blueprint. The arcs are split among the ranks even if there are very few.
detail::Blueprint build_on_rank(const Build& build, const detail::Settings& settings,
                                const detail::ProcessGroup& group);

// The leader's view of a run that saves to `save_to` and resumes from `resume_from`, if given.
KernelRun run_on_ranks(detail::Rank ranks, const Build& build, const detail::Settings& settings,
                       const std::string& save_to = {}, const std::string& resume_from = {});

}  // namespace weft::test
