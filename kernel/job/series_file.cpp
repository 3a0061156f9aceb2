#include "job/series_file.hpp"

#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <variant>

#include "base/csv.hpp"
#include "checkpoint/crc.hpp"
#include "job/output_paths.hpp"

namespace weft::detail {
namespace {

std::string csv_cell(const Scalar& scalar) {
  return std::visit(
      []<class Held>(const Held& held) {
        if constexpr (std::is_same_v<Held, std::string>) {
          return csv_text(held);
        } else if constexpr (std::is_same_v<Held, double>) {
          return csv_number(held);
        } else {
          return fmt::format("{}", held);
        }
      },
      scalar);
}

std::string_view without_last_commas(std::string_view row) {
  return row.substr(0, row.find_last_not_of(',') + 1);
}

std::uint32_t extend_crc_by_row(std::uint32_t crc, std::string_view row) {
  const std::string text = std::string(without_last_commas(row)) + '\n';
  return extend_crc(crc, std::as_bytes(std::span(text)));
}

bool is_stream_path(const std::string& path) {
  std::error_code error;
  return std::filesystem::is_other(path, error) || leads_to(path, STDOUT_FILENO) ||
         leads_to(path, STDERR_FILENO);
}

}  // namespace

SeriesFile::SeriesFile(const Config& config, const SeriesPosition& start, const Launch& launch)
    : path_(config.settings.series.file), is_stream_(is_stream_path(path_)) {
  const std::string key = "series.file";
  if (!config.report_file.empty()) sketch_.emplace();
  if (path_.empty()) return;
  position_ = start;
  for (std::size_t i = 0; i < start.columns.size(); ++i) columns_[start.columns[i]] = i;
  if (is_stream_) {
    open_output(file_, config, key, path_, key, launch.status, start.bytes);
    return;
  }

  const auto bytes = read_earlier_rows();
  if (!bytes) {
    refuse_output(config, key,
                  fmt::format(": {} does not start with the {} rows that were written before the "
                              "checkpoint; put them back, or set series.file to null",
                              path_, start.rows));
  }
  // Rewriting shifts the bytes, so after a restart the file is cut back, and no bytes are skipped.
  open_output(file_, config, key, path_, fmt::format("{} {}", key, launch.restarts), launch.status,
              *bytes);
}

// Returns the bytes that the header and the rows take in the file, or nothing if they are not
// there.
std::optional<std::uint64_t> SeriesFile::read_earlier_rows() {
  if (position_.rows == 0) return 0;
  std::ifstream input(path_, std::ios::binary);
  std::string record;
  if (!read_csv_record(input, record)) return std::nullopt;
  is_ragged_ = record != header();
  std::uint64_t bytes = record.size() + 1;
  std::uint32_t crc = 0;
  for (std::uint64_t row = 0; row < position_.rows; ++row) {
    if (!read_csv_record(input, record)) return std::nullopt;
    bytes += record.size() + 1;
    crc = extend_crc_by_row(crc, record);
    const std::vector<std::string> cells = split_csv_record(record);
    is_ragged_ = is_ragged_ || cells.size() != columns_.size() + 1;
    if (sketch_) sketch_->add(position_.columns, cells);
  }
  return crc == position_.crc ? std::optional(bytes) : std::nullopt;
}

std::optional<std::size_t> SeriesFile::column_of(const std::string& name) {
  if (const auto found = columns_.find(name); found != columns_.end()) return found->second;
  if (is_stream_ && position_.rows != 0) {
    if (lost_column_.empty()) lost_column_ = name;
    return std::nullopt;
  }
  is_ragged_ = position_.rows != 0;
  position_.columns.push_back(name);
  return columns_[name] = position_.columns.size() - 1;
}

std::string SeriesFile::header() const {
  std::string text = "time";
  for (const std::string& column : position_.columns) text += "," + csv_text(column);
  return text;
}

void SeriesFile::add(Time time, const std::vector<std::pair<std::string, Scalar>>& results) {
  std::vector<std::string> cells(1, csv_number(time));
  for (const auto& [key, value] : results) {
    const auto column = column_of(key == "time" ? "results.time" : key);
    cells.resize(position_.columns.size() + 1);
    if (column) cells[*column + 1] = csv_cell(value);
  }
  cells.resize(position_.columns.size() + 1);
  if (sketch_) sketch_->add(position_.columns, cells);

  std::string row = cells[0];
  for (std::size_t i = 1; i < cells.size(); ++i) row.append(",").append(cells[i]);
  if (position_.rows++ == 0) write(header());
  write(row);
  position_.time = time;
  position_.crc = extend_crc_by_row(position_.crc, row);
}

void SeriesFile::write(const std::string& text) {
  constexpr std::size_t batch_bytes = std::size_t{1} << 16;
  if (!file_) return;
  file_->append(text + '\n');
  position_.bytes += text.size() + 1;
  if (file_->buffered() >= batch_bytes) file_->flush();
}

void SeriesFile::flush() {
  if (file_ && file_->buffered() != 0) file_->flush();
}

SeriesPosition SeriesFile::sync() {
  if (!file_) return {};
  file_->sync();
  return position_;
}

void SeriesFile::close() {
  if (!file_) return;
  if (position_.rows == 0) write(header());
  file_->flush();
  if (is_ragged_) rewrite();
  file_->close();
}

// The file is replaced only once its successor is whole.
void SeriesFile::rewrite() {
  std::error_code error;
  const std::string target = std::filesystem::weakly_canonical(path_, error);
  const std::string draft_path = target + ".weft-part";
  try {
    std::ifstream input(target, std::ios::binary);
    OutputFile draft(draft_path);
    std::string record;
    read_csv_record(input, record);
    draft.append(header() + '\n');
    for (std::uint64_t row = 0; row < position_.rows; ++row) {
      if (!read_csv_record(input, record)) throw RunError("some rows cannot be read back");
      std::string text(without_last_commas(record));
      const std::size_t cells = std::min(split_csv_record(text).size(), columns_.size() + 1);
      draft.append(text.append(columns_.size() + 1 - cells, ',') + '\n');
      if (draft.buffered() >= std::size_t{1} << 16) draft.flush();
    }
    draft.sync();
    std::filesystem::permissions(draft_path, std::filesystem::status(target).permissions(), error);
    std::filesystem::rename(draft_path, target);
  } catch (const std::runtime_error& failure) {
    std::filesystem::remove(draft_path, error);
    throw RunError(fmt::format("{}: its header cannot be given the columns that came later: {}",
                               path_, failure.what()));
  }
}

}  // namespace weft::detail
