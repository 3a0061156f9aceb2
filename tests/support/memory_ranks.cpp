#include "support/memory_ranks.hpp"

#include <thread>

#include "checkpoint/restore.hpp"
#include "checkpoint/save.hpp"
#include "partitioning/partitioners.hpp"
#include "transport/ranks/packets.hpp"

namespace weft::test {
namespace {

using detail::Rank;

// Delivers packets a few at a time, and those of different senders in any order.
class MemoryNetwork final : public detail::Network {
 public:
  struct Wires {
    explicit Wires(Rank count) : ranks(count), queues(std::size_t{count} * count) {}

    Rank ranks;
    std::mutex mutex;
    detail::PacketStock stock;
    std::vector<detail::PacketQueue> queues;  // by sender, then receiver
  };

  MemoryNetwork(Wires& wires, Rank rank)
      : wires_(wires), rank_(rank), random_(rank), arriving_(wires.ranks) {}

  detail::Membership membership() const override { return {rank_, wires_.ranks}; }
  std::size_t backlog() const override { return 0; }

  void send(Rank to, std::span<const std::byte> head, std::span<const std::byte> body) override {
    const std::lock_guard lock(wires_.mutex);
    append_message(wires_.queues[rank_ * wires_.ranks + to], wires_.stock, head, body);
  }

  bool poll(const Receiver& receive) override {
    const Rank from = random_.below(wires_.ranks);
    std::unique_lock lock(wires_.mutex);
    detail::PacketQueue& queue = wires_.queues[from * wires_.ranks + rank_];
    if (queue.empty()) return false;
    arriving_[from].take(*queue.front(), [&](auto message) { receive(from, message); });
    queue.pop_front();
    return true;
  }

 private:
  Wires& wires_;
  Rank rank_;
  Random random_;
  std::vector<detail::Reassembly> arriving_;
};

}  // namespace

std::vector<std::string> on_ranks(Rank ranks,
                                  const std::function<void(detail::ProcessGroup&)>& work) {
  MemoryNetwork::Wires wires(ranks);
  std::vector<std::string> errors(ranks);
  std::vector<std::jthread> threads;
  threads.reserve(ranks);
  for (Rank rank = 0; rank < ranks; ++rank) {
    threads.emplace_back([&, rank] {
      detail::ProcessGroup group(std::make_unique<MemoryNetwork>(wires, rank));
      try {
        group.together([&] { work(group); });
      } catch (const InputError& error) {
        errors[rank] = std::string("bad input: ") + error.what();
      } catch (const std::exception& error) {
        errors[rank] = error.what();
      }
    });
  }
  threads.clear();
  return errors;
}

detail::Blueprint build_on_rank(const Build& build, const detail::Settings& settings,
                                const detail::ProcessGroup& group) {
  detail::ArcShare share = arc_share(settings, group.membership());
  share.whole_up_to = 5;
  detail::Blueprint blueprint(settings.seed, share, settings.time_resolution);
  Builder builder(blueprint);
  build(builder);
  blueprint.seal();
  return blueprint;
}

KernelRun run_on_ranks(Rank ranks, const Build& build, const detail::Settings& settings,
                       const std::string& save_to, const std::string& resume_from) {
  KernelRun run;
  run.error = on_ranks(ranks, [&](detail::ProcessGroup& group) {
    detail::Blueprint blueprint = build_on_rank(build, settings, group);
    detail::RunHooks hooks;
    hooks.group = &group;
    hooks.line = [&](std::string_view line) { run.lines.emplace_back(line); };
    hooks.warning = [&](std::string_view warning) { run.warnings.emplace_back(warning); };
    if (!save_to.empty()) {
      hooks.save = [&](const detail::Cut& cut) { save_checkpoint(save_to, {}, {}, cut, group); };
    }
    if (!resume_from.empty()) {
      hooks.restore = [&](auto regions) {
        return detail::CheckpointReader(resume_from).restore(regions, group);
      };
    }
    const detail::Outcome outcome = detail::run(blueprint, settings, hooks);
    if (group.leads()) run.outcome = outcome;
  })[0];
  return run;
}

}  // namespace weft::test
