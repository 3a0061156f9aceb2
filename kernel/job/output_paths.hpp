// Keeping a run's output files off its inputs and off each other.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include <fmt/format.h>

#include "checkpoint/text_position.hpp"
#include "config/config.hpp"

namespace weft::detail {

// Paths, by what a message calls them: "the config", or a key such as "output.text".
using NamedPaths = std::map<std::string, std::string>;

// Throws InputError if an output file of the config is the config itself, one of `inputs` or
// another output. Returns all of these.
NamedPaths refuse_overwriting(const Config& config, NamedPaths inputs);

// The name of the one among `paths` that writing to `output` would overwrite, if there is one.
std::optional<std::string> overwritten_by(const std::string& output, const NamedPaths& paths);

// Throws InputError at the line of `key`. The message is the key and then `reason`.
[[noreturn]] void refuse_output(const Config& config, const std::string& key,
                                std::string_view reason);

// Refuses to resume unless the file that `key` leads to starts as it did at the checkpoint.
void require_earlier_output(const Config& config, const std::string& key, const std::string& path,
                            const TextPosition& start);

// Makes `file` from `path` and `options`, unless the path is empty. A refusal names `key`.
template <class File, class... Options>
void open_output(std::optional<File>& file, const Config& config, const std::string& key,
                 const std::string& path, const Options&... options) {
  try {
    if (!path.empty()) file.emplace(path, options...);
  } catch (const InputError& error) {
    refuse_output(config, key, fmt::format(": {}", error.what()));
  }
}

}  // namespace weft::detail
