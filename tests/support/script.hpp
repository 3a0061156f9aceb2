#pragma once

#include <functional>
#include <string>
#include <utility>

#include "support/kernel_run.hpp"

namespace weft::test {

struct Note : EventOf<Note> {
  Note() = default;
  explicit Note(std::string words) : text(std::move(words)) {}

  std::string text;

  void fields(auto& visit) { visit("text", text); }
};

struct Notebook : StateOf<Notebook> {
  std::uint64_t count = 0;
  Timer timer;
  std::string text;

  void fields(auto& visit) {
    visit("count", count);
    visit("timer", timer);
    visit("text", text);
  }
};

// A model that a test writes in place: all of its objects share two handlers.
struct Script {
  ObjectId objects = 1;
  std::function<void(Context&, Notebook&)> start;
  std::function<void(Context&, Notebook&, const std::string& text)> on_note = print_note;

  // Prints "TIME RECEIVER TEXT".
  static void print_note(Context& context, Notebook& notebook, const std::string& text);

  void operator()(Builder& builder) const;
};

// Time Warp with the audit on and no bound on optimism. Object i is in partition i % `partitions`.
detail::Settings eager_settings(std::uint32_t partitions, Time end_time = never);

// Returns the sequential run, and fails the test unless Time Warp gives the same answer in one
// partition, on threads and under several seeded schedules.
KernelRun run_everywhere(const Build& build, Time end_time = never);

}  // namespace weft::test
