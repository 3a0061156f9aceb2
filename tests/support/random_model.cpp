#include "support/random_model.hpp"

#include <array>
#include <cmath>
#include <cstdlib>
#include <map>

#include <weft/weft.hpp>

#include "base/sanitizers.hpp"

namespace weft::test {
namespace random_model {

template <class T>
T pick(Random& random, std::initializer_list<T> choices) {
  return choices.begin()[random.below(choices.size())];
}

struct Token : EventOf<Token> {
  int hops = 0;
  std::uint64_t tag = 0;
  std::string cargo;

  void fields(auto& visit) {
    visit("hops", hops);
    visit("tag", tag);
    visit("cargo", cargo);
  }
};

// A token with no cargo, small enough to cross between threads as its bytes.
struct PlainToken : EventOf<PlainToken> {
  int hops = 0;
  std::uint32_t tag = 0;

  void fields(auto& visit) {
    visit("hops", hops);
    visit("tag", tag);
  }
};

struct Alarm : EventOf<Alarm> {};

struct Memory : StateOf<Memory> {
  std::uint64_t hash = 0;
  std::vector<std::uint64_t> recent;
  std::map<ObjectId, int> senders;
  std::array<Timer, 2> timers;

  void fields(auto& visit) {
    visit("hash", hash);
    visit("recent", recent);
    visit("senders", senders);
    visit("timers", timers);
  }
};

// Saved by logging its changes.
struct TrackedMemory : StateOf<TrackedMemory> {
  std::uint64_t hash = 0;
  Deque<std::string> recent;
  Map<ObjectId, Vector<std::uint64_t>> senders;
  HashMap<std::uint64_t, Set<int>> buckets;
  std::array<Timer, 2> timers;

  // Changes each container, and folds what it reads there into the hash.
  void stir(ObjectId sender) {
    recent.emplace_back(hash % 24, 'x');
    if (recent.size() > 2) recent.erase(recent.begin() + hash % 3);
    Vector<std::uint64_t>& heard = senders[sender % 2];
    heard.resize(1 + hash % 5, hash);
    hash += ++heard[hash % heard.size()] + recent.front().size();
    if (hash % 7 == 0) heard.swap(senders.begin()->second);
    if (!buckets[hash % 2].insert(static_cast<int>(hash % 3)).second) buckets.erase(hash % 2);
    if (!buckets.empty()) hash += buckets.cbegin()->second.size();
  }

  void fields(auto& visit) {
    visit("hash", hash);
    visit("recent", recent);
    visit("senders", senders);
    visit("buckets", buckets);
    visit("timers", timers);
  }
};

// Small enough to be saved as its bytes, and so too small to keep a timer.
struct PlainMemory : StateOf<PlainMemory> {
  std::uint64_t hash = 0;
  std::uint64_t events = 0;

  void fields(auto& visit) {
    visit("hash", hash);
    visit("events", events);
  }
};

constexpr ObjectId neighbours = 3;

ObjectId neighbour(const RandomModel& shape, ObjectId id, ObjectId which) {
  return (id * (which + 1) + which * which + 1) % shape.objects;
}

template <class S>
class Actor : public ObjectWith<S> {
 public:
  using ObjectWith<S>::state;

  explicit Actor(const RandomModel& shape) : shape_(shape) {}

  void initialize(Context& context) override {
    Random& random = context.random();
    for (int i = 0; i < shape_.events_per_object; ++i) {
      Token token;
      token.tag = random();
      context.send(random.below(shape_.objects), delay(random), token, priority(random));
    }
    if (random.bernoulli(shape_.prints)) context.print("{} starts", context.self());
  }

  void execute(Context& context, const Event& event) override {
    Random& random = context.random();
    remember(context, event);
    if (random.bernoulli(shape_.prints)) {
      context.print("{} {} {} {:x}", context.now(), context.self(), context.sender(), state().hash);
    }
    if (event.as<Alarm>() == nullptr) {
      if constexpr (!std::is_same_v<S, PlainMemory>) {
        if (random.bernoulli(shape_.timers)) use_timer(context);
      }
      pass_on(context, as_token(event));
    }
    if (random.bernoulli(shape_.errors)) throw std::runtime_error(std::to_string(state().hash));
  }

 private:
  static Token as_token(const Event& event) {
    if (const auto* token = event.as<Token>()) return *token;
    Token token;
    token.hops = event.as<PlainToken>()->hops;
    token.tag = event.as<PlainToken>()->tag;
    return token;
  }

  void remember(const Context& context, const Event& event) {
    S& memory = state();
    memory.hash = detail::mix(memory.hash, event.weft_hash() + context.sender());
    if constexpr (std::is_same_v<S, Memory>) {
      memory.recent.resize(memory.hash % 24, memory.hash);
      ++memory.senders[context.sender() % 3];
    } else if constexpr (std::is_same_v<S, TrackedMemory>) {
      memory.stir(context.sender());
    } else {
      memory.hash += ++memory.events;
    }
  }

  void use_timer(Context& context) {
    Random& random = context.random();
    Timer& timer = state().timers[random.below(2U)];
    if (random.bernoulli(0.7)) context.cancel(timer);
    if (random.bernoulli(0.3)) return;
    const Time wait = random.bernoulli(0.1) ? 1000 : delay(random);
    timer = context.start_timer(wait, Alarm{}, priority(random));
    if (random.bernoulli(0.1)) context.cancel(timer);
  }

  void pass_on(Context& context, Token token) const {
    if (++token.hops == shape_.lifetime) return;
    Random own(token.tag);
    if (!own.bernoulli(shape_.forgets)) own = Random(context.random()() ^ state().hash);
    // Mostly one, and as often none as two.
    for (int copies = pick(own, {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 2}); copies != 0;
         --copies) {
      token.tag = own();
      token.cargo.assign(own.bernoulli(0.2) ? own.below(60U) : 0, 'x');
      ObjectId to = shape_.promise == RandomModel::Promise::arcs
                        ? neighbour(shape_, context.self(), own.below(neighbours))
                        : own.below(shape_.objects);
      if (own.bernoulli(0.2)) to = context.self();
      const Time wait = (to == context.self() ? 0 : shape_.lookahead) + delay(own);
      if (token.tag % 2 == 0) {
        context.send(to, wait, token, priority(own));
      } else {
        PlainToken plain;
        plain.hops = token.hops;
        plain.tag = static_cast<std::uint32_t>(token.tag);
        context.send(to, wait, plain, priority(own));
      }
    }
  }

  Time delay(Random& random) const {
    if (random.bernoulli(shape_.zero_delays)) return 0;
    const Time time = random.exponential();
    return shape_.grid == 0 ? time : std::ceil(time / shape_.grid) * shape_.grid;
  }

  static Priority priority(Random& random) {
    return {pick<std::int16_t>(random, {0, 0, 0, 0, 0, 1, -1, 7})};
  }

  RandomModel shape_;
};

}  // namespace random_model

RandomModel RandomModel::draw(std::uint64_t seed) {
  using random_model::pick;
  Random random(seed, 100);
  RandomModel model;
  model.objects = pick<ObjectId>(random, {1, 2, 3, 5, 8, 16, 33, 64, 100});
  model.events_per_object = pick(random, {1, 2, 5});
  model.grid = pick(random, {0.0, 0.0, 0.25, 1.0});
  model.promise = pick(random, {Promise::none, Promise::none, Promise::lookahead, Promise::arcs});
  model.lookahead = model.promise == Promise::none ? 0 : pick(random, {0.0, 0.1, 0.25, 1.0});
  model.zero_delays = pick(random, {0.0, 0.1, 0.4});
  model.timers = pick(random, {0.0, 0.1, 0.6});
  model.prints = pick(random, {0.0, 0.02, 0.5});
  model.errors = pick(random, {0.0, 0.0, 0.0, 0.001});
  model.forgets = pick(random, {0.0, 0.5, 1.0});
  // About a thousand events.
  const int hops = 2 + 800 / static_cast<int>(model.objects) / model.events_per_object;
  model.lifetime = random.bernoulli(0.4) ? hops : 0;
  model.end_time = model.lifetime != 0 && random.bernoulli(0.7) ? never : hops;
  model.time_resolution = pick(random, {0.0, 0.0, 0.0, 0.0, 0.0, 1e-9, 0.1, 0.07, 0.125});
  if (model.grid == 0.25 && random.bernoulli(0.5)) model.grid = 0.3;
  return model;
}

void RandomModel::operator()(Builder& builder) const {
  using namespace random_model;
  builder.add(objects / 2, [shape = *this](ObjectId) { return Actor<PlainMemory>(shape); });
  builder.add(objects / 3, [shape = *this](ObjectId) { return Actor<TrackedMemory>(shape); });
  builder.add(objects - objects / 2 - objects / 3,
              [shape = *this](ObjectId) { return Actor<Memory>(shape); });
  builder.decimal_time(grid);
  if (promise == Promise::lookahead) builder.lookahead(lookahead);
  if (promise != Promise::arcs) return;
  for (ObjectId id = 0; id < objects; ++id) {
    for (ObjectId which = 0; which < neighbours; ++which) {
      builder.connect(id, neighbour(*this, id, which), lookahead);
    }
  }
}

detail::Settings draw_settings(const RandomModel& model, std::uint64_t seed) {
  using random_model::pick;
  using Count = std::optional<std::uint32_t>;
  Random random(seed, 101);
  detail::Settings settings;
  settings.seed = seed;
  settings.end_time = model.end_time;
  settings.time_resolution = model.time_resolution;
  settings.audit = true;
  settings.partitions = pick(random, {1U, 2U, 2U, 2U, 3U, 3U, 4U, 4U, 7U, 9U, 22U, 64U});
  settings.threads = pick(random, {2U, 2U, 3U, 8U});
  settings.partitioner = pick(random, {"block", "round-robin"});
  detail::TimeWarpSettings& policies = settings.time_warp;
  policies.gvt = pick(random, {"mattern", "pgvt"});
  policies.gvt_period = pick<Count>(random, {{}, 1, 30, 100'000});
  policies.state_period = pick<Count>(random, {{}, 1, 2, 7, 50});
  policies.cancellation = pick(random, {"aggressive", "lazy", "dynamic"});
  policies.window = pick<std::optional<Time>>(random, {{}, {}, 0.3, 3.0, never});
  return settings;
}

ObjectRange test_seeds(std::uint32_t count) {
  const auto from_environment = [](const char* name, std::uint32_t usual) {
    const char* text = std::getenv(name);
    return text == nullptr ? usual : static_cast<std::uint32_t>(std::stoul(text));
  };
#if WEFT_ASAN || WEFT_TSAN
  count = std::min(count, 100U);
#endif
  return {from_environment("WEFT_FIRST_SEED", 0), from_environment("WEFT_SEEDS", count)};
}

}  // namespace weft::test
