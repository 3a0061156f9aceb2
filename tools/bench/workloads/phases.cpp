// A model in three phases of 1,000 time units. First one token goes round all the objects, so
// nothing can run in parallel. Then all objects are busy. Then only the last eighth of them are.
#include <weft/weft.hpp>

constexpr weft::ObjectId objects = 2048;
constexpr weft::Time phase = 1000;

struct Token : weft::EventOf<Token> {};
struct Task : weft::EventOf<Task> {};
struct Sum : weft::StateOf<Sum> {
  double value = 0;
  void fields(auto& visit) { visit("value", value); }
};

class Worker : public weft::ObjectWith<Sum> {
 public:
  void initialize(weft::Context& context) override {
    if (context.self() == 0) context.send(0, 0, Token());
    context.send(context.self(), phase + context.random().exponential(), Task());
  }

  void execute(weft::Context& context, const weft::Event& event) override {
    weft::Random& random = context.random();
    for (int i = 0; i < 32; ++i) state().value += random.exponential();
    if (event.as<Token>() != nullptr) {
      if (context.now() < phase) context.send(random.below(objects), 0.001, Token());
      return;
    }
    const weft::ObjectId busy = context.now() < 2 * phase ? objects : objects / 8;
    const weft::ObjectId near = context.self() + (random.bernoulli(0.3) ? 1 + random.below(4U) : 0);
    context.send(objects - busy + near % busy, random.exponential(2), Task());
  }

  void finalize(weft::Results& results) const override { results.add("sum", state().value); }
};

struct Phases : weft::Model {
  void build(weft::Builder& builder, weft::Parameters& /*parameters*/) override {
    builder.add(objects, [](weft::ObjectId) { return Worker(); });
  }
};

int main(int argc, char** argv) { return weft::run_cli<Phases>("phases", argc, argv); }
