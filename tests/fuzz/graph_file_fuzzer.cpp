#include <cstddef>
#include <cstdint>
#include <cstdlib>

#include "epidemic/graph_files/graph_file.hpp"

// Under any options, any bytes are an InputError, or a graph of any format whose people have ids.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace weft::models::epidemic;
  const GraphOptions choices[] = {{},
                                  {"2", "3", false, true},
                                  {"a", "b"},
                                  {.header = true},
                                  {.format = TableFormat::adjacency_matrix},
                                  {.format = TableFormat::adjacency_list}};
  for (const GraphOptions& options : choices) {
    try {
      const Population population =
          read_graph_file(weft::TextFile::from_bytes("fuzz", {data, data + size}), options);
      const weft::ObjectId people = population.graph.people();
      if (people == 0 || (!population.ids.empty() && population.ids.size() != people)) std::abort();
    } catch (const weft::InputError&) {
    }
  }
  return 0;
}
