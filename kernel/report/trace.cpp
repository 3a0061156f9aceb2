#include "report/trace.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

namespace weft::detail {
namespace {

// Times are whole microseconds, so that rounding cannot make neighbouring intervals overlap.
long long microseconds_of(const Sample& sample) { return std::llround(sample.seconds * 1e6); }

void add_interval(std::string& text, PartitionId process, const Sample& from, const Sample& to) {
  const double span = to.seconds - from.seconds;
  if (microseconds_of(to) == microseconds_of(from)) return;
  const auto counter = [&](std::string_view name, const Sample& at, double value) {
    if (!std::isfinite(value)) return;
    text +=
        ",\n" + fmt::format(R"({{"ph":"C","pid":{},"ts":{},"name":"{}","args":{{"value":{}}}}})",
                            process, microseconds_of(at), name, value);
  };
  counter("clock", to, to.clock);
  counter("GVT", to, to.gvt);
  counter("bytes", to, to.bytes);
  if (to.window > 0) counter("window", to, to.window);
  counter("events/s", from, std::round((to.processed - from.processed) / span));
  counter("rollbacks/s", from, std::round((to.rollbacks - from.rollbacks) / span));

  TimeSplit percent{};
  std::string details;
  for (std::size_t i = 0; i < percent.size(); ++i) {
    percent[i] = std::round(100 * (to.spent[i] - from.spent[i]) / span);
    details += fmt::format(R"("{} %":{},)", activity_names[i], percent[i]);
  }
  const auto longest = std::max_element(percent.begin(), percent.end()) - percent.begin();
  text += ",\n" + fmt::format(R"({{"ph":"X","pid":{0},"tid":{0},"ts":{1},"dur":{2},"name":"{3}",)"
                              R"("args":{{{4}"processed":{5},"undone":{6}}}}})",
                              process, microseconds_of(from),
                              microseconds_of(to) - microseconds_of(from),
                              activity_names[static_cast<std::size_t>(longest)], details,
                              to.processed - from.processed, to.undone - from.undone);
}

}  // namespace

std::string trace_text(const Recording& recording) {
  std::string text = R"({"displayTimeUnit":"ms","traceEvents":[)";
  for (const auto& [id, track] : recording.tracks()) {
    const PartitionId process = id + 1;  // viewers take 0 for the idle task
    text += text.ends_with('[') ? "\n" : ",\n";
    text += fmt::format(
        R"({{"ph":"M","pid":{},"name":"process_name","args":{{"name":"partition {}"}}}})", process,
        id);
    const std::vector<Sample>& samples = track.timeline.samples();
    for (std::size_t i = 1; i < samples.size(); ++i) {
      add_interval(text, process, samples[i - 1], samples[i]);
    }
  }
  return text + "\n]}\n";
}

}  // namespace weft::detail
