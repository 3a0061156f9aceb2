// A config, then overrides as KEY=VALUE, each after a byte 0x01. Any input is refused with an
// InputError, or gives settings that read back unchanged.
#include <cstdint>
#include <cstdlib>
#include <sstream>
#include <string>

#include <weft/parameters.hpp>

#include "config/config.hpp"
#include "config/json_text.hpp"
#include "config/parameter_section.hpp"

namespace weft::detail {
namespace {

void read_every_parameter(Parameters parameters) {
  for (const std::string& key : parameters.keys()) {
    const Parameters::Kind kind = parameters.kind(key);
    if (kind == Parameters::Kind::section) {
      read_every_parameter(parameters.section(key));
    } else if (kind == Parameters::Kind::list && key.size() % 2 == 0) {
      for (const Parameters& item : parameters.sections(key)) read_every_parameter(item);
    } else if (kind == Parameters::Kind::list) {
      parameters.require<std::vector<double>>(key);
    } else if (kind == Parameters::Kind::number) {
      parameters.require<std::int64_t>(key);
    } else if (kind == Parameters::Kind::text) {
      parameters.require<std::string>(key);
    }
  }
}

Config read_fuzzed_config(const std::string& input) {
  std::istringstream parts(input);
  std::string part;
  std::getline(parts, part, '\x01');
  Document document = Document::from_text("fuzz", part);
  while (std::getline(parts, part, '\x01')) {
    document.set(part.substr(0, part.find('=')), part.substr(part.find('=') + 1));
  }
  Config config = read_config(document);
  const auto section = ParameterSection::of_model(config.document);
  read_every_parameter(Parameters(section));
  section->refuse_unread();
  format_json(section->as_used());
  return config;
}

}  // namespace
}  // namespace weft::detail

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  namespace detail = weft::detail;
  detail::Config config;
  try {
    config = detail::read_fuzzed_config(std::string(data, data + size));
  } catch (const weft::InputError&) {
    return 0;
  }
  const std::string text = detail::format_json(detail::settings_json(config));
  const detail::Config again = detail::read_config(detail::Document::from_text("again", text));
  if (detail::format_json(detail::settings_json(again)) != text) std::abort();
  return 0;
}
