#pragma once

#include "config/config.hpp"
#include "transport/ranks/process_group.hpp"

namespace weft::detail {

// Fits the defaults of `threads`, `memory_limit_mb` and `partitions` to several ranks. Those on one
// machine share its cores and memory, and all take the least share, so that one config describes
// the run. Every rank must call it.
void fit_defaults_to_ranks(Config& config, ProcessGroup& group);

// Throws InputError unless every rank has this config and this `identity`.
void require_same_on_all_ranks(Config config, const std::map<std::string, std::string>& identity,
                               ProcessGroup& group);

}  // namespace weft::detail
