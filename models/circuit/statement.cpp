#include "circuit/statement.hpp"

namespace weft::models::circuit {
namespace {

// Takes words and punctuation from the front of a line. Quotes and no-break spaces count as blanks.
class Scanner {
 public:
  explicit Scanner(std::string_view line) : rest_(line.substr(0, line.find('#'))) { skip_blanks(); }

  bool at_end() const { return rest_.empty(); }

  bool take(char mark) {
    if (!rest_.starts_with(mark)) return false;
    rest_.remove_prefix(1);
    skip_blanks();
    return true;
  }

  bool take_separator() { return take(',') || take(';'); }

  // Empty if no word comes next.
  std::string_view take_word() {
    const std::string_view start = rest_;
    while (!at_end() && blank_size() == 0 && !is_mark(rest_.front())) rest_.remove_prefix(1);
    const std::string_view word = start.substr(0, start.size() - rest_.size());
    skip_blanks();
    return word;
  }

 private:
  static bool is_mark(char c) { return c == '(' || c == ')' || c == '=' || c == ',' || c == ';'; }

  std::size_t blank_size() const {
    if (at_end()) return 0;
    if (static_cast<unsigned char>(rest_.front()) <= ' ' || rest_.front() == '"') return 1;
    return rest_.starts_with("\xC2\xA0") ? 2 : 0;
  }

  void skip_blanks() {
    while (const std::size_t size = blank_size()) rest_.remove_prefix(size);
  }

  std::string_view rest_;
};

}  // namespace

const char* Statement::parse(std::string_view line) {
  Scanner scanner(line);
  target = table = {};
  arguments.clear();

  keyword = scanner.take_word();
  if (scanner.take('=')) {
    if (keyword.empty()) return "a net's name is missing before '='";
    target = keyword;
    keyword = scanner.take_word();
    if (keyword.empty()) return "a gate is missing after '='";
    table = scanner.take_word();
  }
  if (!keyword.empty() && scanner.take('(')) {
    while (!scanner.take(')')) {
      if (scanner.at_end()) return "')' is missing; is the file cut off?";
      if (!arguments.empty()) scanner.take_separator();
      arguments.push_back(scanner.take_word());
      if (arguments.back().empty()) return "a net's name is missing between the brackets";
    }
  } else if (target.empty() && !keyword.empty()) {
    return scanner.at_end() ? "a name stands alone; is the file cut off?"
                            : "expected INPUT(net), OUTPUT(net) or net = GATE(net, ...)";
  }
  while (scanner.take_separator()) continue;
  return scanner.at_end() ? nullptr : "unexpected text; a line holds one statement";
}

std::string upper_case(std::string_view word) {
  std::string upper(word);
  for (char& c : upper) {
    if (c >= 'a' && c <= 'z') c = static_cast<char>(c - 'a' + 'A');
  }
  return upper;
}

}  // namespace weft::models::circuit
