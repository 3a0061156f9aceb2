#include "job/rank_defaults.hpp"

#include <algorithm>

#include "config/json_text.hpp"
#include "config/options.hpp"

namespace weft::detail {

void fit_defaults_to_ranks(Config& config, ProcessGroup& group) {
  if (group.size() == 1) return;
  Settings& settings = config.settings;
  const Membership& membership = group.membership();
  const auto least_share = [&](std::uint64_t whole, Rank sharers) {
    return group.least(std::max<std::uint64_t>(whole / sharers, 1));
  };
  const std::uint64_t threads = least_share(settings.threads, membership.ranks_on_cores);
  const std::uint64_t megabytes =
      least_share(settings.memory_limit_bytes >> 20, membership.ranks_on_machine);

  settings.adapt = false;  // objects do not move between ranks
  const Json::Value& given = config.document->root();
  if (!given.isMember("threads")) settings.threads = static_cast<std::uint32_t>(threads);
  if (!given.isMember("memory_limit_mb")) settings.memory_limit_bytes = megabytes << 20;
  if (!given.isMember("partitions")) {
    settings.partitions = std::min(settings.threads * group.size(), max_partitions);
  }
}

// Paths may differ from machine to machine, and so may a process's threads and limits.
void require_same_on_all_ranks(Config config, const std::map<std::string, std::string>& identity,
                               ProcessGroup& group) {
  Hasher hasher;
  Settings& settings = config.settings;
  for (std::string* path : {&settings.checkpoint.file, &settings.series.file,
                            &settings.event_log.file, &settings.tables_folder}) {
    hasher.put(std::exchange(*path, {}).empty());
  }
  config.text_file = config.result_file = config.report_file = config.trace_file = "";
  config.settings.threads = 1;
  config.max_wall_seconds = never;
  config.settings.memory_limit_bytes = 0;
  write_field(hasher, format_json_line(settings_json(config)));
  write_field(hasher, identity);
  if (!group.all_same(hasher.value())) {
    throw InputError(config.document->name() +
                     ": the ranks read different settings, parameters or input files");
  }
}

}  // namespace weft::detail
