#pragma once

#include <string>
#include <vector>

#include <weft/text_file.hpp>

#include "epidemic/graph.hpp"
#include "epidemic/table_shape.hpp"

namespace weft::models::epidemic {

struct Population {
  Graph graph;
  std::vector<std::string> ids = {};  // by person; if empty, people go by number, from `first_id`
  ObjectId first_id = 0;
  std::vector<std::string> warnings = {};

  std::string id_of(ObjectId person) const {
    return ids.empty() ? std::to_string(person + first_id) : ids[person];
  }
};

// Reads a table with a contact on each row, or a Matrix Market file. Throws InputError.
Population read_edge_list(const TextFile& file, const TableOptions& options = {});

}  // namespace weft::models::epidemic
