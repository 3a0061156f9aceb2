#include "pcs/pcs.hpp"

#include <array>
#include <cstdint>
#include <memory>

#include <weft/weft.hpp>

namespace weft::models::pcs {

struct Network {
  ObjectId width;
  ObjectId height;
  std::uint32_t channels;
  std::uint32_t guard_channels;
  Time call_interval;
  Time call_duration;
  double moving;
  Time mean_stay;
  Time min_stay;

  // The grid wraps around, so every cell is alike.
  std::array<ObjectId, 4> neighbours(ObjectId cell) const {
    const ObjectId x = cell % width;
    const ObjectId y = cell / width;
    return {y * width + (x + 1) % width, y * width + (x + width - 1) % width,
            (y + 1) % height * width + x, (y + height - 1) % height * width + x};
  }
};

// Someone in the cell dials.
struct Attempt : EventOf<Attempt> {};

// A call has ended, or has left the cell.
struct Release : EventOf<Release> {};

// A call enters from a neighbour.
struct Handoff : EventOf<Handoff> {
  Time remaining = 0;

  Handoff() = default;
  explicit Handoff(Time time_left) : remaining(time_left) {}
  void fields(auto& visit) { visit("remaining", remaining); }
};

struct CellState : StateOf<CellState> {
  std::uint32_t busy = 0;
  std::uint64_t attempts = 0;
  std::uint64_t blocked = 0;
  std::uint64_t handoffs = 0;
  std::uint64_t dropped = 0;

  void fields(auto& visit) {
    visit("busy", busy);
    visit("attempts", attempts);
    visit("blocked", blocked);
    visit("handoffs", handoffs);
    visit("dropped", dropped);
  }
};

class Cell : public ObjectWith<CellState> {
 public:
  Cell(const Network& network, ObjectId id)
      : network_(network), neighbours_(network.neighbours(id)) {}

  void initialize(Context& context) override { await_attempt(context); }

  void execute(Context& context, const Event& event) override {
    if (event.as<Release>() != nullptr) {
      --state().busy;
    } else if (const auto* handoff = event.as<Handoff>()) {
      take_over(context, handoff->remaining);
    } else {
      start_call(context);
      await_attempt(context);
    }
  }

  void finalize(Results& results) const override {
    results.add("attempts", state().attempts);
    results.add("blocked", state().blocked);
    results.add("handoffs", state().handoffs);
    results.add("dropped", state().dropped);
    results.add("in_progress", state().busy);
  }

 private:
  void await_attempt(Context& context) const {
    context.send(context.self(), context.random().exponential(network_.call_interval), Attempt{});
  }

  void start_call(Context& context) {
    ++state().attempts;
    if (state().busy >= network_.channels - network_.guard_channels) {
      ++state().blocked;
      return;
    }
    const Time duration = context.random().exponential(network_.call_duration);
    carry(context, duration, context.random().bernoulli(network_.moving));
  }

  void take_over(Context& context, Time remaining) {
    ++state().handoffs;
    if (state().busy >= network_.channels) {
      ++state().dropped;
      return;
    }
    carry(context, remaining, true);
  }

  // The hand-off is sent as the call gets its channel, a whole stay ahead: that is the lookahead.
  void carry(Context& context, Time duration, bool moving) {
    Random& random = context.random();
    const Time stay =
        moving ? network_.min_stay + random.exponential(network_.mean_stay - network_.min_stay)
               : never;
    ++state().busy;
    context.send(context.self(), stay < duration ? stay : duration, Release{});
    if (stay < duration) {
      context.send(neighbours_[random.below(neighbours_.size())], stay, Handoff(duration - stay));
    }
  }

  const Network& network_;
  std::array<ObjectId, 4> neighbours_;
};

}  // namespace weft::models::pcs

namespace weft::models {

void Pcs::build(Builder& builder, Parameters& parameters) {
  const auto network = std::make_shared<const pcs::Network>(pcs::Network{
      parameters.get<ObjectId>("width", 64, "Cells from west to east", {1, 10'000}),
      parameters.get<ObjectId>("height", 64, "Cells from north to south", {1, 10'000}),
      parameters.get<std::uint32_t>("channels", 15, "Channels in each cell", {1, 1e9}),
      parameters.get<std::uint32_t>("guard_channels", 0, "Of those, kept for hand-offs"),
      parameters.get<Time>("call_interval", 18, "Mean time between a cell's new calls", positive),
      parameters.get<Time>("call_duration", 180, "Mean length of a call", positive),
      parameters.get<double>("moving", 0.5, "Share of callers who are on the move", {0, 1}),
      parameters.get<Time>("mean_stay", 120, "Mean time that they spend in a cell", positive),
      parameters.get<Time>("min_stay", 20, "Least time that they spend in a cell", non_negative)});
  if (network->guard_channels > network->channels) {
    parameters.fail("guard_channels", "cannot exceed channels");
  }
  if (network->min_stay > network->mean_stay)
    parameters.fail("min_stay", "cannot exceed mean_stay");

  const ObjectRange cells = builder.add(network->width * network->height,
                                        [=](ObjectId id) { return pcs::Cell(*network, id); });
  builder.name(cells, [width = network->width](ObjectId id) {
    return fmt::format("cell {},{}", id % width, id / width);
  });
  for (const ObjectId cell : cells) {
    for (const ObjectId neighbour : network->neighbours(cell)) {
      builder.connect(cell, neighbour, network->min_stay);
    }
  }
  // Bands of rows are as good a cut as any, and cost nothing to find.
  builder.place([size = cells.size()](ObjectId id, std::uint32_t partitions) {
    return static_cast<std::uint32_t>(std::uint64_t{id} * partitions / size);
  });
}

void Pcs::summarize(Results& results) const {
  const auto share = [&](std::string_view part, std::string_view whole) {
    const double count = results.number(whole).value_or(0);
    return count > 0 ? results.number(part).value_or(0) / count : 0;
  };
  results.set("blocking_probability", share("blocked", "attempts"));
  results.set("dropping_probability", share("dropped", "handoffs"));
}

}  // namespace weft::models
