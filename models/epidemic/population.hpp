#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "epidemic/graph.hpp"

namespace weft::models::epidemic {

// A graph of contacts, and what its people are called.
struct Population {
  Graph graph;
  std::vector<std::string> ids = {};  // by person; if empty, people go by number, from `first_id`
  ObjectId first_id = 0;
  std::vector<std::string> aliases = {};  // by person, if the file has both ids and labels
  std::string reading = {};               // how the file was understood, for the user
  std::vector<std::string> warnings = {};

  std::string id_of(ObjectId person) const {
    return ids.empty() ? std::to_string(person + first_id) : ids[person];
  }

  // The person with this id, or else this alias. Unless `exact`, another spelling will do.
  std::optional<ObjectId> find(std::string_view id, bool exact) const;
};

// Numbers the people in the order of their ids, shorter first, so that no order of rows and no
// choice of format changes a result. `edges` and `aliases` refer to positions in `ids`. Unless
// `exact`, ids are ordered by their `canonical` spelling.
Population number_people(std::vector<std::string> ids, std::vector<Edge> edges, bool exact,
                         std::vector<std::string> aliases = {});

}  // namespace weft::models::epidemic
