#pragma once

#include <string>
#include <string_view>

namespace weft::detail {

// An SVG picture of a fixed width under a title. It grows downwards.
class Canvas {
 public:
  static constexpr double width = 600;
  static constexpr double margin = 16;
  static constexpr double letter_width = 6.8;  // in pixels; a little over the mean

  enum class Anchor { start, middle, end };
  static constexpr std::string_view ink = "#39424e";

  explicit Canvas(std::string_view title);

  // `y` is the middle of the line. Text wider than `room` is cut short, and shown whole on hover.
  void text(double x, double y, Anchor anchor, std::string_view text, double room = width,
            std::string_view colour = ink);
  // A label along the left edge, which reads upwards.
  void side_label(double y, std::string_view text, double room);
  void line(double x1, double y1, double x2, double y2, std::string_view colour);
  // `points` are "x,y x,y ...".
  void polyline(std::string_view points, std::string_view colour, bool dashed);
  // A see-through polygon, which lets the pointer reach what lies under it.
  void shade(std::string_view points, std::string_view colour);
  void dot(double x, double y, std::string_view colour, std::string_view tip);
  void box(double x, double y, double across, double down, std::string_view colour,
           std::string_view tip = {});

  // Adds an entry to the legend under the title.
  void legend(std::string_view name, std::string_view colour);
  // The y at which the title and the legend end.
  double top() const { return legend_y_ + 22; }

  std::string svg(double height) const;

 private:
  std::string title_;
  std::string shapes_;
  double legend_x_ = width;
  double legend_y_ = 24;
};

}  // namespace weft::detail
