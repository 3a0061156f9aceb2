#include "report/page/page.hpp"

#include <fmt/format.h>

namespace weft::detail {
namespace {

constexpr std::string_view page_style = R"(
body { margin: 0; background: #f4f5f7; color: #1c2430; font: 16px/1.5 system-ui, sans-serif }
main { max-width: 1180px; margin: auto; padding: 28px 20px 60px; display: grid; gap: 14px;
  grid-template-columns: repeat(auto-fill, minmax(min(440px, 100%), 1fr)); align-items: start }
main > * { grid-column: 1 / -1; margin: 0; min-width: 0; overflow-wrap: anywhere }
header, small { color: #5b6675 }
h1 { margin: 0 0 6px; font-size: 26px; line-height: 1.25 }
h2 { margin-top: 18px; font-size: 20px }
section, figure, .table, details, .figures div, aside { background: #fff; border-radius: 8px;
  border: 1px solid #dfe3e8; padding: 12px 18px }
section { border-left: 5px solid #0072b2; padding: 20px 24px }
section p { margin: 0 }
aside { border-left: 5px solid #c62828; background: #fdecea; font-weight: 600 }
figure { grid-column: auto; padding: 6px }
svg { display: block; width: 100%; height: auto }
.figures { display: flex; flex-wrap: wrap; gap: 14px }
.figures div { flex: 1 1 120px }
.figures b { display: block; font-size: 24px }
.table, pre { overflow-x: auto }
table { border-collapse: collapse; width: 100%; font-size: 14px; overflow-wrap: normal;
  font-variant-numeric: tabular-nums }
th, td { text-align: left; padding: 5px 18px 5px 0 }
td { border-top: 1px solid #e9ecef }
)";

}  // namespace

std::string escape_markup(std::string_view text) {
  std::string escaped;
  for (const char letter : text) {
    if (std::string_view("&<>\"'").find(letter) != std::string_view::npos) {
      escaped += fmt::format("&#{};", static_cast<int>(letter));
    } else {
      // XML has no way to write most control characters.
      escaped += static_cast<unsigned char>(letter) < ' ' && letter != '\n' ? ' ' : letter;
    }
  }
  return escaped;
}

void Page::element(std::string_view tag, std::string_view text) {
  body_ += fmt::format("<{0}>{1}</{0}>\n", tag, escape_markup(text));
}

void Page::finding(std::string_view headline, std::string_view detail) {
  body_ += "<section>";
  element("h1", headline);
  element("p", detail);
  body_ += "</section>\n";
}

void Page::figures(const std::vector<std::pair<std::string, std::string>>& figures) {
  body_ += "<div class=\"figures\">";
  for (const auto& [value, caption] : figures) {
    body_ += "<div>";
    element("b", value);
    element("small", caption);
    body_ += "</div>";
  }
  body_ += "</div>\n";
}

void Page::alarm(std::string_view text) { element("aside", text); }

void Page::heading(std::string_view text) { element("h2", text); }

void Page::paragraph(std::string_view text) { element("p", text); }

void Page::chart(std::string_view svg) {
  if (!svg.empty()) body_ += fmt::format("<figure>{}</figure>\n", svg);
}

void Page::table(const std::vector<std::vector<std::string>>& rows) {
  body_ += "<div class=\"table\"><table>\n";
  for (const std::vector<std::string>& row : rows) {
    body_ += "<tr>";
    for (const std::string& cell : row) element(&row == rows.data() ? "th" : "td", cell);
    body_ += "</tr>\n";
  }
  body_ += "</table></div>\n";
}

void Page::listing(std::string_view caption, std::string_view text) {
  body_ += "<details>";
  element("summary", caption);
  element("pre", text);
  body_ += "</details>\n";
}

std::string Page::html() const {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{0}</title>
<style>{1}</style>
</head>
<body><main>
<header>{0}</header>
{2}</main></body>
</html>
)",
                     escape_markup(title_), page_style, body_);
}

}  // namespace weft::detail
