#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <weft/detail/field_walks.hpp>

namespace weft::detail {

// Appends `text` as a JSON string.
void append_json_text(std::string& json, std::string_view text);

// Writes the value that it is shown as JSON on one line. A record is an object, a container is a
// list, and an element of a map is a list of its key and its value. An optional or a variant is
// what it holds, or null. NaN is null, and the infinities are "Infinity" and "-Infinity".
class FieldJson final : public Inspector {
 public:
  explicit FieldJson(std::string& json) : json_(json) {}

  bool enter(std::string_view name, Kind kind, const std::type_info& type) override;
  void leave() override;
  void whole(std::uint64_t bits, bool is_signed, std::size_t size) override;
  void real(double value, std::size_t size) override;
  void text(std::string_view value) override { append_json_text(json_, value); }

  // Whether every part that was entered has been left.
  bool is_complete() const { return open_.empty(); }

 private:
  struct Part {
    Kind kind;
    bool is_bool;
    bool has_parts = false;
  };

  std::string& json_;
  std::vector<Part> open_;
};

// What Inspector::whole is given, as a number, or as true or false.
std::string whole_text(std::uint64_t bits, bool is_signed, bool is_bool);

}  // namespace weft::detail
