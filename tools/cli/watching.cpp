#include "cli/watching.hpp"

#include <charconv>
#include <cmath>

#include "cli/process.hpp"
#include "config/json_text.hpp"

namespace weft::detail {

Flag events_flag(std::uint64_t unending) {
  return {"events", "N",
          fmt::format("Stop after about N events; default: all, or {} with no end_time", unending)};
}

Reach reach_of(const Invocation& invocation, const Settings& settings, std::uint64_t unending) {
  Reach reach{.end_time = settings.end_time};
  if (const auto text = invocation.value("events")) {
    double events = 0;
    const char* end = text->data() + text->size();
    if (std::from_chars(text->data(), end, events).ptr != end || !(events >= 1 && events <= 1e18) ||
        events != std::floor(events)) {
      throw InputError(
          fmt::format("--events {}: must be a whole number from 1 to 1e18", excerpt(*text)));
    }
    reach.events = static_cast<std::uint64_t>(events);
  } else if (settings.end_time == never) {
    reach.events = unending;
  }
  reach.interrupt = &catch_interrupts();
  return reach;
}

std::string extent_text(const Extent& extent, ObjectId objects) {
  const char* ending = extent.stop == Extent::Stop::drained    ? "no event was left"
                       : extent.stop == Extent::Stop::end_time ? "the run reached end_time"
                       : extent.stop == Extent::Stop::stopped  ? "the model stopped the run"
                       : extent.stop == Extent::Stop::interrupted
                           ? "it was interrupted"
                           : "it stopped short of the end; --events takes it further";
  return fmt::format("{} event{} of {} object{}, up to time {:.9g}, when {}", extent.events,
                     extent.events == 1 ? "" : "s", objects, objects == 1 ? "" : "s",
                     extent.final_time, ending);
}

int exit_code_of(const Extent& extent) {
  return extent.stop == Extent::Stop::interrupted ? exit_interrupted : exit_done;
}

}  // namespace weft::detail
