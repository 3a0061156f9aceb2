#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include <weft/detail/row_view.hpp>
#include <weft/types.hpp>

namespace weft::detail {

// A recorded row as CSV, with all that its table's file needs, so that it can go to another rank.
//
// The parts of records, arrays and tuples have a column each, under a dotted name. A part whose
// shape can vary has one column: empty, a number, text, or else JSON.
struct TableRow {
  std::string table;
  Time time = 0;
  std::optional<ObjectId> object;  // none in Model::summarize
  std::string type;                // mangled
  std::string columns;             // each after a comma
  std::string cells;               // likewise

  static TableRow of(std::string_view table, Time time, std::optional<ObjectId> object,
                     const RowView& row);

  // These two have no line end.
  std::string header() const { return "time,object" + columns; }
  std::string line() const;

  // An estimate of the memory that it takes.
  std::size_t bytes() const {
    return sizeof(TableRow) + table.size() + type.size() + columns.size() + cells.size() + 48;
  }
  bool operator==(const TableRow&) const = default;
  void fields(auto& visit) {
    visit("table", table);
    visit("time", time);
    visit("object", object);
    visit("type", type);
    visit("columns", columns);
    visit("cells", cells);
  }
};

// Why `table` cannot name a table's file, if it cannot.
std::optional<std::string> table_name_fault(std::string_view table);

// The type of each table's rows, as its first row set it.
class TableTypes {
 public:
  // Throws RunError if the row's table has had rows of another type, or with other columns.
  void admit(const TableRow& row);

 private:
  std::map<std::string, TableRow> first_rows_;
};

}  // namespace weft::detail
