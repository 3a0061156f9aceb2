#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace weft {

// A text file as UTF-8 lines, however it was saved: with a byte-order mark, in UTF-16 or
// Windows-1252, with LF, CRLF or CR. Every failure is an InputError that names the file.
class TextFile {
 public:
  // Refuses a file of more than `max_bytes` before reading it, and one that is not text.
  explicit TextFile(const std::string& path, std::size_t max_bytes = std::size_t{1} << 30);
  // The same for bytes in memory, with `name` standing for the path in messages.
  static TextFile from_bytes(std::string name, std::string bytes);

  const std::string& name() const { return name_; }
  // The whole text, with LF line ends.
  std::string_view text() const { return text_; }

  // Gives the next line without its end, or returns false. It is valid as long as this file is.
  bool next_line(std::string_view& line);
  // Of the line last given, from 1.
  std::size_t line_number() const { return line_number_; }

  // Throws "NAME:LINE: reason", at the line last given or at `line`.
  [[noreturn]] void fail(std::string_view reason) const { fail(line_number_, reason); }
  [[noreturn]] void fail(std::size_t line, std::string_view reason) const;

 private:
  TextFile() = default;

  std::string name_;
  std::string text_;
  std::size_t offset_ = 0;
  std::size_t line_number_ = 0;
};

}  // namespace weft
