// A factory that is made of two copies of one model, a production line.
#include <weft/weft.hpp>

WEFT_STRUCT(Order, (weft::Time)placed);

// The production line knows nothing of the factory.

WEFT_STRUCT(Worked, (Order)order);
WEFT_STRUCT(Bench, (weft::Resource<Worked>)workers);

constexpr weft::Time carrying = 1;

class Station : public weft::ObjectOf<Station, Bench, Order, Worked> {
 public:
  Station(int workers, weft::Time mean_work, weft::ObjectId next)
      : ObjectOf({weft::Resource<Worked>(workers)}), mean_work_(mean_work), next_(next) {}

  void on(weft::Context& context, Order order) {
    const weft::Time work = context.random().exponential(mean_work_);
    state().workers.request(context, Worked{order}, {.work = work});
  }
  void on(weft::Context& context, Worked worked) {
    state().workers.release(context);
    context.send(next_, carrying, worked.order);
  }
  void finalize(weft::Results& results) const override {
    results.add("wait", state().workers.wait().mean());  // summed over the line's stations
  }

 private:
  weft::Time mean_work_;
  weft::ObjectId next_;
};

class Line : public weft::Model {
 public:
  void build(weft::Builder& builder, weft::Parameters& parameters) override {
    const int stations = parameters.get("stations", 3, "Stations in a row", {1, 1e6});
    const int workers = parameters.get("workers", 1, "Workers at each station", {1, 1e6});
    const weft::Time work = parameters.get("work", 1.0, "Mean time for an order", weft::positive);
    // The factories run after every `build`, so they see the exit that the outer model has set.
    stations_ = builder.add(stations, [this, workers, work](weft::ObjectId id) {
      return Station(workers, work, stations_.contains(id + 1) ? id + 1 : exit_);
    });
    builder.lookahead(carrying);
  }

  weft::ObjectId entry() const { return stations_.first(); }
  void deliver_to(weft::ObjectId exit) { exit_ = exit; }

 private:
  weft::ObjectRange stations_;
  weft::ObjectId exit_ = 0;
};

// The factory's own object places the orders, and stops the run once enough have come back.

struct NextOrder {};
WEFT_STRUCT(Books, (weft::Tally)lead_time);

class Office : public weft::ObjectOf<Office, Books, NextOrder, Order> {
 public:
  Office(weft::ObjectId entry, unsigned orders) : entry_(entry), orders_(orders) {}

  void initialize(weft::Context& context) override { context.start_timer(0, NextOrder()); }
  void on(weft::Context& context, NextOrder next) const {
    context.send(entry_, carrying, Order{context.now()});
    context.start_timer(context.random().exponential(2), next);
  }
  void on(weft::Context& context, Order order) {
    state().lead_time.add(context.now() - order.placed);
    if (state().lead_time.count() == orders_) context.stop();
  }
  void finalize(weft::Results& results) const override {
    results.add("lead_time", state().lead_time);
  }

 private:
  weft::ObjectId entry_;
  unsigned orders_;
};

class Factory : public weft::Model {
 public:
  void build(weft::Builder& builder, weft::Parameters& parameters) override {
    const auto orders = parameters.get("orders", 1000U, "Orders to finish", {.min = 1});
    Line& cutting = builder.include<Line>("cutting", parameters.section("cutting"));
    Line& painting = builder.include<Line>("painting", parameters.section("painting"));
    const weft::ObjectRange office = builder.add(
        1, [=, entry = cutting.entry()](weft::ObjectId) { return Office(entry, orders); });

    cutting.deliver_to(painting.entry());
    painting.deliver_to(office.first());
    builder.lookahead(carrying);
    builder.may_stop();
  }
};

int main(int argc, char** argv) { return weft::run_cli<Factory>("factory", argc, argv); }
