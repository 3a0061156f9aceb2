#include <gtest/gtest.h>

#include "support/script.hpp"

namespace weft::test {
namespace {

// One object that prints once in each unit of time, and does `also`.
Script sequential_clock(const std::function<void(Context&, Notebook&)>& also) {
  return {1, [](Context& context, Notebook&) { context.send(0, 0, Note("tick")); },
          [also](Context& context, Notebook& notebook, const std::string&) {
            context.print("{}", context.now());
            context.send(0, 1, Note("tick"));
            also(context, notebook);
          }};
}

TEST(Sequential, MemoryStaysFlatThoughCancelledTimersAreFarOff) {
  const Script script = sequential_clock([](Context& context, Notebook& notebook) {
    context.cancel(notebook.timer);
    notebook.timer = context.start_timer(1e9, Note());
  });
  const auto peak = [&](Time end_time) {
    return run_reference(script, eager_settings(1, end_time)).statistic("peak_kernel_bytes");
  };
  EXPECT_LT(peak(30'000), 1.2 * peak(3'000));
}

TEST(Sequential, AModelThatCannotFitEndsWithItsOutputIntact) {
  detail::Settings settings = eager_settings(1, 1e6);
  settings.engine = "sequential";
  settings.memory_limit_bytes = 1 << 20;
  const KernelRun run = run_kernel(sequential_clock([](Context& context, Notebook&) {
                                     context.send(0, 1e9, Note(std::string(1000, 'x')));
                                   }),
                                   settings);
  EXPECT_NE(run.error.find("the limit of 1 MB"), std::string::npos) << run.error;
  ASSERT_GT(run.lines.size(), 800U);
  for (std::size_t i = 0; i < run.lines.size(); ++i) ASSERT_EQ(run.lines[i], std::to_string(i));
}

TEST(Sequential, AnInterruptKeepsExactlyWhatIsBelowItsCut) {
  detail::Settings settings = eager_settings(1);
  settings.engine = "sequential";
  std::atomic<bool> interrupt = false;
  detail::RunHooks hooks;
  hooks.interrupt = &interrupt;
  hooks.line = [&](std::string_view) { interrupt = true; };
  const KernelRun run = run_kernel(sequential_clock([](Context&, Notebook&) {}), settings, hooks);
  EXPECT_EQ(run.outcome.stop_reason, detail::StopReason::interrupted);
  EXPECT_EQ(run.lines.size(), run.outcome.final_time + 1);
  EXPECT_GT(run.outcome.end_time, run.outcome.final_time);
}

}  // namespace
}  // namespace weft::test
