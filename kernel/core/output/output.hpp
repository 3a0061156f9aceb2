#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include <weft/detail/event_key.hpp>

#include "modelling/table_row.hpp"

namespace weft::detail {

// The horizon of a run whose last events are at `time`.
inline Time horizon_after(Time time) { return std::nextafter(time, never); }

// What one event printed, recorded or was warned of, and the error that it ended with. Nobody sees
// it until the event commits.
struct Output {
  EventKey key;
  std::vector<std::string> lines;
  std::optional<std::string> error;
  std::optional<std::string> warning = {};  // of a lost delay; a run shows only its first
  Time stop_time = never;                   // the last time to be run, if the event called stop()
  std::vector<TableRow> rows = {};
  std::string logged = {};  // the event's line in the event log, or empty

  bool empty() const {
    return !error && !warning && lines.empty() && rows.empty() && logged.empty() &&
           stop_time == never;
  }

  // An estimate of the memory that it takes while it waits.
  std::size_t bytes() const {
    std::size_t total = 2 * sizeof(Output) + logged.size();
    for (const TableRow& row : rows) total += row.bytes();
    for (const std::string& line : lines) total += sizeof(std::string) + line.size() + 16;
    return total;
  }
};

}  // namespace weft::detail
