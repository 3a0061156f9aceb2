#pragma once

#include <string>

#include "epidemic/graph_files/graph_file.hpp"
#include "epidemic/graph_files/spelling.hpp"
#include "models/input_fault.hpp"

namespace weft::models::epidemic {

inline Population graph_in(std::string text, const GraphOptions& options = {}) {
  return read_graph_file(TextFile::from_bytes("g.csv", std::move(text)), options);
}

// Each person, with their contacts that come later: "1>2,3 2>3 3>". Or else the refusal.
inline std::string contacts_in(std::string text, const GraphOptions& options = {}) try {
  const Population population = graph_in(std::move(text), options);
  std::string list;
  for (ObjectId person = 0; person < population.graph.people(); ++person) {
    list += (person == 0 ? "" : " ") + canonical(population.id_of(person)) + ">";
    for (const ObjectId other : population.graph.neighbours(person)) {
      if (other < person) continue;
      list += (list.back() == '>' ? "" : ",") + canonical(population.id_of(other));
    }
  }
  return list;
} catch (const InputError& error) {
  return error.what();
}

using Refusals = std::initializer_list<std::pair<std::string, const char*>>;

// Each text must be refused with a message that contains the one beside it.
inline void expect_refusals(Refusals cases) {
  for (const auto& bad : cases) {
    EXPECT_TRUE(test::is_refused([&] { graph_in(bad.first); }, bad.second));
  }
}

}  // namespace weft::models::epidemic
