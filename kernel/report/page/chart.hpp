// Charts as SVG that stands alone or goes into a Page. All strings are plain text. A value that is
// not finite is left out, and a chart with no finite value is drawn as the empty string.
#pragma once

#include <string>
#include <vector>

namespace weft::detail {

struct ChartPoint {
  double x;
  double y;
  double error = 0;  // half the length of its error bar
};

struct Series {
  std::string name;
  std::vector<ChartPoint> points = {};
  bool is_reference = false;  // drawn dashed, in black
  bool is_band = false;       // its errors are drawn as one shaded band, and not as bars
};

struct LineChart {
  std::string title;
  std::string x_label;
  std::string y_label;
  std::vector<std::string> categories = {};  // if there are any, x is an index into them
  std::vector<Series> series = {};
};

// Horizontal bars, each a stack of the same parts.
struct BarChart {
  struct Bar {
    std::string name;
    std::vector<double> values;
  };

  std::string title;
  std::string unit;
  std::vector<std::string> parts = {};  // empty if each bar is one value
  std::vector<Bar> bars = {};
};

// Upright bars side by side, over [low, high) in equal steps.
struct HistogramChart {
  std::string title;
  std::string x_label;
  double low;
  double high;
  std::vector<double> counts = {};
};

struct HeatMap {
  std::string title;
  std::string x_label;
  std::string y_label;
  std::vector<std::string> columns;
  std::vector<std::string> rows;
  std::vector<double> values = {};  // row by row
};

std::string draw(const LineChart& chart);
std::string draw(const BarChart& chart);
std::string draw(const HistogramChart& chart);
std::string draw(const HeatMap& chart);

// A number with three significant digits, such as 0.25, 310 or 12.4M.
std::string short_number(double value);

}  // namespace weft::detail
