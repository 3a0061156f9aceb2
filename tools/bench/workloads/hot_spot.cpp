// PHOLD with a hot spot: most events go to a small range of objects, which drifts round the ring.
// Any fixed placement in blocks leaves one thread with most of the work.
#include <chrono>

#include <weft/weft.hpp>

namespace hot_spot {

struct Load {
  weft::ObjectId objects;
  weft::ObjectId hot_objects;
  double hot_share;
  double drift;
  weft::Time lookahead;
  std::chrono::nanoseconds work;
};

struct Hop : weft::EventOf<Hop> {};

class Hopper : public weft::SimulationObject {
 public:
  explicit Hopper(const Load& load) : load_(load) {}

  void initialize(weft::Context& context) override {
    for (int i = 0; i < 16; ++i) hop(context);
  }

  void execute(weft::Context& context, const weft::Event& /*event*/) override {
    const auto until = std::chrono::steady_clock::now() + load_.work;
    while (std::chrono::steady_clock::now() < until) continue;
    hop(context);
  }

 private:
  void hop(weft::Context& context) const {
    weft::Random& random = context.random();
    const auto first_hot = static_cast<weft::ObjectId>(context.now() * load_.drift);
    const weft::ObjectId to = random.bernoulli(load_.hot_share)
                                  ? (first_hot + random.below(load_.hot_objects)) % load_.objects
                                  : random.below(load_.objects);
    context.send(to, load_.lookahead + random.exponential(), Hop{});
  }

  Load load_;
};

class HotSpot : public weft::Model {
 public:
  void build(weft::Builder& builder, weft::Parameters& parameters) override {
    const Load load{
        parameters.get<weft::ObjectId>("objects", 1024, "Objects", weft::positive),
        parameters.get<weft::ObjectId>("hot_objects", 256, "Width of the spot", weft::positive),
        parameters.get<double>("hot_share", 0.9, "Events that are sent into it", {0, 1}),
        parameters.get<double>("drift", 16, "Objects that it moves in a unit of time", {0, 1e3}),
        parameters.get<weft::Time>("lookahead", 0.1, "Fixed part of a delay", weft::non_negative),
        std::chrono::nanoseconds(parameters.get<int>("work_ns", 1000, "Busy work for each event"))};
    builder.add(load.objects, [load](weft::ObjectId) { return Hopper(load); });
    builder.lookahead(load.lookahead);
  }
};

}  // namespace hot_spot

int main(int argc, char** argv) { return weft::run_cli<hot_spot::HotSpot>("hot_spot", argc, argv); }
