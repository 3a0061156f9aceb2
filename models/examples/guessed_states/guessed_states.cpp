// Time-parallel simulation, after section 5.1 of Chandy and Misra (1987).
//
// The life of one M/M/1 queue is cut into stretches of customers, and each stretch is an object.
// All of them simulate at once, from the guess that their first customer finds the queue empty.
// Then the true state is handed from stretch to stretch. Each simulates again from that state, but
// only until it meets its guessed run: from there on the two are the same, and the guess is kept.
#include <algorithm>
#include <cmath>
#include <cstdint>

#include <weft/weft.hpp>

// Waits are whole ticks, so that their sum does not depend on how the customers are divided.
using Ticks = std::int64_t;
constexpr double ticks_between_arrivals = 1e6;

struct Queue {
  double load;
  std::uint64_t key;

  // The wait of the customer after this one, by Lindley's recurrence. A customer's random numbers
  // depend only on its number, so each run of a stretch sees the same ones.
  Ticks next_wait(std::int64_t customer, Ticks wait) const {
    weft::Random random(key, customer);
    const Ticks service = std::llround(random.exponential(load * ticks_between_arrivals));
    const Ticks gap = std::llround(random.exponential(ticks_between_arrivals));
    return std::max<Ticks>(0, wait + service - gap);
  }
};

WEFT_STRUCT(Guess);
WEFT_STRUCT(TrueState, (Ticks)wait);
// `wait` is that of the first customer after the stretch.
WEFT_STRUCT(Run, (Ticks)total_wait, (Ticks)wait, (std::int64_t)redone);

class Stretch : public weft::ObjectOf<Stretch, Run, Guess, TrueState> {
 public:
  Stretch(Queue queue, std::int64_t first, std::int64_t end, bool is_last)
      : queue_(queue), first_(first), end_(end), is_last_(is_last) {}

  void initialize(weft::Context& context) override {
    context.send(context.self(), 0, Guess{});
    if (first_ == 0) context.send(context.self(), 1, TrueState{0});
  }

  void on(weft::Context& /*context*/, const Guess& /*guess*/) {
    for (std::int64_t customer = first_; customer < end_; ++customer) {
      state().total_wait += state().wait;
      state().wait = queue_.next_wait(customer, state().wait);
    }
  }

  // The guessed run is repeated beside the true one, so that none of it need be stored.
  void on(weft::Context& context, const TrueState& start) {
    Ticks wait = start.wait;
    Ticks guessed = 0;
    for (std::int64_t customer = first_; customer < end_ && wait != guessed; ++customer) {
      state().total_wait += wait - guessed;
      wait = queue_.next_wait(customer, wait);
      guessed = queue_.next_wait(customer, guessed);
      ++state().redone;
    }
    if (wait != guessed) state().wait = wait;
    if (!is_last_) context.send(context.self() + 1, 1, TrueState{state().wait});
  }

  void finalize(weft::Results& results) const override {
    results.add("total_wait_ticks", state().total_wait);
    if (first_ == 0) return;
    results.add("guessed.customers", end_ - first_);
    results.add("guessed.kept", end_ - first_ - state().redone);
    results.add("guessed.stretches_redone", state().redone == end_ - first_ ? 1 : 0);
  }

 private:
  Queue queue_;
  std::int64_t first_;
  std::int64_t end_;
  bool is_last_;
};

class GuessedStates : public weft::Model {
 public:
  void build(weft::Builder& builder, weft::Parameters& parameters) override {
    // The limits keep the sum of the waits within 64 bits, even if the queue never empties.
    customers_ = parameters.get<std::int64_t>("customers", 200'000, "Customers in all", {1, 4e6});
    const auto count =
        parameters.get<std::int64_t>("stretches", 8, "Stretches, simulated at once", {1, 1e6});
    if (count > customers_) parameters.fail("stretches", "is more than the customers");
    const double load = parameters.get("load", 0.9, "Mean service over mean interarrival", {0, 2});
    const Queue queue{load, builder.stream("customers")()};

    builder.lookahead(1);
    builder.add(count, [queue, count, all = customers_](weft::ObjectId id) {
      return Stretch(queue, all * id / count, all * (id + 1) / count, id + 1 == count);
    });
  }

  void summarize(weft::Results& results) const override {
    results.set("mean_wait", results.number("total_wait_ticks").value_or(0) /
                                 ticks_between_arrivals / static_cast<double>(customers_));
    if (const auto guessed = results.number("guessed.customers")) {
      results.set("guessed.share_kept", results.number("guessed.kept").value_or(0) / *guessed);
    }
  }

 private:
  std::int64_t customers_ = 0;
};

int main(int argc, char** argv) {
  return weft::run_cli<GuessedStates>("guessed_states", argc, argv);
}
