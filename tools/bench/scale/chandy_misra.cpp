#include "bench/scale/chandy_misra.hpp"

#include <algorithm>
#include <vector>

#include <weft/weft.hpp>

#include "bench/scale/simulated_machine.hpp"

namespace weft::scale {
namespace {

// Both are exponential, so a queue that gets every job is busy for 80% of the time.
constexpr Time mean_interarrival = 1;
constexpr Time mean_service = 0.8;

struct Process {
  enum class Kind { source, queue, junction } kind;
  double cost;
  std::uint32_t processor;
  std::vector<ObjectId> targets;  // equally likely; a sink has none
};

struct PassingJob : EventOf<PassingJob> {};

struct ProcessState : StateOf<ProcessState> {
  std::uint32_t jobs = 0;
  Time last_departure = 0;

  void fields(auto& visit) {
    visit("jobs", jobs);
    visit("last_departure", last_departure);
  }
};

// As in the paper, a process takes one event for each job, and a queue works out a job's departure
// when the job arrives.
class ProcessObject : public ObjectWith<ProcessState> {
 public:
  ProcessObject(const Process& process, std::uint32_t jobs, double& spent)
      : process_(process), jobs_(jobs), spent_(spent) {}

  void initialize(Context& context) override {
    if (process_.kind == Process::Kind::source) await_next_job(context);
  }

  void execute(Context& context, const Event& /*event*/) override {
    spent_ += process_.cost;
    ++state().jobs;
    if (process_.kind == Process::Kind::source) await_next_job(context);
    if (process_.targets.empty()) return;

    Time& departure = state().last_departure;
    departure = std::max(departure, context.now());
    if (process_.kind == Process::Kind::queue) {
      departure += context.random().exponential(mean_service);
    }
    const ObjectId target = process_.targets[context.random().below(process_.targets.size())];
    context.send_at(target, departure, PassingJob{});
  }

  Time earliest_output(Time earliest_input) const override {
    return std::max(earliest_input, state().last_departure);
  }

 private:
  void await_next_job(Context& context) {
    if (state().jobs == jobs_) return;
    context.send(context.self(), context.random().exponential(mean_interarrival), PassingJob{});
  }

  const Process& process_;
  const std::uint32_t jobs_;
  double& spent_;
};

std::vector<Process> network_of(const QueueExperiment& experiment) {
  using enum Process::Kind;
  const double ends = experiment.end_cost;
  const std::uint32_t queues = experiment.tandem_queues;
  if (queues == 0) {
    return {{source, ends, 0, {1}}, {junction, 1, 1, {2, 3}}, {queue, 3, 2, {4}},
            {queue, 3, 3, {4}},     {junction, 1, 4, {5}},    {junction, ends, 5, {}}};
  }
  std::vector<Process> network{{source, ends, 0, {1}}};
  for (std::uint32_t i = 0; i < queues; ++i) network.push_back({queue, 3, i, {i + 2}});
  network.push_back({junction, ends, queues - 1, {}});
  return network;
}

}  // namespace

Turnaround measure_turnaround(const QueueExperiment& experiment) {
  const std::vector<Process> network = network_of(experiment);
  double spent = 0;
  detail::Blueprint blueprint(experiment.seed);
  Builder builder(blueprint);
  builder.add(network.size(),
              [&](ObjectId id) { return ProcessObject(network[id], experiment.jobs, spent); });
  for (ObjectId id = 0; id < network.size(); ++id) {
    for (const ObjectId target : network[id].targets) builder.connect(id, target, 0);
  }
  builder.place([&](ObjectId id, std::uint32_t) { return network[id].processor; });
  blueprint.seal();

  // An idle processor looks for messages 20 times while a fork handles one job.
  const Machine machine{{.step = 0.05}, experiment.step_events, &spent};
  detail::Settings settings;
  settings.seed = experiment.seed;
  settings.engine = "sequential";
  const SimulatedRun sequential = simulate(blueprint, settings, machine);
  settings.engine = "null-message";
  settings.partitions = network.back().processor + 1;
  settings.null_message.channel_capacity = experiment.channel_capacity;
  const SimulatedRun parallel = simulate(blueprint, settings, machine);
  if (parallel.digest != sequential.digest) throw RunError("the answer is not the sequential one");
  return {sequential.elapsed, parallel.elapsed, parallel.statistics["null_messages"]};
}

}  // namespace weft::scale
