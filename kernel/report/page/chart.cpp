#include "report/page/chart.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include <fmt/format.h>
#include <weft/types.hpp>

#include "report/page/canvas.hpp"

namespace weft::detail {
namespace {

using Anchor = Canvas::Anchor;

constexpr std::string_view grid_colour = "#e4e7eb";
constexpr double plot_right = Canvas::width - 28;

// Mostly Okabe and Ito's colours, which colour-blind readers can tell apart.
std::string_view series_colour(std::size_t index) {
  constexpr std::array colours = {"#0072b2", "#e69f00", "#d55e00", "#009e73",
                                  "#cc79a7", "#9aa3ad", "#56b4e9", "#5e3c99"};
  return colours[index % colours.size()];
}

// Maps a range of numbers, widened to round ends, onto the pixels `from` to `to`.
struct Axis {
  Axis(double most, double from, double to) : Axis(0, most, from, to) {}
  Axis(double least, double most, double from, double to) : from(from), to(to) {
    least = std::clamp(least, -1e300, 1e300);
    const double span = std::clamp(most > least ? most - least : 1,
                                   std::max(1e-300, std::abs(least) * 1e-9), 2e300);
    const double power = std::pow(10, std::floor(std::log10(span / 5)));
    for (const double digit : {10, 5, 2, 1}) {
      if (digit == 10 || digit * power * 6 >= span) step = digit * power;
    }
    first = std::floor(least / step + 1e-9);
    steps = static_cast<int>(std::ceil((least + span) / step - first - 1e-9));
  }

  double operator()(double value) const {
    return from + (to - from) * std::clamp((value / step - first) / steps, 0.0, 1.0);
  }
  // The value at a tick, from 0 to `steps`, and its label.
  double tick(int i) const { return (first + i) * step; }
  std::string label(int i) const {
    return std::abs(first) < 100 ? short_number(tick(i)) : fmt::format("{:.10g}", tick(i));
  }

  double from;
  double to;
  double step = 1;
  double first;  // in steps
  int steps;
};

void draw_x_ticks(Canvas& canvas, const Axis& x, double top, double bottom) {
  for (int i = 0; i <= x.steps; ++i) {
    canvas.line(x(x.tick(i)), top, x(x.tick(i)), bottom, grid_colour);
    canvas.text(x(x.tick(i)), bottom + 14, Anchor::middle, x.label(i));
  }
}

void draw_y_ticks(Canvas& canvas, const Axis& y, double left) {
  for (int i = 0; i <= y.steps; ++i) {
    const double at = y(y.tick(i));
    canvas.line(left, at, plot_right, at, y.tick(i) == 0 ? Canvas::ink : grid_colour);
    canvas.text(left - 8, at, Anchor::end, y.label(i));
  }
}

// Labels bands of equal width from `left` on. If a band is under 40 pixels wide, some labels are
// skipped.
void draw_bands(Canvas& canvas, const std::vector<std::string>& names, double left, double bottom) {
  const double band = (plot_right - left) / static_cast<double>(names.size());
  const auto every = static_cast<std::size_t>(std::ceil(40 / band));
  for (std::size_t i = 0; i < names.size(); i += every) {
    canvas.text(left + (static_cast<double>(i) + 0.5) * band, bottom + 14, Anchor::middle, names[i],
                band * static_cast<double>(every));
  }
}

double room_for(std::size_t letters) {
  return std::min(static_cast<double>(letters + 1) * Canvas::letter_width, 240.0);
}

bool is_drawn(const ChartPoint& point) { return std::isfinite(point.x) && std::isfinite(point.y); }

}  // namespace

std::string short_number(double value) {
  for (const auto& [unit, suffix] : {std::pair{1e9, "G"}, {1e6, "M"}, {1e3, "k"}}) {
    if (const double scaled = std::abs(value) / unit; scaled >= 0.9995 && scaled < 999.5) {
      return fmt::format("{:.3g}{}", value / unit, suffix);
    }
  }
  return fmt::format("{:.3g}", value);
}

std::string draw(const LineChart& chart) {
  Canvas canvas(chart.title);
  const auto colour_of = [&](std::size_t i) {
    return chart.series[i].is_reference ? "#000" : series_colour(i);
  };
  double most_x = -never;
  double least_y = 0;
  double most_y = 0;
  for (std::size_t i = 0; i < chart.series.size(); ++i) {
    const Series& series = chart.series[i];
    if (std::none_of(series.points.begin(), series.points.end(), is_drawn)) continue;
    if (!series.name.empty()) canvas.legend(series.name, colour_of(i));
    for (const ChartPoint& point : series.points) {
      if (!is_drawn(point)) continue;
      most_x = std::max(most_x, point.x);
      // One wild error bar must not flatten everything else.
      const double error = std::min(point.error, std::abs(point.y) / 2);
      least_y = std::min(least_y, point.y - error);
      most_y = std::max(most_y, point.y + error);
    }
  }
  if (most_x == -never) return {};

  const double left = 76;
  const double bottom = canvas.top() + 230;
  const Axis x(most_x, left, plot_right);
  const Axis y(least_y, most_y, bottom, canvas.top());
  draw_y_ticks(canvas, y, left);
  const bool banded = !chart.categories.empty();
  banded ? draw_bands(canvas, chart.categories, left, bottom)
         : draw_x_ticks(canvas, x, canvas.top(), bottom);
  canvas.text((left + plot_right) / 2, bottom + 36, Anchor::middle, chart.x_label);
  canvas.side_label((canvas.top() + bottom) / 2, chart.y_label, 260);

  const double band = (plot_right - left) / std::max<double>(chart.categories.size(), 1);
  for (std::size_t i = 0; i < chart.series.size(); ++i) {
    const Series& series = chart.series[i];
    // Series stand a little apart, so that their error bars do not hide each other.
    const double shift = (i - (chart.series.size() - 1) / 2.0) * std::min(4.0, band / 16);
    std::string points;
    std::string outline;  // of the band: its lower edge backwards, then its upper edge
    for (const ChartPoint& point : series.points) {
      if (!is_drawn(point)) continue;
      const double at = banded ? left + (point.x + 0.5) * band + shift : x(point.x);
      points += fmt::format("{:.1f},{:.1f} ", at, y(point.y));
      std::string tip = short_number(point.y);
      const double low = y(point.y - point.error);
      const double high = y(point.y + point.error);
      if (series.is_band && series.points.size() > 1) {
        outline = fmt::format("{0:.1f},{1:.1f} {2}{0:.1f},{3:.1f} ", at, low, outline, high);
      } else if (point.error > 0) {
        canvas.line(at, low, at, high, colour_of(i));
        for (const double end : {low, high}) canvas.line(at - 3, end, at + 3, end, colour_of(i));
      }
      if (point.error > 0) tip += " ± " + short_number(point.error);
      if (banded || series.points.size() < 8) canvas.dot(at, y(point.y), colour_of(i), tip);
    }
    if (!outline.empty()) canvas.shade(outline, colour_of(i));
    if (!points.empty()) canvas.polyline(points, colour_of(i), series.is_reference);
  }
  return canvas.svg(bottom + 54);
}

std::string draw(const BarChart& chart) {
  if (chart.bars.empty()) return {};
  Canvas canvas(chart.title);
  for (std::size_t i = 0; i < chart.parts.size(); ++i) {
    canvas.legend(chart.parts[i], series_colour(i));
  }
  double most = 0;
  double room = 0;
  for (const BarChart::Bar& bar : chart.bars) {
    most = std::max(most, std::accumulate(bar.values.begin(), bar.values.end(), 0.0));
    room = std::max(room, room_for(bar.name.size()));
  }
  const auto count = static_cast<double>(chart.bars.size());
  const double pitch = std::clamp(230 / count, 18.0, 56.0);
  const double bottom = canvas.top() + pitch * count;
  const Axis x(most, Canvas::margin + room + 8, plot_right);
  draw_x_ticks(canvas, x, canvas.top(), bottom);
  canvas.text((x.from + x.to) / 2, bottom + 36, Anchor::middle, chart.unit);

  double y = canvas.top() + pitch / 2;
  for (const BarChart::Bar& bar : chart.bars) {
    canvas.text(x.from - 8, y, Anchor::end, bar.name, room);
    double sum = 0;
    for (std::size_t i = 0; i < bar.values.size(); ++i) {
      const double start = x(sum);
      sum += bar.values[i];
      canvas.box(start, y - 0.36 * pitch, x(sum) - start, 0.72 * pitch, series_colour(i),
                 (chart.parts.empty() ? "" : chart.parts[i] + ": ") + short_number(bar.values[i]));
    }
    y += pitch;
  }
  return canvas.svg(bottom + 54);
}

std::string draw(const HistogramChart& chart) {
  constexpr std::size_t most_bars = 120;
  if (chart.counts.empty()) return {};
  const std::size_t bins = chart.counts.size();
  const std::size_t bins_in_bar = (bins + most_bars - 1) / most_bars;
  std::vector<double> bars((bins + bins_in_bar - 1) / bins_in_bar);
  for (std::size_t i = 0; i < bins; ++i) bars[i / bins_in_bar] += chart.counts[i];
  const auto edge = [&](std::size_t bar) {
    const auto bin = static_cast<double>(std::min(bar * bins_in_bar, bins));
    return chart.low + (chart.high - chart.low) * bin / static_cast<double>(bins);
  };

  Canvas canvas(chart.title);
  const double left = 76;
  const double bottom = canvas.top() + 230;
  const Axis x(chart.low, chart.high, left, plot_right);
  const Axis y(*std::max_element(bars.begin(), bars.end()), bottom, canvas.top());
  draw_y_ticks(canvas, y, left);
  draw_x_ticks(canvas, x, canvas.top(), bottom);
  canvas.text((left + plot_right) / 2, bottom + 36, Anchor::middle, chart.x_label);
  canvas.side_label((canvas.top() + bottom) / 2, "samples", 260);
  for (std::size_t i = 0; i < bars.size(); ++i) {
    canvas.box(x(edge(i)), y(bars[i]), 0.94 * (x(edge(i + 1)) - x(edge(i))), bottom - y(bars[i]),
               series_colour(0),
               fmt::format("{:g} to {:g}: {:.0f}", edge(i), edge(i + 1), bars[i]));
  }
  return canvas.svg(bottom + 54);
}

std::string draw(const HeatMap& chart) {
  double least = never;
  double most = -never;
  for (const double value : chart.values) {
    if (!std::isfinite(value)) continue;
    least = std::min(least, value);
    most = std::max(most, value);
  }
  if (least > most) return {};

  Canvas canvas(chart.title);
  double room = 0;
  for (const std::string& row : chart.rows) room = std::max(room, room_for(row.size()));
  const auto rows = static_cast<double>(chart.rows.size());
  const double left = 2 * Canvas::margin + room + 8;
  const double across = (plot_right - left) / static_cast<double>(chart.columns.size());
  const double down = std::max(230 / rows, 18.0);
  const double bottom = canvas.top() + down * rows;
  draw_bands(canvas, chart.columns, left, bottom);
  canvas.text((left + plot_right) / 2, bottom + 36, Anchor::middle, chart.x_label);
  canvas.side_label((canvas.top() + bottom) / 2, chart.y_label, 260);

  for (std::size_t row = 0; row < chart.rows.size(); ++row) {
    const double y = canvas.top() + (static_cast<double>(row) + 0.5) * down;
    canvas.text(left - 8, y, Anchor::end, chart.rows[row], room);
    for (std::size_t column = 0; column < chart.columns.size(); ++column) {
      const double value = chart.values[row * chart.columns.size() + column];
      if (!std::isfinite(value)) continue;
      const double x = left + static_cast<double>(column) * across;
      const double heat = most > least ? (value - least) / (most - least) : 0.5;
      canvas.box(x, y - down / 2, 0.98 * across, down - 2,
                 fmt::format("hsl(203, 70%, {:.0f}%)", 95 - 68 * heat), short_number(value));
      if (across < 40) continue;
      canvas.text(x + across / 2, y, Anchor::middle, short_number(value), across,
                  heat > 0.65 ? "#fff" : "#000");
    }
  }
  return canvas.svg(bottom + 54);
}

}  // namespace weft::detail
