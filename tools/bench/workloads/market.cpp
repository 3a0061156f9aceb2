// Traders price an option by sampling, and place an order at one of a few exchanges, which answers
// with no delay. The exchanges are added first, and each holds its book in a map.
#include <map>
#include <weft/weft.hpp>

constexpr weft::ObjectId exchanges = 6;
constexpr weft::ObjectId traders = 600;

struct Price : weft::EventOf<Price> {
  int cents = 0;
  void fields(auto& visit) { visit("cents", cents); }
};
struct Think : weft::EventOf<Think> {};
struct Book : weft::StateOf<Book> {
  std::map<int, long> volume;
  void fields(auto& visit) { visit("volume", volume); }
};
struct View : weft::StateOf<View> {
  double cents = 1000;
  void fields(auto& visit) { visit("cents", cents); }
};

class Exchange : public weft::ObjectWith<Book> {
 public:
  void execute(weft::Context& context, const weft::Event& event) override {
    Price price = *event.as<Price>();
    std::map<int, long>& volume = state().volume;
    ++volume[price.cents];
    if (volume.size() > 40) volume.erase(volume.begin());
    price.cents = volume.lower_bound(price.cents - 3) != volume.end() ? price.cents - 1 : 1000;
    context.send(context.sender(), 0, price);
  }
  void finalize(weft::Results& results) const override {
    results.add("levels", state().volume.size());
  }
};

class Trader : public weft::ObjectWith<View> {
 public:
  void initialize(weft::Context& context) override { think_later(context); }
  void execute(weft::Context& context, const weft::Event& event) override {
    if (const auto* answer = event.as<Price>()) {
      state().cents = 0.9 * answer->cents + 100;
      return think_later(context);
    }
    double drift = 0;
    for (int path = 0; path < 200; ++path) drift += context.random().normal(0, 0.5);
    Price order;
    order.cents = static_cast<int>(state().cents + drift);
    context.send(context.random().below(exchanges), context.random().exponential(0.2), order);
  }

 private:
  static void think_later(weft::Context& context) {
    context.send(context.self(), context.random().exponential(1), Think());
  }
};

struct Market : weft::Model {
  void build(weft::Builder& builder, weft::Parameters& /*parameters*/) override {
    builder.add(exchanges, [](weft::ObjectId) { return Exchange(); });
    builder.add(traders, [](weft::ObjectId) { return Trader(); });
  }
};

int main(int argc, char** argv) { return weft::run_cli<Market>("market", argc, argv); }
