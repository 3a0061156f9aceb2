#include "config/json_text.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <map>
#include <memory>
#include <sstream>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <json/reader.h>
#include <json/writer.h>

namespace weft::detail {
namespace {

bool is_json_number(std::string_view word) {
  const auto take = [&](std::string_view any_of) {
    const bool found = !word.empty() && any_of.find(word[0]) != std::string_view::npos;
    if (found) word.remove_prefix(1);
    return found;
  };
  const auto take_digits = [&] {
    const std::size_t before = word.size();
    while (take("0123456789")) continue;
    return word.size() < before;
  };
  take("-");
  if (!take("0") && !take_digits()) return false;
  if (take(".") && !take_digits()) return false;
  if (take("eE")) {
    take("+-");
    if (!take_digits()) return false;
  }
  return word.empty();
}

// Goes over the text before jsoncpp does, which takes comments only in some places, reads "-" as 0,
// and cannot say where nesting is too deep or what is wrong with a word. It also reads the numbers
// that have a fraction or an exponent, as jsoncpp would do that by the global locale. Offsets do
// not change.
class JsonScreen {
 public:
  explicit JsonScreen(const TextFile& file) : file_(file), text_(file.text()) {}

  // The text with blanks for comments, and with 0 for each number that the screen has read.
  std::string for_jsoncpp() {
    while (at_ < text_.size()) step();
    if (!open_.empty()) {
      at_ = open_.back();
      fail(fmt::format("this {} is never closed", text_[at_]));
    }
    if (!started_) file_.fail(0, "is empty");
    return std::move(text_);
  }

  // Puts those numbers in their places in what jsoncpp has made of that text.
  void restore_reals(Json::Value& value) const {
    for (Json::Value& inner : value) restore_reals(inner);
    const auto real = reals_.find(static_cast<std::size_t>(value.getOffsetStart()));
    if (real != reals_.end()) Json::Value(real->second).swapPayload(value);
  }

 private:
  void step() {
    const std::string_view rest = std::string_view(text_).substr(at_);
    if (rest.starts_with("//")) return blank(std::min(rest.find('\n'), rest.size()));
    if (rest.starts_with("/*")) {
      const std::size_t end = rest.find("*/", 2);
      if (end == std::string_view::npos) fail("this /* comment is never closed");
      return blank(end + 2);
    }
    if (rest.starts_with("\u00A0")) return blank(2);  // as pasted from a web page
    if (rest[0] == ' ' || (rest[0] >= '\t' && rest[0] <= '\r')) return blank(1);

    if (started_ && open_.empty()) fail("there is more text after the closing brace");
    started_ = true;
    if (rest[0] == '"') return skip_string(rest);
    if (rest[0] == '{' || rest[0] == '[') {
      open_.push_back(at_);
      if (open_.size() > max_json_depth) {
        fail(fmt::format("is nested deeper than the limit of {} levels", max_json_depth));
      }
    } else if (rest[0] == '}' || rest[0] == ']') {
      if (!open_.empty()) open_.pop_back();
    } else if (rest[0] != ',' && rest[0] != ':') {
      return skip_word(rest);
    }
    ++at_;
  }

  void blank(std::size_t count) {
    for (; count > 0; --count, ++at_) {
      if (text_[at_] != '\n') text_[at_] = ' ';
    }
  }

  void skip_string(std::string_view rest) {
    for (std::size_t i = 1; i < rest.size() && rest[i] != '\n'; ++i) {
      if (rest[i] == '"') {
        at_ += i + 1;
        return;
      }
      if (rest[i] != '\\' || ++i == rest.size()) continue;
      if (std::string_view("\"\\/bfnrtu").find(rest[i]) == std::string_view::npos) {
        fail("a backslash in text is written \\\\; in a path, use /");
      }
    }
    fail("this text has no closing quote");
  }

  void skip_word(std::string_view rest) {
    std::string_view word = rest.substr(0, rest.find_first_of(" \t\n{}[],:\"/\xC2", 1));
    if (word == "true" || word == "false" || word == "null" || is_json_number(word)) {
      if (word[0] <= '9' && word.find_first_of(".eE") != std::string_view::npos) {
        return take_real(word);
      }
      at_ += word.size();
      return;
    }
    if (word == "NaN" || word == "Infinity") {
      fail(fmt::format("{} is not a finite number; for no limit, leave the key out", word));
    }
    if (word[0] == '#') fail("a comment starts with //, not #");
    if (word[0] == '\'' || word.starts_with("\u201C") || word.starts_with("\u201D")) {
      fail(fmt::format("{} needs plain double quotes (\")", excerpt(word)));
    }
    if (std::string_view("+-.0123456789").find(word[0]) != std::string_view::npos) {
      fail(fmt::format("{} is not a number; write one like 1000, 0.5 or 1e6", excerpt(word)));
    }
    fail(fmt::format("{} is not JSON; keys and text go in double quotes", excerpt(word)));
  }

  void take_real(std::string_view word) {
    double number = 0;  // stays so if the number is too close to 0 for a double
    if (std::from_chars(word.data(), word.data() + word.size(), number).ec != std::errc{} &&
        word.find('-', 1) == std::string_view::npos) {
      fail(fmt::format("{} is too large; a number can be up to 1.79e308", excerpt(word)));
    }
    reals_.emplace_hint(reals_.end(), at_, number);
    text_[at_++] = '0';
    blank(word.size() - 1);
  }

  [[noreturn]] void fail(std::string_view reason) const { file_.fail(line_at(text_, at_), reason); }

  const TextFile& file_;
  std::string text_;
  std::size_t at_ = 0;
  std::vector<std::size_t> open_;        // the offsets of unclosed brackets
  std::map<std::size_t, double> reals_;  // by offset
  bool started_ = false;
};

// jsoncpp reports "* Line 3, Column 7\n  Reason\n".
[[noreturn]] void refuse_syntax(const TextFile& file, const std::string& report) {
  constexpr std::string_view duplicate = "Duplicate key: '";
  const std::size_t line = std::strtoul(report.c_str() + report.find("Line ") + 5, nullptr, 10);
  const std::size_t start = report.find("\n  ") + 3;
  const std::string reason = report.substr(start, report.find('\n', start) - start);
  if (reason.starts_with(duplicate)) {
    const std::string key = reason.substr(duplicate.size(), reason.size() - duplicate.size() - 1);
    file.fail(line, fmt::format("{} is a duplicate key; give it once", excerpt(key)));
  }
  constexpr std::pair<std::string_view, std::string_view> plainer[] = {
      {"Missing ',' or '}'", "expected a comma or }; is a comma missing before this?"},
      {"Missing ',' or ']'", "expected a comma or ]; is a comma missing before this?"},
      {"Missing '}' or object", "expected a key in double quotes or }; a number has no commas"},
      {"Missing ':'", "expected a colon after the key"},
      {"Syntax error: value", "expected a value"},
  };
  for (const auto& [theirs, ours] : plainer) {
    if (reason.starts_with(theirs)) file.fail(line, ours);
  }
  file.fail(line, excerpt(reason));
}

class JsonPrinter {
 public:
  explicit JsonPrinter(bool one_line)
      : one_line_(one_line), strings_(Json::StreamWriterBuilder().newStreamWriter()) {}

  void print(const Json::Value& value, std::size_t depth,
             std::initializer_list<std::string_view> first_keys = {}) {
    if (value.isObject()) {
      print_object(value, depth, first_keys);
    } else if (value.isArray()) {
      print_array(value, depth);
    } else if (value.type() == Json::realValue) {
      out_ << (std::isfinite(value.asDouble()) ? fmt::format("{}", value.asDouble()) : "null");
    } else {
      strings_->write(value, &out_);
    }
  }

  std::string text() const { return out_.str(); }

 private:
  void print_object(const Json::Value& object, std::size_t depth,
                    std::initializer_list<std::string_view> first_keys) {
    std::vector<std::string> keys = object.getMemberNames();
    auto next = keys.begin();
    for (const std::string_view key : first_keys) {
      const auto found = std::find(next, keys.end(), key);
      if (found == keys.end()) continue;
      std::rotate(next, found, found + 1);
      ++next;
    }
    const bool flat = one_line_ || keys.empty();
    out_ << '{';
    for (const std::string& key : keys) {
      separate(&key != keys.data(), flat, depth + 1);
      print(key, depth);
      out_ << ": ";
      print(object[key], depth + 1);
    }
    separate(false, flat, depth);
    out_ << '}';
  }

  void print_array(const Json::Value& array, std::size_t depth) {
    const bool flat = one_line_ || !(array[0].isObject() || array[0].isArray());
    bool comma = false;
    out_ << '[';
    for (const Json::Value& item : array) {
      separate(std::exchange(comma, true), flat, depth + 1);
      print(item, depth + 1);
    }
    separate(false, flat, depth);
    out_ << ']';
  }

  void separate(bool comma, bool flat, std::size_t depth) {
    if (comma) out_ << (flat ? ", " : ",");
    if (!flat) out_ << '\n' << std::string(2 * depth, ' ');
  }

  bool one_line_;
  std::unique_ptr<Json::StreamWriter> strings_;
  std::ostringstream out_;
};

}  // namespace

Json::Value parse_json(const TextFile& file) {
  if (file.text().size() > max_json_bytes) {
    file.fail(0, fmt::format("is larger than the limit of {} MiB", max_json_bytes >> 20));
  }
  JsonScreen screen(file);
  const std::string text = screen.for_jsoncpp();
  Json::CharReaderBuilder builder;
  builder["allowTrailingCommas"] = true;
  builder["rejectDupKeys"] = true;
  builder["failIfExtra"] = true;
  const std::unique_ptr<Json::CharReader> reader(builder.newCharReader());
  Json::Value root;
  std::string report;
  if (!reader->parse(text.data(), text.data() + text.size(), &root, &report)) {
    refuse_syntax(file, report);
  }
  screen.restore_reals(root);
  return root;
}

std::size_t line_at(std::string_view text, std::size_t offset) {
  const std::string_view before = text.substr(0, offset);
  return 1 + static_cast<std::size_t>(std::count(before.begin(), before.end(), '\n'));
}

std::string format_json(const Json::Value& value,
                        std::initializer_list<std::string_view> first_keys) {
  JsonPrinter printer(false);
  printer.print(value, 0, first_keys);
  return printer.text() + '\n';
}

std::string format_json_line(const Json::Value& value) {
  JsonPrinter printer(true);
  printer.print(value, 0);
  return printer.text();
}

std::string excerpt(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 80);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
  std::string shown(text.substr(0, length));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char byte) { return byte < ' '; }, '?');
  return length < text.size() ? shown + "..." : shown;
}

}  // namespace weft::detail
