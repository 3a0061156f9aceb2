// PHOLD with no lookahead, in which each object holds a table and each event changes one of its
// rows. It shows what the size of a state adds to the cost of a speculative event.
#include "containers.hpp"

constexpr weft::ObjectId objects = 32;

struct Update : weft::EventOf<Update> {};
struct Rows : weft::StateOf<Rows> {
  Vector<std::uint64_t> rows;
  void fields(auto& visit) { visit("rows", rows); }
};

class Holder : public weft::ObjectWith<Rows> {
 public:
  explicit Holder(std::size_t rows) { state().rows.resize(rows); }

  void initialize(weft::Context& context) override {
    for (int i = 0; i < 32; ++i)
      context.send(context.self(), context.random().exponential(), Update());
  }

  void execute(weft::Context& context, const weft::Event& /*event*/) override {
    weft::Random& random = context.random();
    ++state().rows[random.below(state().rows.size())];
    context.send(random.bernoulli(0.1) ? random.below(objects) : context.self(),
                 random.exponential(), Update());
  }
};

struct Tables : weft::Model {
  void build(weft::Builder& builder, weft::Parameters& parameters) override {
    const std::size_t rows =
        128 * parameters.get<std::size_t>("state_kb", 1, "KiB in each state", {1, 1e6});
    builder.add(objects, [rows](weft::ObjectId) { return Holder(rows); });
  }
};

int main(int argc, char** argv) { return weft::run_cli<Tables>("table", argc, argv); }
