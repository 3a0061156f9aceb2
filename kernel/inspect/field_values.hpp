#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <json/value.h>
#include <weft/detail/value.hpp>

namespace weft::detail {

// Every number and text in a value, under a path such as "queue[2].due".
class FieldValues : private Inspector {
 public:
  explicit FieldValues(const Value& value) { value.weft_inspect(*this); }
  // Lists a model's results in the same way.
  explicit FieldValues(const Json::Value& results) { list_json(results, ""); }

  // Adds "`what` PATH: this value, then the later one" for each path at which the two differ.
  void compare(const FieldValues& later, std::string_view what,
               std::vector<std::string>& lines) const;

 private:
  struct Part {
    std::string path;
    Kind kind;
    std::size_t parts = 0;
  };

  bool enter(std::string_view name, Kind kind, const std::type_info& type) override;
  void leave() override;
  void whole(std::uint64_t bits, bool is_signed, std::size_t size) override;
  void real(double value, std::size_t size) override;
  void text(std::string_view value) override;
  void list_json(const Json::Value& value, const std::string& path);

  std::vector<Part> open_;
  std::vector<std::pair<std::string, std::string>> values_;
};

}  // namespace weft::detail
