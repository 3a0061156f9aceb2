#pragma once

#include <memory>
#include <string>

#include <json/value.h>

#include "config/document.hpp"
#include "core/settings.hpp"

namespace weft::detail {

// A config, checked but for the model's own parameters, and with every default filled in.
struct Config {
  std::shared_ptr<const Document> document;
  std::string model_name;  // empty if it was left out
  Settings settings;
  std::string text_file;  // output.text, or empty
  std::string result_file;
  std::string report_file;
  std::string trace_file;
  bool time_split = false;
  double max_wall_seconds = never;
};

// Throws InputError with the file, line and key of a fault.
Config read_config(Document document);

// Every setting but `model`, with absolute paths.
Json::Value settings_json(const Config& config);

// Whether this is a config of WARPED or warped2, not of Weft.
bool is_warped_config(const Json::Value& root);

}  // namespace weft::detail
