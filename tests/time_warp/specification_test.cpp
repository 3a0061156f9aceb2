#include "time_warp/specification.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <map>

#include "support/random_model.hpp"

namespace weft::test::specification {

constexpr double end_time = 12;

// A process whose every choice follows from its variables and inputs.
struct RandomProcess {
  std::uint32_t objects;
  bool ties;

  Message send(Random& random, std::uint32_t source, double now) const {
    // Binary fractions, so that no sum of times is rounded.
    const double delay =
        ties ? 1 + random.below(3) : std::ceil(0.5 + 1024 * random.exponential()) / 1024;
    return {now + delay, now, random.below(objects), source, true, random.below(4U)};
  }

  List operator()(const List& inputs, std::uint64_t& variables) const {
    std::uint64_t sum = 0;
    for (const Message& input : inputs) sum += detail::mix(input.body + 1, input.source);
    variables = detail::mix(variables, sum);
    Random random(variables);
    List outputs;
    // Never more than one beyond the inputs, and as often one fewer.
    const std::size_t count = inputs.size() + random.bernoulli(0.1) - random.bernoulli(0.1);
    while (outputs.size() < count) {
      outputs.push_back(send(random, inputs[0].destination, inputs[0].recv_time));
    }
    return outputs;
  }
};

struct Letter : EventOf<Letter> {
  std::uint64_t body = 0;
  void fields(auto& visit) { visit("body", body); }
};

struct InstantEnds : EventOf<InstantEnds> {};

struct Desk : StateOf<Desk> {
  std::uint64_t variables = 0;
  std::vector<std::uint64_t> bodies;
  std::vector<ObjectId> sources;

  void fields(auto& visit) {
    visit("variables", variables);
    visit("bodies", bodies);
    visit("sources", sources);
  }
};

std::string line_for(std::uint32_t id, const ProcessState& state) {
  return fmt::format("{} {} {}", state.lvt, id, state.variables);
}

// The same process as a Weft object. Weft runs one event at a time, so it gathers an instant's
// inputs and runs the process on a timer that follows them.
class Clerk : public ObjectWith<Desk> {
 public:
  Clerk(RandomProcess process, List initial) : process_(process), initial_(std::move(initial)) {}

  void initialize(Context& context) override { send(context, initial_); }

  void execute(Context& context, const Event& event) override {
    Desk& desk = state();
    if (const auto* letter = event.as<Letter>()) {
      if (desk.bodies.empty()) context.start_timer(0, InstantEnds{}, Priority{1});
      desk.bodies.push_back(letter->body);
      desk.sources.push_back(context.sender());
      return;
    }
    List inputs;
    for (; !desk.bodies.empty(); desk.bodies.pop_back(), desk.sources.pop_back()) {
      inputs.push_back(
          {context.now(), 0, context.self(), desk.sources.back(), true, desk.bodies.back()});
    }
    send(context, process_(inputs, desk.variables));
    context.print("{}", line_for(context.self(), {context.now(), desk.variables}));
  }

 private:
  static void send(Context& context, const List& messages) {
    for (const Message& message : messages) {
      Letter letter;
      letter.body = message.body;
      context.send(message.destination, message.recv_time - context.now(), letter);
    }
  }

  RandomProcess process_;
  List initial_;
};

// Runs the specification to the end, checking its theorems at each snapshot, and returns a line for
// each state that it has kept, in order of time and then of object.
std::vector<std::string> simulate(SimulationSnapshot& snapshot, const Process& process,
                                  const std::function<bool()>& is_late) {
  for (double gvt = 0; gvt < end_time && !testing::Test::HasFailure();) {
    snapshot.advance(process, end_time, is_late);
    EXPECT_TRUE(snapshot.is_valid());
    const double before = std::exchange(gvt, snapshot.gvt());
    EXPECT_GE(gvt, before);
  }
  std::multimap<double, std::string> by_time;
  for (std::uint32_t id = 0; id < snapshot.processes.size(); ++id) {
    for (const ProcessState& state : snapshot.processes[id].state_list) {
      if (state.lvt > 0) by_time.emplace(state.lvt, line_for(id, state));
    }
  }
  std::vector<std::string> lines;
  for (const auto& [time, line] : by_time) lines.push_back(line);
  return lines;
}

TEST(Specification, SignInsertAnnihilatesOneOppositeInEitherOrder) {
  const Message message{.recv_time = 2};
  const Message antimessage{.recv_time = 2, .positive = false};
  List list{message, message};
  sign_insert(antimessage, list);
  EXPECT_EQ(list, List{message});
  list = {antimessage};
  sign_insert(message, list);
  EXPECT_EQ(list, List{});
}

TEST(Specification, TheKernelCommitsTheStatesThatTheSpecificationKeeps) {
  int its_rollbacks = 0;
  double our_rollbacks = 0;
  for (ObjectId seed = 0; seed < 150; ++seed) {
    Random random(seed);
    const RandomProcess process{2 + random.below(7U), random.bernoulli(0.5)};
    SimulationSnapshot snapshot{{}, std::vector<SimObjState>(process.objects)};
    std::vector<List> initial;
    for (std::uint32_t id = 0; id < process.objects; ++id) {
      initial.push_back({process.send(random, id, 0), process.send(random, id, 0)});
      snapshot.processes[id].ether = initial.back();
    }
    const auto lines =
        simulate(snapshot, process, [&] { return random.bernoulli(seed % 2 * 0.3); });

    detail::Settings settings = draw_settings({}, seed);
    settings.end_time = end_time;
    const auto build = [&](Builder& builder) {
      builder.add(process.objects, [&](ObjectId id) { return Clerk(process, initial[id]); });
    };
    const KernelRun run = run_seeded(build, settings, seed);
    ASSERT_EQ(run.error, "") << "seed " << seed;
    ASSERT_EQ(run.lines, lines) << "seed " << seed;
    its_rollbacks += snapshot.rollbacks;
    our_rollbacks += run.statistic("rollbacks");
  }
  EXPECT_GT(its_rollbacks, 1000);
  EXPECT_GT(our_rollbacks, 1000);
}

}  // namespace weft::test::specification
