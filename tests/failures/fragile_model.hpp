// A model that passes a Fault at every place where the kernel calls it. Its events and states hold
// memory on the heap, so that one which is never destroyed shows as a leak.
#pragma once

#include <string>

#include <weft/weft.hpp>

#include "failures/fault.hpp"

namespace weft::test::fragile {

// A member whose copies can fail.
template <Site site>
struct Tripwire {
  Tripwire() = default;
  Tripwire(const Tripwire& /*other*/) { Fault::pass(site); }
  Tripwire(Tripwire&&) noexcept = default;
  Tripwire& operator=(const Tripwire& /*other*/) {
    Fault::pass(site);
    return *this;
  }
};

struct Parcel : EventOf<Parcel> {
  Parcel() { Fault::pass(Site::make_event); }
  explicit Parcel(std::uint64_t tag) : cargo(fmt::format("{:032}", tag)) {}

  std::string cargo = std::string(20, '-');
  Tripwire<Site::copy_event> tripwire;

  void fields(auto& visit) {
    Fault::pass(Site::fields);
    visit("cargo", cargo);
  }
};

struct Ledger : StateOf<Ledger> {
  std::string last = std::string(20, '-');
  std::uint64_t parcels = 0;
  Timer reminder;
  Tripwire<Site::copy_state> tripwire;

  void fields(auto& visit) {
    visit("last", last);
    Fault::pass(Site::fields);
    visit("parcels", parcels);
    visit("reminder", reminder);
  }
};

class Depot : public ObjectWith<Ledger> {
 public:
  static constexpr ObjectId count = 6;
  static constexpr Time lookahead = 0.01;

  Depot() { Fault::pass(Site::factory); }

  void initialize(Context& context) override {
    forward(context, Parcel(context.self()), context.self());
    Fault::pass(Site::initialize);
  }

  // It fails with its state half changed, and after it has printed and sent.
  void execute(Context& context, const Event& event) override {
    const Parcel& parcel = *event.as<Parcel>();
    context.print("{} {} {}", context.now(), context.self(), ++state().parcels);
    if (parcel.cargo != Parcel(0).cargo || context.sender() != context.self()) {
      context.cancel(state().reminder);
      state().reminder = context.start_timer(1.5, Parcel(0));
      forward(context, event, event.weft_hash() + state().parcels / 4);
    }
    Fault::pass(Site::execute);
    state().last = parcel.cargo;
  }

  Time earliest_output(Time earliest_input) const override {
    Fault::pass(Site::earliest_output);
    return earliest_input + 2 * lookahead;
  }

  void finalize(Results& results) const override {
    results.add("parcels", state().parcels);
    Fault::pass(Site::finalize);
  }

 private:
  // Many sends are the same after a rollback, which gives lazy cancellation its hits.
  static void forward(Context& context, const Event& event, std::uint64_t seed) {
    Random random(seed, context.self());
    const ObjectId to = (context.self() + 1 + random.below(count - 1)) % count;
    context.send(to, 2 * lookahead + random.exponential(), event);
  }
};

class Depots : public Model {
 public:
  void build(Builder& builder, Parameters& /*parameters*/) override {
    builder.add(Depot::count, [](ObjectId) { return std::make_unique<Depot>(); });
    builder.lookahead(Depot::lookahead);
    builder.place([](ObjectId id, std::uint32_t partitions) {
      Fault::pass(Site::place);
      return id % partitions;
    });
  }
};

}  // namespace weft::test::fragile
