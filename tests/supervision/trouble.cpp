#include "supervision/trouble.hpp"

#include <gtest/gtest.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <vector>

#include <weft/weft.hpp>

namespace weft::test {
namespace {

struct Tick : EventOf<Tick> {
  static constexpr std::string_view type_name = "Tick";
};
struct Grant : EventOf<Grant> {};
struct Chore : EventOf<Chore> {};

// The supplier's extra events before its first grant. Steps vary in size with the machine's load,
// and these take so many that the rooms get ahead in any case.
constexpr int chores = 10'000;

struct Stock : StateOf<Stock> {
  Stock() = default;
  Stock(const Stock& other) { *this = other; }
  Stock& operator=(const Stock& other) {
    if (other.is_spoilt) std::abort();
    units = other.units;
    hoard = other.hoard;
    return *this;
  }

  int units = 0;
  bool is_spoilt = false;  // so that the kernel crashes when it saves this state
  std::vector<std::string> hoard;

  void fields(auto& visit) {
    visit("units", units);
    visit("is_spoilt", is_spoilt);
    visit("hoard", hoard);
  }
};

struct Plot {
  std::string fault;
  ObjectId rooms;
  Time from;
  bool certain;
  Time prints_until;
};

volatile bool always = true;

[[gnu::noinline]] int recurse_for_ever() {
  volatile char frame[1000] = {};
  frame[1] = static_cast<char>(always ? recurse_for_ever() : 0);
  return frame[1];
}

class Room final : public ObjectWith<Stock> {
 public:
  explicit Room(const Plot& plot) : plot_(plot) {}

  void initialize(Context& context) override {
    if (plot_.fault == "initialize") std::abort();
    context.send(context.self(), 1, Tick());
  }

  void execute(Context& context, const Event& event) override {
    if (event.as<Grant>() != nullptr) return void(++state().units);
    if (context.now() >= plot_.from) {
      if (state().units == 0 || plot_.certain) meet_fault(context);
      --state().units;
    }
    context.send(context.self(), plot_.fault == "livelock" && context.now() >= plot_.from ? 0 : 1,
                 Tick());
    if (prints_ && context.now() < plot_.prints_until)
      context.print("{:.<1000}", fmt::format("{} {}", context.now(), context.self()));
  }

 private:
  void meet_fault(Context& context) {
    const std::string& fault = plot_.fault;
    int* volatile nowhere = nullptr;
    if (fault == "rewrite") std::ofstream("input.txt") << "other contents";
    if (fault == "abort" || fault == "rewrite") std::abort();
    if (fault == "segfault") *nowhere = 1;
    if (fault == "spoil") state().is_spoilt = true;
    if (fault == "overflow" || (fault == "worker" && gettid() != getpid())) recurse_for_ever();
    if (fault == "explosion") context.send(context.self(), context.random().exponential(), Tick());
    if (fault == "hoard" && state().hoard.size() < 1000) state().hoard.emplace_back(1 << 20, 'x');
    if (fault == "loop" || (fault == "livelock" && prints_)) std::fputs("trouble begins\n", stderr);
    while (fault == "loop" && always) usleep(1000);
    if (fault == "livelock" || fault == "hoard" || fault == "slow") usleep(1000);
    prints_ = fault == "spoil";
  }

  const Plot& plot_;
  bool prints_ = true;
};

class Supplier final : public SimulationObject {
 public:
  explicit Supplier(const Plot& plot) : plot_(plot) {}

  void initialize(Context& context) override { context.send(context.self(), 0, Tick()); }
  void execute(Context& context, const Event& event) override {
    if (event.as<Chore>() != nullptr) return;
    const Time now = context.now();
    if (now + 1.125 == plot_.from && !plot_.certain) {
      for (int i = 0; i < chores; ++i) context.send(context.self(), 0, Chore());
    }
    context.send(context.self(), 0.125, Tick());
    if (now + 1 < plot_.from || now != static_cast<Time>(static_cast<std::int64_t>(now))) return;
    for (ObjectId room = 0; room < plot_.rooms; ++room) context.send(room, 0.5, Grant());
  }

 private:
  const Plot& plot_;
};

}  // namespace

void Trouble::build(Builder& builder, Parameters& parameters) {
  const auto plot = std::make_shared<const Plot>(
      Plot{parameters.get<std::string>("fault", "abort"), parameters.get<ObjectId>("rooms", 1),
           parameters.get<Time>("from", 50), parameters.get("certain", false),
           parameters.get<Time>("prints_until", 1e4)});
  parameters.find_path("input");
  const ObjectRange rooms = builder.add(plot->rooms, [plot](ObjectId) { return Room(*plot); });
  const ObjectRange supplier = builder.add(1, [plot](ObjectId) { return Supplier(*plot); });
  builder.name(rooms, [](ObjectId id) { return fmt::format("room {}", id); });
  if (parameters.get("guarded", false)) builder.never_speculate(supplier);
  if (parameters.get("warns", false)) builder.warn("the model warns");
}

}  // namespace weft::test

int main(int argc, char** argv) {
  if (argc > 1 && argv[1][0] != '-') {
    return weft::run_cli<weft::test::Trouble>("trouble", argc, argv);
  }
  const rlimit no_core_files{0, 0};
  setrlimit(RLIMIT_CORE, &no_core_files);
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
