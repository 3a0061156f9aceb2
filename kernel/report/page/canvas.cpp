#include "report/page/canvas.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "report/page/page.hpp"

namespace weft::detail {
namespace {

std::string hover_tip(std::string_view text) {
  return text.empty() ? "" : fmt::format("<title>{}</title>", escape_markup(text));
}

// Text that is wider than `room` loses its middle, since the names in one chart tend to differ at
// one end.
std::string fitted_markup(std::string_view text, double room) {
  const auto letters = static_cast<std::size_t>(std::max(room / Canvas::letter_width, 3.0));
  if (text.size() <= letters) return escape_markup(text);
  const auto letter_start = [&](std::size_t at) {
    while (at > 0 && (static_cast<unsigned char>(text[at]) & 0xC0) == 0x80) --at;
    return at;
  };
  const std::size_t half = (letters - 1) / 2;
  return escape_markup(text.substr(0, letter_start(half))) + "…" +
         escape_markup(text.substr(letter_start(text.size() - half))) + hover_tip(text);
}

}  // namespace

Canvas::Canvas(std::string_view title) : title_(title) {
  shapes_ = fmt::format(R"(<text x="{}" y="28" font-size="15" font-weight="600">{}</text>)", margin,
                        fitted_markup(title, 0.8 * width));
}

void Canvas::text(double x, double y, Anchor anchor, std::string_view text, double room,
                  std::string_view colour) {
  constexpr const char* anchors[] = {"start", "middle", "end"};
  shapes_ +=
      fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}" fill="{}">{}</text>)", x, y + 4,
                  anchors[static_cast<int>(anchor)], colour, fitted_markup(text, room));
}

void Canvas::side_label(double y, std::string_view label, double room) {
  shapes_ += "<g transform=\"rotate(-90)\">";
  text(-y, margin + 2, Anchor::middle, label, room);
  shapes_ += "</g>";
}

void Canvas::line(double x1, double y1, double x2, double y2, std::string_view colour) {
  shapes_ += fmt::format(R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" stroke="{}"/>)", x1, y1, x2, y2,
                         colour);
}

void Canvas::polyline(std::string_view points, std::string_view colour, bool dashed) {
  shapes_ += fmt::format(R"(<polyline points="{}" fill="none" stroke="{}" stroke-width="1.7" )"
                         R"(stroke-linejoin="round"{}/>)",
                         points, colour, dashed ? R"( stroke-dasharray="5 4")" : "");
}

void Canvas::shade(std::string_view points, std::string_view colour) {
  shapes_ +=
      fmt::format(R"(<polygon points="{}" fill="{}" fill-opacity="0.2" pointer-events="none"/>)",
                  points, colour);
}

void Canvas::dot(double x, double y, std::string_view colour, std::string_view tip) {
  shapes_ += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="3.5" fill="{}">{}</circle>)", x, y,
                         colour, hover_tip(tip));
}

void Canvas::box(double x, double y, double across, double down, std::string_view colour,
                 std::string_view tip) {
  shapes_ += fmt::format(
      R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" fill="{}">{}</rect>)", x, y,
      across, down, colour, hover_tip(tip));
}

void Canvas::legend(std::string_view name, std::string_view colour) {
  const double room = width - 2 * margin - 15;
  const double across = 15 + std::min(static_cast<double>(name.size()) * letter_width, room);
  if (legend_x_ + across > width - margin) {
    legend_x_ = margin;
    legend_y_ = std::max(legend_y_ + 18, 48.0);
  }
  box(legend_x_, legend_y_ - 5, 10, 10, colour);
  text(legend_x_ + 15, legend_y_, Anchor::start, name, room);
  legend_x_ += across + 12;
}

std::string Canvas::svg(double height) const {
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {0} {1:.0f}" width="{0}" )"
      R"(height="{1:.0f}" role="img" aria-label="{2}" font-family="system-ui, sans-serif" )"
      R"(font-size="12"><rect width="100%" height="100%" fill="#fff"/>{3}</svg>{4})",
      width, height, escape_markup(title_), shapes_, '\n');
}

}  // namespace weft::detail
