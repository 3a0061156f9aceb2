#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <json/value.h>

namespace weft::detail {

// A JSON file with overrides laid over it. It knows where each of its values came from.
//
// The file and the overrides are given consecutive ranges of offsets, so the offset that a value
// carries names its source as well as its place there.
class Document {
 public:
  // Both throw InputError unless the text is one JSON object. "-" is standard input.
  static Document from_file(const std::string& path);
  // `name` stands for the file in messages. Paths in the text are relative to `folder`.
  static Document from_text(std::string name, std::string text, std::string folder = {});
  // What paths in a file are relative to. One that comes through a pipe has no folder of its own.
  static std::string folder_of(const std::string& file);

  // Overrides one value, as --set does. `key` is dotted, and picks a list's item by its index or
  // its "name". `value` is JSON, or else bare text. Messages cite `origin`, by default "--set
  // key=value", and paths are relative to `folder`, by default the working directory.
  void set(std::string_view key, std::string_view value, std::string origin = {},
           std::string folder = {});

  const Json::Value& root() const { return root_; }
  const std::string& name() const { return sources_[0].name; }
  // As it was read, without the overrides.
  const std::string& text() const { return sources_[0].text; }
  // The file that was read, or empty.
  const std::string& file() const { return file_; }

  // The functions below take a value from inside root(), or a copy of one.

  // "FILE:LINE", or an override's origin.
  std::string where(const Json::Value& value) const;
  // Throws the InputError "WHERE: message".
  [[noreturn]] void fail(const Json::Value& value, std::string_view message) const;
  // A path written at `value`, as seen from the working directory.
  std::string resolve(const Json::Value& value, const std::string& path) const;
  // How the value was typed, if it is the whole of an override.
  std::optional<std::string> typed_text(const Json::Value& value) const;

 private:
  struct Source {
    std::string name;
    std::string folder;
    std::string text;
    std::size_t first_offset = 0;
  };

  Document() = default;
  const Source& source_of(const Json::Value& value) const;

  Json::Value root_;
  std::vector<Source> sources_;  // the file, then the overrides
  std::string file_;
};

// The member `key` of `object`, or null if there is none or it is not an object.
const Json::Value* find_member(const Json::Value& object, std::string_view key);

// The value at a dotted key, or null. Names may hold dots themselves, and a number picks an item.
const Json::Value* find_dotted(const Json::Value& root, std::string_view key);

// A path that names the same file from any working directory.
std::string absolute_path(const std::string& path);

}  // namespace weft::detail
