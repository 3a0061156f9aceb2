#include "phold/phold.hpp"

#include <chrono>
#include <cstdint>
#include <memory>
#include <vector>

namespace weft::models::phold {

struct Load {
  ObjectId objects;
  std::uint32_t events_per_object;
  double remote;
  Time lookahead;
  Time mean_delay;
  std::chrono::nanoseconds work;
};

struct Hop : EventOf<Hop> {};

struct Count : StateOf<Count> {
  std::uint64_t hops = 0;

  void count() { ++hops; }
  void fields(auto& visit) { visit("hops", hops); }
};

// A state that is costly to save. Each event changes one of its bytes.
struct PaddedCount : StateOf<PaddedCount> {
  std::uint64_t hops = 0;
  std::vector<std::uint8_t> padding;

  explicit PaddedCount(std::size_t bytes) : padding(bytes) {}
  void count() { ++padding[hops++ % padding.size()]; }
  void fields(auto& visit) {
    visit("hops", hops);
    visit("padding", padding);
  }
};

template <class S>
class Hopper : public ObjectWith<S> {
 public:
  Hopper(const Load& load, S initial) : ObjectWith<S>(std::move(initial)), load_(load) {}

  void initialize(Context& context) override {
    for (std::uint32_t i = 0; i < load_.events_per_object; ++i) {
      context.send(context.self(), delay(context.random()), Hop{});
    }
  }

  void execute(Context& context, const Event& /*event*/) override {
    this->state().count();
    if (load_.work.count() != 0) work();
    Random& random = context.random();
    const ObjectId to =
        random.bernoulli(load_.remote) ? random.below(load_.objects) : context.self();
    context.send(to, delay(random), Hop{});
  }

  void finalize(Results& results) const override { results.add("hops", this->state().hops); }

 private:
  Time delay(Random& random) const {
    return load_.lookahead + random.exponential(load_.mean_delay);
  }

  void work() const {
    const auto until = std::chrono::steady_clock::now() + load_.work;
    while (std::chrono::steady_clock::now() < until) continue;
  }

  const Load& load_;
};

}  // namespace weft::models::phold

namespace weft::models {

void Phold::build(Builder& builder, Parameters& parameters) {
  using namespace phold;
  const auto load = std::make_shared<const Load>(
      Load{parameters.get<ObjectId>("objects", 1024, "Objects", {1, 1e9}),
           parameters.get<std::uint32_t>("events_per_object", 16, "Events at the start", {0, 1e8}),
           parameters.get<double>("remote", 0.1, "Chance of sending to a random object", {0, 1}),
           parameters.get<Time>("lookahead", 0.1, "Fixed part of each delay", non_negative),
           parameters.get<Time>("mean_delay", 1, "Mean of the exponential part", non_negative),
           std::chrono::nanoseconds(
               parameters.get<std::int64_t>("work_ns", 0, "Busy work for each event", {0, 1e10}))});
  const auto state_bytes =
      parameters.get<std::size_t>("state_bytes", 0, "Extra state in each object", {0, 1e9});
  if (load->lookahead == 0 && load->mean_delay == 0) {
    parameters.fail("mean_delay", "cannot be 0 when lookahead is 0, or time would stand still");
  }

  if (state_bytes == 0) {
    builder.add(load->objects, [=](ObjectId) { return Hopper(*load, Count{}); });
  } else {
    builder.add(load->objects, [=](ObjectId) { return Hopper(*load, PaddedCount(state_bytes)); });
  }
  builder.lookahead(load->lookahead);
}

}  // namespace weft::models
