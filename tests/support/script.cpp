#include "support/script.hpp"

#include <gtest/gtest.h>

#include <memory>

#include "time_warp/cancellation/policies.hpp"
#include "time_warp/gvt/algorithms.hpp"

namespace weft::test {
namespace {

class ScriptedObject : public ObjectWith<Notebook> {
 public:
  explicit ScriptedObject(const Script& script) : script_(script) {}

  void initialize(Context& context) override { script_.start(context, state()); }
  void execute(Context& context, const Event& event) override {
    script_.on_note(context, state(), event.as<Note>()->text);
  }

 private:
  const Script& script_;
};

}  // namespace

void Script::print_note(Context& context, Notebook& /*notebook*/, const std::string& text) {
  context.print("{} {} {}", context.now(), context.self(), text);
}

void Script::operator()(Builder& builder) const {
  builder.add(objects, [script = std::make_shared<Script>(*this)](ObjectId) {
    return ScriptedObject(*script);
  });
}

detail::Settings eager_settings(std::uint32_t partitions, Time end_time) {
  detail::Settings settings;
  settings.end_time = end_time;
  settings.threads = 2;
  settings.partitions = partitions;
  settings.partitioner = "round-robin";
  settings.audit = true;
  settings.time_warp.window = never;
  return settings;
}

KernelRun run_everywhere(const Build& build, Time end_time) {
  detail::Settings settings = eager_settings(3, end_time);
  KernelRun reference = run_reference(build, settings);
  EXPECT_EQ(run_kernel(build, eager_settings(1, end_time)).answer(), reference.answer());
  EXPECT_EQ(run_kernel(build, settings).answer(), reference.answer()) << "on threads";
  for (std::uint32_t seed = 0; seed < 12; ++seed) {
    settings.time_warp.gvt = detail::names_of(detail::gvt_algorithms())[seed % 2];
    settings.time_warp.cancellation = detail::names_of(detail::cancellation_policies())[seed % 3];
    settings.time_warp.state_period = 1 + seed / 6 * 6;
    EXPECT_EQ(run_seeded(build, settings, seed).answer(), reference.answer()) << "seed " << seed;
  }
  return reference;
}

}  // namespace weft::test
