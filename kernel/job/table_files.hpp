#pragma once

#include <deque>
#include <map>
#include <optional>
#include <string>

#include "base/path_lock.hpp"
#include "checkpoint/records.hpp"
#include "job/output_paths.hpp"
#include "job/run_file.hpp"
#include "modelling/table_row.hpp"

namespace weft::detail {

// The folder output.tables, with a CSV file for each table. A file is replaced when its first row
// comes, and the folder's other files are left alone. Only some files are open at a time, so a
// model may have more tables than a process may have descriptors.
class TableFiles {
 public:
  using Positions = std::map<std::string, TablePosition>;

  // Makes the folder and locks it. Throws InputError if it cannot be written, or if a resumed run
  // does not find its tables as `start` has them. No table may overwrite one of `taken`.
  TableFiles(const Config& config, NamedPaths taken, const Positions& start, const Launch& launch);
  TableFiles(const TableFiles&) = delete;
  // Removes a folder that was made here for a run that never came to close().
  ~TableFiles();

  // These throw RunError.
  void add(const TableRow& row);
  void flush();
  // Puts the rows so far on the disk.
  Positions sync();
  void close();

 private:
  struct Table {
    TablePosition position;
    std::optional<RunFile> file;
    bool is_synced = false;
    bool is_cut_back = false;  // whether the file has lost what an earlier run put after `position`
  };
  using Entry = std::map<std::string, Table>::value_type;

  std::string path_of(const std::string& table) const;
  RunFile& open(Entry& entry);
  void write(Entry& entry, const std::string& line);

  const std::string folder_;
  const NamedPaths taken_;
  RunStatus* const status_;
  bool removes_folder_ = false;
  std::optional<PathLock> lock_;
  TableTypes types_;
  std::map<std::string, Table> tables_;
  std::deque<Table*> open_;  // oldest first
};

}  // namespace weft::detail
