// Ranks as threads of this process, over a network in memory: all of the protocol but MPI itself.
#include <gtest/gtest.h>

#include <cmath>
#include <thread>

#include "runtime/checkpoint/restore.hpp"
#include "runtime/checkpoint/save.hpp"
#include "support/random_model.hpp"
#include "support/temp_folder.hpp"
#include "transport/packets.hpp"
#include "transport/process_group.hpp"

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

// Does `work` together on each rank, and returns what each has thrown.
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

// The leader's view of a run that saves to `save_to` and resumes from `resume_from`, if given.
KernelRun run_on_ranks(Rank ranks, const Build& build, const detail::Settings& settings,
                       const std::string& save_to = {}, const std::string& resume_from = {}) {
  KernelRun run;
  run.error = on_ranks(ranks, [&](detail::ProcessGroup& group) {
    detail::Blueprint blueprint(settings.seed);
    Builder builder(blueprint);
    build(builder);
    blueprint.seal();
    detail::RunHooks hooks;
    hooks.group = &group;
    hooks.line = [&](std::string_view line) { run.lines.emplace_back(line); };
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

TEST(Ranks, MessagesOfAnySizeArriveWhole) {
  const auto errors = on_ranks(2, [](detail::ProcessGroup& group) {
    for (const std::size_t size : {0, 1, 3978, 3979, 3980, 7975, 100'000}) {
      std::string own(size, '\0');
      for (std::size_t i = 0; i < size; ++i) own[i] = static_cast<char>(i % 251);
      const auto append = [](std::string& all, const std::string& next) { all += next; };
      EXPECT_TRUE(group.combine(own, append) == own + own) << size;
    }
  });
  EXPECT_EQ(errors, std::vector<std::string>(2));
}

TEST(Ranks, FailureAtAnyPointOfAnyRankReachesAll) {
  for (Rank failing = 0; failing < 3; ++failing) {
    for (int after = 0; after <= 2; ++after) {
      const auto errors = on_ranks(3, [&](detail::ProcessGroup& group) {
        for (int meetings = 0; meetings <= 2; ++meetings) {
          if (group.rank() >= failing && meetings == after) {
            throw InputError(std::to_string(group.rank()));
          }
          if (meetings < 2) group.meet();
        }
      });
      EXPECT_EQ(errors, std::vector<std::string>(3, fmt::format("bad input: {}", failing)));
    }
  }
}

TEST(Ranks, RandomModelsGiveTheSequentialAnswerAcrossACheckpoint) {
  const TempFolder folder;
  const std::string file = folder.path("run.ckpt");
  double rollbacks = 0;
  int errors = 0;
  for (const ObjectId seed : test_seeds(40)) {
    SCOPED_TRACE(seed);
    const RandomModel model = RandomModel::draw(seed);
    const KernelRun unbroken = run_reference(model, draw_settings(model, seed));
    const auto settings_for = [&](std::uint64_t variation) {
      detail::Settings settings = draw_settings(model, variation);
      settings.seed = seed;
      if (model.lookahead > 0) {
        using enum detail::Engine;
        constexpr std::array engines = {time_warp, null_message, deadlock_recovery,
                                        conditional_event};
        settings.engine = engines[variation % engines.size()];
      }
      settings.threads = 1 + variation % 5 / 4;
      return settings;
    };

    detail::Settings first = settings_for(seed);
    first.end_time = std::min(model.end_time, unbroken.outcome.final_time / 2 + 1);
    first.checkpoint.every = first.end_time / 2.5;
    KernelRun run = run_on_ranks(1 + seed % 4, model, first, file);
    if (run.error.empty()) {
      const std::vector<std::string> earlier = run.lines;
      run = run_on_ranks(1 + seed % 3, model, settings_for(seed + 1), {}, file);
      run.lines.insert(run.lines.begin(), earlier.begin(), earlier.end());
    }
    ASSERT_EQ(run.answer(), unbroken.answer());
    rollbacks += run.statistic("rollbacks");
    errors += run.error.empty() ? 0 : 1;
  }
  EXPECT_GT(rollbacks, 0);
  EXPECT_GT(errors, 0);
}

TEST(Legs, IdleStretchesAreSkipped) {
  RandomModel model;
  model.grid = 1000;
  model.lifetime = 4;
  detail::Settings settings;
  settings.partitions = 3;
  settings.checkpoint.every = 0.5;
  std::vector<Time> saved;
  detail::RunHooks hooks;
  hooks.schedule_seed = 1;
  hooks.save = [&](const detail::Cut& cut) { saved.push_back(cut.time); };
  EXPECT_EQ(run_kernel(model, settings, hooks).answer(), run_reference(model, settings).answer());
  EXPECT_EQ(saved, (std::vector<Time>{1000.5, 2000.5, 3000.5, std::nextafter(4000.0, never)}));
}

}  // namespace
}  // namespace weft::test
