#include "job/output_paths.hpp"

#include <filesystem>
#include <utility>

#include "checkpoint/block_file.hpp"

namespace weft::detail {
namespace {

// Devices and pipes may be shared; files, and files yet to be made, may not.
bool would_overwrite(const std::string& output, const std::string& other) {
  std::error_code error;
  if (!std::filesystem::exists(output, error)) return absolute_path(output) == absolute_path(other);
  return std::filesystem::is_regular_file(output, error) &&
         std::filesystem::equivalent(output, other, error);
}

// A BlockWriter removes or renames the draft that it keeps beside the checkpoint.
void refuse_overwriting_by_draft(const Config& config, const NamedPaths& taken) {
  const std::string& checkpoint = config.settings.checkpoint.file;
  if (checkpoint.empty()) return;
  std::error_code error;
  const std::string draft = draft_path_of(std::filesystem::weakly_canonical(checkpoint, error));
  if (const auto owner = overwritten_by(draft, taken)) {
    refuse_output(config, "checkpoint.file",
                  fmt::format(" is first written to {}, which is {}; rename one of them",
                              taken.at(*owner), *owner));
  }
}

}  // namespace

NamedPaths refuse_overwriting(const Config& config, NamedPaths inputs) {
  NamedPaths taken = std::move(inputs);
  if (!config.document->file().empty()) taken["the config"] = config.document->file();
  const std::pair<std::string, std::string> outputs[] = {
      {"output.text", config.text_file},
      {"output.result", config.result_file},
      {"output.report", config.report_file},
      {"output.trace", config.trace_file},
      {"output.events", config.settings.event_log.file},
      {"series.file", config.settings.series.file},
      {"checkpoint.file", config.settings.checkpoint.file}};
  for (const auto& [key, path] : outputs) {
    if (path.empty()) continue;
    NamedPaths others = taken;
    if (key == "checkpoint.file") others.erase("--resume");
    if (const auto owner = overwritten_by(path, others))
      refuse_output(config, key, fmt::format(" is the same file as {}; choose another", *owner));
    taken[key] = path;
  }
  refuse_overwriting_by_draft(config, taken);
  return taken;
}

std::optional<std::string> overwritten_by(const std::string& output, const NamedPaths& paths) {
  for (const auto& [name, other] : paths) {
    if (would_overwrite(output, other)) return name;
  }
  return std::nullopt;
}

void refuse_output(const Config& config, const std::string& key, std::string_view reason) {
  config.document->fail(*find_dotted(config.document->root(), key),
                        fmt::format("{}{}", key, reason));
}

// A device or a pipe keeps nothing that could be checked.
void require_earlier_output(const Config& config, const std::string& key, const std::string& path,
                            const TextPosition& start) {
  std::error_code error;
  if (path.empty() || std::filesystem::is_other(path, error)) return;
  if (position_in_file(path, start.bytes) == start) return;
  refuse_output(config, key,
                fmt::format(": {} does not start with the {} bytes that were printed before the "
                            "checkpoint; put them back, or set {} to null{}",
                            path, start.bytes, key,
                            key == "output.text" ? " to get only the later lines" : ""));
}

}  // namespace weft::detail
