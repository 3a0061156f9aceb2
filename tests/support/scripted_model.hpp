// Small models whose handlers are lambdas.
#pragma once

#include <functional>
#include <memory>

#include "support/kernel_run.hpp"

namespace weft::test {

struct Token : EventOf<Token> {};

// Objects with no state, each of which calls `start` in initialize and `on_token` for each event.
inline ObjectRange add_scripted(Builder& builder, ObjectId count,
                                const std::function<void(Context&)>& start,
                                const std::function<void(Context&)>& on_token) {
  struct Scripted : SimulationObject {
    std::function<void(Context&)> start;
    std::function<void(Context&)> on_token;

    void initialize(Context& context) override { start(context); }
    void execute(Context& context, const Event& /*event*/) override { on_token(context); }
  };
  Scripted model;
  model.start = start;
  model.on_token = on_token;
  return builder.add(count, [model](ObjectId) { return model; });
}

// A `start` that gives a token, at time 0, to each object below `holders`.
inline std::function<void(Context&)> tokens_at_first(ObjectId holders) {
  return [holders](Context& context) {
    if (context.self() < holders) context.send(context.self(), 0, Token{});
  };
}

inline std::unique_ptr<detail::Blueprint> sealed_blueprint(const Build& build) {
  auto blueprint = std::make_unique<detail::Blueprint>(detail::Settings{}.seed);
  Builder builder(*blueprint);
  build(builder);
  blueprint->seal();
  return blueprint;
}

}  // namespace weft::test
