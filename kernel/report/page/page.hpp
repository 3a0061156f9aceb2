#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace weft::detail {

// `text` as it must be written in HTML or SVG to stay text.
std::string escape_markup(std::string_view text);

// A report as one HTML file, with no script and nothing to fetch. Every argument is plain text,
// except the SVG of chart().
class Page {
 public:
  explicit Page(std::string title) : title_(std::move(title)) {}

  void finding(std::string_view headline, std::string_view detail);
  // A row of large values, each with its caption.
  void figures(const std::vector<std::pair<std::string, std::string>>& figures);
  void alarm(std::string_view text);
  void heading(std::string_view text);
  void paragraph(std::string_view text);
  // Adds the SVG that draw() returns.
  void chart(std::string_view svg);
  // The first row is the header.
  void table(const std::vector<std::vector<std::string>>& rows);
  // Preformatted text, which is folded away until its caption is clicked.
  void listing(std::string_view caption, std::string_view text);

  std::string html() const;

 private:
  void element(std::string_view tag, std::string_view text);

  std::string title_;
  std::string body_;
};

}  // namespace weft::detail
