#pragma once

#include <memory>
#include <optional>

#include "runtime/adapting/adapter.hpp"
#include "runtime/run.hpp"

namespace weft::detail {

// Whether this run chooses its number of threads. A run of several ranks never does.
bool chooses_threads(const Settings& settings, const ProcessGroup& group);

// The settings with the most threads and partitions that the run will use.
Settings widest_settings(Settings settings, ObjectId objects, const ProcessGroup& group,
                         bool is_seeded);

// Null if the run keeps its threads and its placement throughout. `settings` are the widest, and
// they and the placement of `first` must outlive the adapter.
std::unique_ptr<Adapter> make_adapter(const Blueprint& blueprint, const Settings& settings,
                                      const Territory& first, const RunHooks& hooks);

}  // namespace weft::detail
