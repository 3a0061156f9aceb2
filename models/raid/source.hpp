#pragma once

#include <cstdint>

#include <weft/weft.hpp>

#include "raid/array.hpp"

namespace weft::models::raid {

struct SourceState : StateOf<SourceState> {
  std::uint64_t requests = 0;
  std::uint64_t answers = 0;
  Time asked_at = 0;
  Time total_response = 0;

  void fields(auto& visit) {
    visit("requests", requests);
    visit("answers", answers);
    visit("asked_at", asked_at);
    visit("total_response", total_response);
  }
};

// Thinks, asks for random blocks, waits for the answer, and starts again.
class Source : public ObjectWith<SourceState> {
 public:
  explicit Source(const Array& array) : array_(array) {}

  void initialize(Context& context) override { ask(context); }

  void execute(Context& context, const Event& /*answer*/) override {
    ++state().answers;
    state().total_response += context.now() - state().asked_at;
    if (state().requests < array_.requests) ask(context);
  }

  void finalize(Results& results) const override {
    results.add("requests", state().requests);
    results.add("answers", state().answers);
    results.add("total_response", state().total_response);
  }

 private:
  void ask(Context& context) {
    Random& random = context.random();
    const std::uint32_t blocks =
        array_.min_blocks + random.below(array_.max_blocks - array_.min_blocks + 1);
    Request request;
    request.extent.first = random.below(array_.capacity() - blocks + 1);
    request.extent.last = request.extent.first + blocks - 1;
    request.extent.write = random.bernoulli(array_.writes);

    const Time thinking = random.exponential(array_.think_time);
    ++state().requests;
    state().asked_at = context.now() + thinking;
    context.send(array_.controller_of(context.self()), thinking + array_.link_delay, request);
  }

  const Array& array_;
};

}  // namespace weft::models::raid
