// Ten machines that break down. One repairer mends them, and drops a lesser job to do so.
#include <array>
#include <weft/weft.hpp>

WEFT_STRUCT(PartDone, (int)machine);
WEFT_STRUCT(Failure, (int)machine);
WEFT_STRUCT(Repaired, (int)machine, (weft::Time)work_left);
struct JobDone {};

struct Floor {
  std::array<weft::Timer, 10> part_done;  // empty while the machine is broken
  weft::Resource<Repaired, JobDone> repairer;
  int parts = 0;
  WEFT_FIELDS(part_done, repairer, parts);
};

struct Shop : weft::ObjectOf<Shop, Floor, PartDone, Failure, Repaired, JobDone> {
  void initialize(weft::Context& context) override {
    for (int machine = 0; machine < 10; ++machine) {
      start_part(context, machine);
      context.start_timer(context.random().exponential(300), Failure{machine});
    }
    state().repairer.request(context, JobDone(), {.work = 30, .priority = 1});
  }
  void on(weft::Context& context, PartDone done) {
    ++state().parts;
    start_part(context, done.machine);
  }
  void on(weft::Context& context, Failure failure) {
    context.start_timer(context.random().exponential(300), failure);
    const weft::Timer part = std::exchange(state().part_done[failure.machine], {});
    if (!part) return;
    context.cancel(part);
    const Repaired repaired{failure.machine, part.due() - context.now()};
    state().repairer.request(context, repaired, {.work = 30, .preempts = true});
  }
  void on(weft::Context& context, Repaired repaired) {
    state().repairer.release(context);
    work(context, repaired.machine, repaired.work_left);
  }
  void on(weft::Context& context, JobDone next) {
    state().repairer.release(context);
    state().repairer.request(context, next, {.work = 30, .priority = 1});
  }
  void finalize(weft::Results& results) const override {
    results.add("parts", state().parts);
    state().repairer.report(results, "repairer");
  }

  void start_part(weft::Context& context, int machine) {
    weft::Time time = 0;
    while (time <= 0) time = context.random().normal(10, 2);
    work(context, machine, time);
  }
  void work(weft::Context& context, int machine, weft::Time time) {
    state().part_done[machine] = context.start_timer(time, PartDone{machine});
  }
};

struct MachineShop : weft::Model {
  void build(weft::Builder& builder, weft::Parameters& /*parameters*/) override {
    builder.add(1, [](weft::ObjectId) { return Shop(); });
  }
};

int main(int argc, char** argv) { return weft::run_cli<MachineShop>("shop", argc, argv); }
