#pragma once

#include "core/policy_table.hpp"
#include "partitioning/layout.hpp"

namespace weft::detail {

// A value of the setting `partitioner`.
struct Partitioner {
  std::string_view name;
  // No clock may have a say in it, so that every process of a run gets the same layout. Throws
  // InputError if the model or the build does not allow this partitioner.
  Layout (*place)(const LayoutRequest& request);
  bool needs_all_arcs = false;  // in every process, and not only that process's share
};

std::span<const Partitioner> partitioners();

// Places the objects as the settings ask. The sequential engine gets one partition.
Layout lay_out(const Blueprint& blueprint, const Settings& settings,
               const Membership& membership = {});

// Which arcs this process keeps while the model is built.
ArcShare arc_share(const Settings& settings, const Membership& membership);

}  // namespace weft::detail
