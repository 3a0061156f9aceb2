#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <utility>

#include "epidemic/rows.hpp"

namespace weft::models::epidemic {

using Columns = std::pair<std::size_t, std::size_t>;

// The columns to which `header` gives a usual pair of names for a contact's ends, such as source
// and target, or node1 and node2. Nothing if the rows `below` show that they are people's ids.
std::optional<Columns> usual_columns(const Row& header, std::span<const Row> below);

}  // namespace weft::models::epidemic
