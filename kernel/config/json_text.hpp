#pragma once

#include <cstddef>
#include <initializer_list>
#include <string>
#include <string_view>

#include <json/value.h>
#include <weft/text_file.hpp>

namespace weft::detail {

inline constexpr std::size_t max_json_bytes = std::size_t{16} << 20;
inline constexpr std::size_t max_json_depth = 64;

// Parses JSON with comments and trailing commas, and without duplicate keys or text after the end.
// Each value keeps its offset in the file's text. Throws InputError with the file and line.
Json::Value parse_json(const TextFile& file);

// The line, from 1, of an offset in `text`.
std::size_t line_at(std::string_view text, std::size_t offset);

// Indented JSON with a final line end. Keys are sorted, after those in `first_keys` at the top
// level. A number is the shortest text that reads back the same, or null if it is not finite.
std::string format_json(const Json::Value& value,
                        std::initializer_list<std::string_view> first_keys = {});

// The same on one line, without a line end.
std::string format_json_line(const Json::Value& value);

// Text for a message: on one line, and cut short if it is long.
std::string excerpt(std::string_view text);

}  // namespace weft::detail
