#include "job/table_files.hpp"

#include <unistd.h>

#include <filesystem>
#include <utility>

#include "job/first_failure.hpp"

namespace weft::detail {

TableFiles::TableFiles(const Config& config, NamedPaths taken, const Positions& start,
                       const Launch& launch)
    : folder_(config.settings.tables_folder), taken_(std::move(taken)), status_(launch.status) {
  const std::string key = "output.tables";
  for (const auto& [name, position] : start) {
    if (const auto owner = overwritten_by(path_of(name), taken_))
      refuse_output(config, key, fmt::format(": {} is {} too", path_of(name), *owner));
    if (launch.restarts == 0) require_earlier_output(config, key, path_of(name), position.text);
    tables_[name].position = position;
  }
  std::error_code error;
  removes_folder_ = std::filesystem::create_directories(folder_, error);
  if (error) {
    refuse_output(config, key,
                  fmt::format(": {} cannot be made a folder: {}", folder_, error.message()));
  }
  if (access(folder_.c_str(), W_OK | X_OK) != 0)
    refuse_output(config, key, ": " + cannot_write(folder_));
  open_output(lock_, config, key, folder_ + "/tables");
}

TableFiles::~TableFiles() {
  tables_.clear();
  lock_.reset();
  if (removes_folder_) rmdir(folder_.c_str());  // which fails unless it is empty
}

std::string TableFiles::path_of(const std::string& table) const {
  return (std::filesystem::path(folder_) / (table + ".csv")).string();
}

void TableFiles::add(const TableRow& row) {
  types_.admit(row);
  auto found = tables_.find(row.table);
  if (found == tables_.end()) {
    if (const auto owner = overwritten_by(path_of(row.table), taken_)) {
      throw RunError(fmt::format("table \"{}\" would overwrite {}, which is {}; rename one of them",
                                 row.table, path_of(row.table), *owner));
    }
    found = tables_.try_emplace(row.table).first;
    found->second.position.header = row.header();
    write(*found, row.header());
  } else if (const std::string& header = found->second.position.header; header != row.header()) {
    throw RunError(
        fmt::format("table \"{}\" had the columns {} before the checkpoint, and now has {}",
                    row.table, header, row.header()));
  }
  write(*found, row.line());
}

void TableFiles::write(Entry& entry, const std::string& line) {
  constexpr std::size_t batch_bytes = std::size_t{1} << 14;
  const std::string text = line + '\n';
  RunFile& file = open(entry);
  file.append(text);
  entry.second.position.text.pass(text);
  entry.second.is_synced = false;
  if (file.buffered() >= batch_bytes) file.flush();
}

RunFile& TableFiles::open(Entry& entry) {
  constexpr std::size_t most_open = 128;
  auto& [name, table] = entry;
  if (table.file) return *table.file;
  if (open_.size() == most_open) {
    std::optional<RunFile>& oldest = open_.front()->file;
    oldest->close();
    oldest.reset();
    open_.pop_front();
  }
  try {
    table.file.emplace(path_of(name), "output.tables/" + name, status_, table.position.text.bytes);
  } catch (const InputError& error) {
    table.is_cut_back = true;      // there is nothing that close() could do for it
    throw RunError(error.what());  // the run is under way
  }
  table.is_cut_back = true;
  open_.push_back(&table);
  return *table.file;
}

void TableFiles::flush() {
  for (Table* table : open_) {
    if (table->file->buffered() != 0) table->file->flush();
  }
}

TableFiles::Positions TableFiles::sync() {
  Positions positions;
  for (Entry& entry : tables_) {
    if (!entry.second.is_synced) open(entry).sync();
    entry.second.is_synced = true;
    positions[entry.first] = entry.second.position;
  }
  if (!positions.empty()) sync_folder_of(folder_ + "/tables");
  return positions;
}

void TableFiles::close() {
  removes_folder_ = false;
  FirstFailure failure;
  for (Entry& entry : tables_) {
    if (!entry.second.is_cut_back) failure.attempt([&] { open(entry); });
  }
  for (Table* table : std::exchange(open_, {})) failure.attempt([&] { table->file->close(); });
  failure.rethrow();
}

}  // namespace weft::detail
