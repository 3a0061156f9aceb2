#include "core/output/event_log.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "modelling/field_json.hpp"

namespace weft::detail {

bool is_logged(const EventLogSettings& log, const EventKey& key, ObjectId receiver) {
  if (key.time < log.from || key.time >= log.until) return false;
  return !log.objects || std::ranges::binary_search(*log.objects, receiver) ||
         std::ranges::binary_search(*log.objects, key.sender);
}

std::string event_log_line(const EventKey& key, ObjectId receiver, const Event& event) {
  std::string line = fmt::format(R"({{"time":{},"receiver":{},"sender":{},"type":)", key.time,
                                 receiver, key.sender);
  append_json_text(line, event.weft_type().name);
  line += R"(,"fields":)";
  FieldJson fields(line);
  fields.enter("", Kind::record, typeid(event));
  event.weft_inspect(fields);
  fields.leave();
  line += '}';
  return line;
}

}  // namespace weft::detail
