#include "cli/classic_config.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <vector>

#include <fmt/format.h>

#include "config/json_text.hpp"

namespace weft::detail {
namespace {

class ClassicScanner {
 public:
  explicit ClassicScanner(std::string_view text) : rest_(text) {}

  std::size_t line() const { return line_; }

  // Each of these first skips white space and comments.
  bool is_at_end() {
    skip_blanks();
    return rest_.empty();
  }
  bool take(char sign) {
    if (is_at_end() || rest_.front() != sign) return false;
    rest_.remove_prefix(1);
    return true;
  }
  std::string_view take_name() {
    skip_blanks();
    return take_until(rest_.find_first_not_of(
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-"));
  }

  // The rest of the line, up to a comment or the end of a section.
  std::string_view take_value() {
    take_until(rest_.find_first_not_of(" \t"));
    const std::string_view value = take_until(rest_.find_first_of("#}\n"));
    return value.substr(0, value.find_last_not_of(" \t") + 1);
  }

 private:
  std::string_view take_until(std::size_t end) {
    const std::string_view taken = rest_.substr(0, end);
    rest_.remove_prefix(taken.size());
    line_ += static_cast<std::size_t>(std::count(taken.begin(), taken.end(), '\n'));
    return taken;
  }
  void skip_blanks() {
    for (;;) {
      take_until(rest_.find_first_not_of(" \t\n"));
      if (!rest_.starts_with('#')) return;
      take_until(rest_.find('\n'));
    }
  }

  std::string_view rest_;
  std::size_t line_ = 1;
};

Json::Value classic_value(std::string_view text) {
  double number = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, number);
  if (error == std::errc{} && stop == end && std::isfinite(number)) return number;
  return std::string(text);
}

}  // namespace

bool is_classic_config(std::string_view text) {
  ClassicScanner scanner(text);
  return !scanner.take_name().empty() && (scanner.take(':') || scanner.take('{'));
}

// The JSON parser accepts a comma before a closing brace, so every setting can end in one.
std::string classic_config_as_json(const TextFile& file) {
  ClassicScanner scanner(file.text());
  std::string json = "{";
  std::size_t json_line = 1;
  std::vector<std::size_t> open_sections;  // the line on which each began
  while (!scanner.is_at_end()) {
    const std::size_t line = scanner.line();
    for (; json_line < line; ++json_line) json += '\n';
    if (scanner.take('}')) {
      if (open_sections.empty()) file.fail(line, "this } closes no section");
      open_sections.pop_back();
      json += "},";
      continue;
    }
    const std::string_view name = scanner.take_name();
    if (!name.empty() && scanner.take('{')) {
      open_sections.push_back(line);
      json += fmt::format("\"{}\": {{", name);
    } else if (!name.empty() && scanner.take(':')) {
      json +=
          fmt::format("\"{}\": {},", name, format_json_line(classic_value(scanner.take_value())));
    } else {
      file.fail(line, "a line of a classic WARPED config must be `Name : value`, `Name {` or `}`");
    }
  }
  if (!open_sections.empty()) file.fail(open_sections.back(), "this section is never closed");
  return json + "}";
}

}  // namespace weft::detail
