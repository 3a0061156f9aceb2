#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace weft::models::epidemic {

// The formats that are plain tables, which their contents do not always tell apart.
enum class TableFormat : std::uint8_t { edge_list, adjacency_matrix, adjacency_list };
// As the config spells them, in the same order.
inline constexpr std::string_view table_format_names[] = {"edge-list", "adjacency-matrix",
                                                          "adjacency-list"};

// Two columns of a table, counted from 0.
using Columns = std::pair<std::size_t, std::size_t>;

// What the config says about a graph file. The rest is worked out from the file.
struct GraphOptions {
  // For each end of a contact: a column's name, or its number from 1. Both or neither are empty.
  std::string from_column = {};
  std::string to_column = {};
  std::optional<bool> header = {};
  bool exact_ids = false;
  std::optional<TableFormat> format = {};
};

// A reader throws this where a file has two readings. Each is given by options that leave no doubt
// on that point. read_graph_file tries both, and shows the user what they give.
struct TwoReadings {
  struct Reading {
    std::string meaning;
    GraphOptions options;
  };

  std::size_t line;
  std::string cause;
  Reading first;
  Reading second;
};

// `options` with one more choice made.
TwoReadings::Reading with_columns(GraphOptions options, Columns columns);
TwoReadings::Reading with_header(GraphOptions options, bool header, std::string meaning);
TwoReadings::Reading as_matrix(GraphOptions options);

// The parameters that turn `given` into `chosen`, as they are written on the command line.
std::string settings_for(const GraphOptions& chosen, const GraphOptions& given);

}  // namespace weft::models::epidemic
