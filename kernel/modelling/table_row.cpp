#include "modelling/table_row.hpp"

#include <algorithm>
#include <vector>

#include <fmt/format.h>
#include <boost/core/demangle.hpp>

#include "base/csv.hpp"
#include "base/encoding.hpp"
#include "modelling/field_json.hpp"

namespace weft::detail {
namespace {

class RowFlattener final : public Inspector {
 public:
  explicit RowFlattener(TableRow& row) : row_(row) {}

  bool enter(std::string_view name, Kind kind, const std::type_info& type) override {
    if (!json_.is_complete()) return json_.enter(name, kind, type);
    const bool is_in_cell = !open_.empty() && open_.back().is_cell;
    const bool has_columns = !is_in_cell && (kind == Kind::record || kind == Kind::array ||
                                             kind == Kind::tuple || kind == Kind::empty);
    const std::size_t outer_length = path_.size();
    if (!is_in_cell && !open_.empty()) extend_path(name);
    if (!is_in_cell && !has_columns) begin_cell();
    open_.push_back({outer_length, !has_columns});
    is_bool_ = type == typeid(bool);
    const bool is_simple = kind == Kind::number || kind == Kind::text || kind == Kind::optional ||
                           kind == Kind::variant || kind == Kind::empty;
    return has_columns || is_simple || json_.enter(name, kind, type);
  }

  void leave() override {
    if (!json_.is_complete()) {
      json_.leave();
      if (!json_.is_complete()) return;
      row_.cells += csv_text(json_text_);
      json_text_.clear();
    }
    path_.resize(open_.back().outer_length);
    open_.pop_back();
  }

  void whole(std::uint64_t bits, bool is_signed, std::size_t size) override {
    if (!json_.is_complete()) return json_.whole(bits, is_signed, size);
    row_.cells += whole_text(bits, is_signed, is_bool_);
  }
  void real(double value, std::size_t size) override {
    if (!json_.is_complete()) return json_.real(value, size);
    row_.cells += size == sizeof(float) ? csv_number(static_cast<float>(value)) : csv_number(value);
  }
  void text(std::string_view value) override {
    if (!json_.is_complete()) return json_.text(value);
    row_.cells += csv_text(value);
  }

 private:
  struct Part {
    std::size_t outer_length;  // of the path without this part
    bool is_cell;
    std::size_t parts = 0;
  };

  void extend_path(std::string_view name) {
    const std::size_t index = open_.back().parts++;
    if (!path_.empty()) path_ += '.';
    path_ += name.empty() ? std::to_string(index) : name;
  }

  void begin_cell() {
    row_.columns += path_ == "time" || path_ == "object" ? ",row." : ",";
    row_.columns += csv_text(path_);
    row_.cells += ',';
  }

  TableRow& row_;
  std::vector<Part> open_;
  std::string path_;
  bool is_bool_ = false;
  std::string json_text_;
  FieldJson json_{json_text_};
};

std::string describe_row(const TableRow& row) {
  return fmt::format("{} ({}) from {} at time {}", boost::core::demangle(row.type.c_str()),
                     std::string_view(row.columns).substr(row.columns.empty() ? 0 : 1, 200),
                     row.object ? fmt::format("object {}", *row.object) : std::string("summarize"),
                     row.time);
}

}  // namespace

TableRow TableRow::of(std::string_view table, Time time, std::optional<ObjectId> object,
                      const RowView& row) {
  TableRow made{std::string(table), time, object, row.type->name(), {}, {}};
  RowFlattener flattener(made);
  row.inspect(row.row, flattener);
  return made;
}

std::string TableRow::line() const {
  return object ? fmt::format("{},{}{}", time, *object, cells) : fmt::format("{},{}", time, cells);
}

std::optional<std::string> table_name_fault(std::string_view table) {
  constexpr std::size_t most_bytes = 200;
  constexpr std::string_view reserved = R"(/\:*?"<>|)";
  const auto is_refused = [&](char letter) {
    return static_cast<unsigned char>(letter) < ' ' || reserved.find(letter) != reserved.npos;
  };
  if (!table.empty() && table.size() <= most_bytes && table[0] != '.' &&
      std::ranges::none_of(table, is_refused) && is_valid_utf8(table)) {
    return std::nullopt;
  }
  std::string quoted;
  append_json_text(quoted, table.substr(0, most_bytes));
  return fmt::format(
      "the table name {} is not a plain file name; use 1 to {} bytes of text, with no dot first "
      "and none of {}",
      quoted, most_bytes, reserved);
}

void TableTypes::admit(const TableRow& row) {
  const TableRow& first = first_rows_.try_emplace(row.table, row).first->second;
  if (first.type == row.type && first.columns == row.columns) return;
  throw RunError(
      fmt::format("table \"{}\" is given rows of two types: {}, and {}; give each its own table",
                  row.table, describe_row(first), describe_row(row)));
}

}  // namespace weft::detail
