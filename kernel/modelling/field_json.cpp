#include "modelling/field_json.hpp"

#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "base/csv.hpp"
#include "base/encoding.hpp"

namespace weft::detail {
namespace {

// Opening and closing, or none for a part that is written as what it holds.
std::string_view json_brackets(Kind kind) {
  switch (kind) {
    case Kind::record:
    case Kind::empty:
      return "{}";
    case Kind::array:
    case Kind::sequence:
    case Kind::keyed:
    case Kind::tuple:
    case Kind::bits:
      return "[]";
    default:
      return {};
  }
}

}  // namespace

void append_json_text(std::string& json, std::string_view text) {
  json += '"';
  for (const char letter : valid_utf8(text)) {
    if (letter == '\n') {
      json += "\\n";
    } else if (static_cast<unsigned char>(letter) < ' ') {
      json += fmt::format("\\u{:04x}", static_cast<int>(letter));
    } else {
      json.append(letter == '"' || letter == '\\' ? 1 : 0, '\\') += letter;
    }
  }
  json += '"';
}

std::string whole_text(std::uint64_t bits, bool is_signed, bool is_bool) {
  if (is_bool) return bits != 0 ? "true" : "false";
  return is_signed ? std::to_string(static_cast<std::int64_t>(bits)) : std::to_string(bits);
}

bool FieldJson::enter(std::string_view name, Kind kind, const std::type_info& type) {
  if (!open_.empty()) {
    if (std::exchange(open_.back().has_parts, true)) json_ += ',';
    if (open_.back().kind == Kind::record) {
      append_json_text(json_, name);
      json_ += ':';
    }
  }
  open_.push_back({kind, type == typeid(bool)});
  json_ += json_brackets(kind).substr(0, 1);
  return true;
}

void FieldJson::leave() {
  const Part part = open_.back();
  open_.pop_back();
  if (part.kind == Kind::optional && !part.has_parts) json_ += "null";
  if (const auto brackets = json_brackets(part.kind); !brackets.empty()) json_ += brackets.back();
}

void FieldJson::whole(std::uint64_t bits, bool is_signed, std::size_t /*size*/) {
  json_ += whole_text(bits, is_signed, open_.back().is_bool);
}

void FieldJson::real(double value, std::size_t size) {
  if (std::isfinite(value)) {
    json_ += size == sizeof(float) ? csv_number(static_cast<float>(value)) : csv_number(value);
  } else {
    json_ += std::isnan(value) ? "null" : value > 0 ? R"("Infinity")" : R"("-Infinity")";
  }
}

}  // namespace weft::detail
