#pragma once

#include <map>
#include <string>

#include <json/value.h>

#include "base/output_file.hpp"

namespace weft::detail {

// The runs of a sweep so far, one line of JSON for each, so that it can resume however it ended.
class Journal {
 public:
  // Reads what is there, except a line that was cut short. Throws InputError if the file cannot be
  // written or another sweep has it open.
  explicit Journal(const std::string& path);

  // The latest entry that an earlier sweep made under `id`, or null.
  Json::Value find(const std::string& id) const;
  void add(const std::string& id, Json::Value entry);

 private:
  std::map<std::string, Json::Value> earlier_;
  OutputFile file_;
};

}  // namespace weft::detail
