#pragma once

#include <string>

#include <weft/detail/event_key.hpp>
#include <weft/event.hpp>

#include "core/settings.hpp"

namespace weft::detail {

// Whether the log is to show an event. The settings' objects are sorted.
bool is_logged(const EventLogSettings& log, const EventKey& key, ObjectId receiver);

// An event's line of JSON, without its end. It holds nothing that depends on the engine or layout.
std::string event_log_line(const EventKey& key, ObjectId receiver, const Event& event);

}  // namespace weft::detail
