#include "epidemic/graph_files/options.hpp"

#include <fmt/format.h>

namespace weft::models::epidemic {

TwoReadings::Reading with_columns(GraphOptions options, Columns columns) {
  options.from_column = std::to_string(columns.first + 1);
  options.to_column = std::to_string(columns.second + 1);
  return {fmt::format("people in columns {} and {}", options.from_column, options.to_column),
          options};
}

TwoReadings::Reading with_header(GraphOptions options, bool header, std::string meaning) {
  options.header = header;
  return {std::move(meaning), std::move(options)};
}

TwoReadings::Reading as_matrix(GraphOptions options) {
  options.format = TableFormat::adjacency_matrix;
  return {"an adjacency matrix", std::move(options)};
}

std::string settings_for(const GraphOptions& chosen, const GraphOptions& given) {
  if (chosen.header && chosen.header != given.header) {
    return fmt::format("--set model.header={}", *chosen.header);
  }
  if (chosen.format && chosen.format != given.format) {
    return fmt::format("--set model.format={}",
                       table_format_names[static_cast<std::size_t>(*chosen.format)]);
  }
  return fmt::format("--set model.from_column={} --set model.to_column={}", chosen.from_column,
                     chosen.to_column);
}

}  // namespace weft::models::epidemic
