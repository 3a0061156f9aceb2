#pragma once

#include <fmt/format.h>

#include <string_view>

#include <weft/detail/event_key.hpp>

namespace weft::detail {

// Fails the run unless a condition of the protocol holds for the event with this key.
inline void audit(bool holds, std::string_view violation, const EventKey& key) {
  if (holds) return;
  throw RunError(fmt::format(
      "audit: {} (time {}, sent by object {} at {}). Either the model is not repeatable, which "
      "`weft check` will show, or this is a fault in Weft",
      violation, key.time, key.sender, key.send_time));
}

}  // namespace weft::detail
