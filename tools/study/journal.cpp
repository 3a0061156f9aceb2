#include "study/journal.hpp"

#include <fstream>

#include <weft/types.hpp>

#include "config/document.hpp"
#include "config/json_text.hpp"

namespace weft::detail {

Journal::Journal(const std::string& path) try : file_(path) {
  std::ifstream lines(path, std::ios::binary);
  std::uint64_t whole_bytes = 0;
  for (std::string line; std::getline(lines, line) && !lines.eof();) {
    whole_bytes += line.size() + 1;
    try {
      const Json::Value entry = parse_json(TextFile::from_bytes(path, line));
      const Json::Value* id = find_member(entry, "id");
      if (id != nullptr && id->isString()) earlier_[id->asString()] = entry;
    } catch (const InputError&) {
      continue;  // that run is simply done again
    }
  }
  file_.keep(whole_bytes);
} catch (const FileInUse&) {
  throw InputError(path + ": another sweep is writing to this folder");
}

Json::Value Journal::find(const std::string& id) const {
  const auto found = earlier_.find(id);
  return found == earlier_.end() ? Json::Value() : found->second;
}

void Journal::add(const std::string& id, Json::Value entry) {
  entry["id"] = id;
  file_.append(format_json_line(entry) + "\n");
  file_.flush();
}

}  // namespace weft::detail
