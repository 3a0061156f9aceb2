// What the blocks of a checkpoint hold. Each struct is written by its `fields`, so any
// change here makes a new format version. docs/checkpoints.md spells the bytes out.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include <weft/random.hpp>
#include <weft/types.hpp>

#include "checkpoint/text_position.hpp"

namespace weft::detail {

// Everything that a run's answer depends on except its end time, as text by key: "seed", "objects",
// "model.name", each parameter, and "time_resolution" if it is set.
using Identity = std::map<std::string, std::string>;

// The first block.
struct CheckpointHeader {
  Identity identity;
  Time time = 0;
  std::uint64_t events_committed = 0;
  TextPosition text;

  void fields(auto& visit) {
    visit("identity", identity);
    visit("time", time);
    visit("events_committed", events_committed);
    visit("text", text);
  }
};

// How far series.file has got. Rows gain empty cells when a later row brings a new column, so `crc`
// covers them without the commas at their ends.
struct SeriesPosition {
  std::vector<std::string> columns;  // after `time`
  std::uint64_t rows = 0;
  Time time = 0;            // of the last row
  std::uint32_t crc = 0;    // of the rows
  std::uint64_t bytes = 0;  // of the header and the rows, as first written

  void fields(auto& visit) {
    visit("columns", columns);
    visit("rows", rows);
    visit("time", time);
    visit("crc", crc);
    visit("bytes", bytes);
  }
};

struct TablePosition {
  std::string header;
  TextPosition text;

  void fields(auto& visit) {
    visit("header", header);
    visit("text", text);
  }
};

// In version 2, these follow the header in the first block. A checkpoint that has none is
// version 1.
struct DataPositions {
  SeriesPosition series;
  TextPosition events;
  std::map<std::string, TablePosition> tables;

  bool empty() const { return series.rows == 0 && events.bytes == 0 && tables.empty(); }
  void fields(auto& visit) {
    visit("series", series);
    visit("events", events);
    visit("tables", tables);
  }
};

// Describes a type. It comes before the first value of that type, once from each rank that has one.
struct TypeRecord {
  std::uint64_t id = 0;
  std::string name;
  std::string field_list;

  void fields(auto& visit) {
    visit("id", id);
    visit("name", name);
    visit("field_list", field_list);
  }
};

// A state or an event.
struct SavedValue {
  std::uint64_t type = 0;  // 0 for the state of an object that has none
  std::string bytes;

  void fields(auto& visit) {
    visit("type", type);
    visit("bytes", bytes);
  }
};

struct ObjectRecord {
  ObjectId id = 0;
  Random random;
  std::uint64_t digest = 0;
  Time now = 0;
  std::uint32_t sends = 0;
  SavedValue state;

  void fields(auto& visit) {
    visit("id", id);
    visit("random", random);
    visit("digest", digest);
    visit("now", now);
    visit("sends", sends);
    visit("state", state);
  }
};

struct EventRecord {
  ObjectId receiver = 0;
  bool is_timer = false;
  Time time = 0;
  std::int16_t priority = 0;
  std::uint32_t depth = 0;
  Time send_time = 0;
  ObjectId sender = 0;
  std::uint32_t sequence = 0;
  SavedValue event;

  void fields(auto& visit) {
    visit("receiver", receiver);
    visit("is_timer", is_timer);
    visit("time", time);
    visit("priority", priority);
    visit("depth", depth);
    visit("send_time", send_time);
    visit("sender", sender);
    visit("sequence", sequence);
    visit("event", event);
  }
};

// The last time to be run. Only a run in which the model has called stop() writes it.
struct StopRecord {
  Time time = 0;

  void fields(auto& visit) { visit("time", time); }
};

// Every block after the header is a sequence of these records.
using CheckpointRecord = std::variant<TypeRecord, ObjectRecord, EventRecord, StopRecord>;

}  // namespace weft::detail
