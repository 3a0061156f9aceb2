// Each kind of policy has one table, whose rows have a `name`: the word that selects the row in a
// config. The config's choices, the help, the schema and `weft tune` all read these tables:
//
//   engines                 runtime/engines.cpp
//   partitioners            partitioning/partitioners.cpp
//   GVT algorithms          time_warp/gvt/algorithms.cpp
//   cancellation policies   time_warp/cancellation/policies.cpp
#pragma once

#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace weft::detail {

// The row with this name. The config reader has refused all other names.
template <class Row>
const Row& find_policy(std::span<const Row> table, std::string_view name) {
  for (const Row& row : table) {
    if (row.name == name) return row;
  }
  throw std::logic_error("no policy is called " + std::string(name));
}

template <class Row>
std::vector<std::string> names_of(std::span<const Row> table) {
  std::vector<std::string> names;
  for (const Row& row : table) names.emplace_back(row.name);
  return names;
}

// The config reader needs these names, but lies below the tables in the order of includes. So the
// functions are declared here, and each is defined beside its table.
std::vector<std::string> engine_names();
std::vector<std::string> partitioner_names();

}  // namespace weft::detail
