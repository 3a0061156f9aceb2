#include "job/memory_needs.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/machine.hpp"
#include "core/executor.hpp"
#include "core/pending/event_sorter.hpp"

namespace weft::detail {
namespace {

constexpr std::size_t one_mebibyte = std::size_t{1} << 20;

// A lower bound, since it leaves out what the objects allocate.
std::size_t least_object_bytes(const Blueprint& blueprint) {
  return blueprint.object_bytes() + blueprint.size() * sizeof(LogicalProcess);
}

// The threads that the run starts in this process, beside the one that it is called on.
std::size_t extra_threads(const Settings& settings, const Membership& membership) {
  if (settings.is_sequential()) return 0;
  const std::uint32_t partitions = (settings.partitions + membership.ranks - 1) / membership.ranks;
  return std::min(settings.threads, partitions) - 1;
}

std::size_t left_after(std::size_t room, std::size_t taken) { return room - std::min(room, taken); }

// What the objects' initial events take, counted until it is more than `limit`. An object that
// fails ends the count, since the run has its own error to report.
std::size_t initial_event_bytes(const Blueprint& blueprint, std::size_t limit) {
  constexpr ObjectId objects_at_once = 1000;
  const Placement placement = Placement::block(blueprint.size(), 1);
  Pool pool;
  Executor executor(blueprint, placement, pool, limit);
  std::size_t bytes = 0;
  for (ObjectId first = 0; first < blueprint.size() && bytes <= limit; first += objects_at_once) {
    const ObjectTable objects(blueprint, placement, first,
                              std::min(objects_at_once, blueprint.size() - first));
    for (LogicalProcess& lp : objects.lps()) {
      executor.initialize(lp);
      if (executor.cancellations().empty()) {
        bytes += pool.bytes_in_use() + executor.sends().size() * sizeof(Entry);
      }
      const bool failed = executor.has_rare_effects() && executor.take_output().error;
      executor.drop_effects();
      if (failed) return 0;
    }
  }
  return bytes;
}

}  // namespace

void fit_defaults_to_memory(Config& config, const Blueprint& blueprint,
                            const Membership& membership) {
  Settings& settings = config.settings;
  const Json::Value& given = config.document->root();
  const std::size_t address_space = address_space_left();
  // Ranks must agree on the partitions, and each may have another limit.
  if (!given.isMember("threads") && membership.ranks == 1) {
    const std::size_t affordable = 1 + address_space / 4 / thread_stack_bytes();
    settings.threads =
        static_cast<std::uint32_t>(std::min<std::size_t>(settings.threads, affordable));
    if (!given.isMember("partitions")) {
      settings.partitions = std::min(settings.partitions, settings.threads);
    }
  }
  if (given.isMember("memory_limit_mb")) return;

  // The default is half of the memory. It falls in steps of a sixteenth, so that it does not vary
  // from run to run with the size of a small model.
  std::size_t limit = settings.memory_limit_bytes;
  const std::size_t objects = least_object_bytes(blueprint) / membership.ranks;
  const std::size_t step = std::max<std::size_t>(limit / 16, 1);
  limit -= std::min<std::size_t>((objects + private_bytes()) / 2 / step, 15) * step;
  // Aligning a slab to a huge page can double its addresses, so a third of those is safe.
  const std::size_t stacks = extra_threads(settings, membership) * thread_stack_bytes();
  limit = std::min(limit, left_after(address_space, objects + stacks) / 3);
  settings.memory_limit_bytes = std::max<std::size_t>(limit / one_mebibyte, 1) * one_mebibyte;
}

void require_room_for_run(const Config& config, const Blueprint& blueprint,
                          const Membership& membership) {
  const std::size_t address_space = address_space_left();
  const std::size_t threads = extra_threads(config.settings, membership);
  if (threads * thread_stack_bytes() > address_space) {
    const Json::Value& root = config.document->root();
    config.document->fail(
        root.isMember("threads") ? root["threads"] : root,
        fmt::format("{} threads need {} MB for their stacks, but the limit on address space "
                    "(ulimit -v) leaves {} MB; lower threads or ulimit -s, or raise the limit",
                    threads + 1, threads * thread_stack_bytes() / one_mebibyte,
                    address_space / one_mebibyte));
  }
  const std::size_t objects = least_object_bytes(blueprint) / membership.ranks;
  const std::size_t room = std::min(address_space, fatal_memory_bytes());
  if (objects > room) {
    throw RunError(fmt::format(
        "out of memory: the model's {} objects need at least {} MB in this process, but it may use "
        "{} MB{}",
        blueprint.size(), objects / one_mebibyte, room / one_mebibyte,
        room == address_space ? " (ulimit -v)" : ""));
  }
}

void require_room_for_initial_events(const Settings& settings, const Blueprint& blueprint) {
  const std::size_t limit = settings.memory_limit_bytes;
  if (least_object_bytes(blueprint) <= std::max(limit, 64 * one_mebibyte)) return;
  if (!blueprint.never_speculated().empty()) return;  // its handlers must not run twice
  if (initial_event_bytes(blueprint, limit) <= limit) return;
  throw RunError(fmt::format(
      "out of memory: the events that the model's {} objects start with need more than the limit "
      "of {:g} MB; raise memory_limit_mb",
      blueprint.size(), static_cast<double>(limit) / one_mebibyte));
}

}  // namespace weft::detail
