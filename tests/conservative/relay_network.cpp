#include "conservative/relay_network.hpp"

namespace weft::test {
namespace relay_network {

struct Token : EventOf<Token> {
  int hops = 0;
  int ticks = 0;  // still to come at its first object

  void fields(auto& visit) {
    visit("hops", hops);
    visit("ticks", ticks);
  }
};

Token token_of(int hops, int ticks) {
  Token token;
  token.hops = hops;
  token.ticks = ticks;
  return token;
}

class RelayObject : public SimulationObject {
 public:
  explicit RelayObject(Relay relay) : relay_(std::move(relay)) {}

  void initialize(Context& context) override {
    if (relay_.prints) context.print("{} is ready", context.self());
    if (relay_.starts) {
      context.send(context.self(), *relay_.starts, token_of(relay_.hops, relay_.ticks - 1));
    }
  }

  void execute(Context& context, const Event& event) override {
    const Token& token = *event.as<Token>();
    if (context.now() >= relay_.fails_at) throw std::runtime_error("worn out");
    if (relay_.prints) context.print("{} at {}", context.self(), context.now());
    if (token.ticks > 0) context.send(context.self(), 1, token_of(token.hops, token.ticks - 1));
    if (token.hops == 0) return;
    for (const ObjectId to : relay_.to) context.send(to, relay_.delay, token_of(token.hops - 1, 0));
  }

  Time earliest_output(Time earliest_input) const override {
    return earliest_input + relay_.own_lookahead;
  }

 private:
  Relay relay_;
};

}  // namespace relay_network

void RelayNetwork::operator()(Builder& builder) const {
  builder.add(relays.size(),
              [relays = relays](ObjectId id) { return relay_network::RelayObject(relays[id]); });
  for (ObjectId id = 0; id < relays.size(); ++id) {
    for (const ObjectId to : relays[id].to) builder.connect(id, to, relays[id].declared);
  }
}

detail::Settings RelayNetwork::settings(const std::string& engine) const {
  detail::Settings settings;
  settings.engine = engine;
  settings.audit = true;
  settings.partitions = static_cast<std::uint32_t>(relays.size());
  return settings;
}

KernelRun run_checked(const RelayNetwork& network, const detail::Settings& settings,
                      std::uint64_t seed) {
  KernelRun run = run_seeded(network, settings, seed);
  EXPECT_EQ(run.answer(), run_reference(network, settings).answer()) << "seed " << seed;
  return run;
}

std::string name_of_engine(const testing::TestParamInfo<std::string>& info) {
  if (info.param == "null-message") return "NullMessage";
  return info.param == "deadlock-recovery" ? "DeadlockRecovery" : "ConditionalEvent";
}

}  // namespace weft::test
