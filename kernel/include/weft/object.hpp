#pragma once

#include <type_traits>
#include <utility>

#include <weft/context.hpp>
#include <weft/state.hpp>

namespace weft {

class Results;

// One process of the model. An event may be executed, undone and executed again, so a handler must
// change nothing but its state and act only through its Context. Other members are constants.
// Derive from ObjectWith<S>, or from this class for an object with no state.
class SimulationObject {
 public:
  virtual ~SimulationObject() = default;

  // Runs once, before any event. It does not run when a checkpoint is resumed.
  virtual void initialize(Context& /*context*/) {}

  // Handles one event. An exception fails the run only if the event commits.
  virtual void execute(Context& context, const Event& event) = 0;

  // Reports on the final state.
  virtual void finalize(Results& /*results*/) const {}

  // A lookahead that depends on the state, for conservative engines. It promises that, if every
  // event that this object executes from its present state on is at `earliest_input` or later, all
  // that it sends to other objects arrives at the returned time or later. It must not fall as
  // `earliest_input` rises.
  virtual Time earliest_output(Time earliest_input) const { return earliest_input; }

  // For the kernel: the state to save and restore, or null.
  virtual State* weft_state() { return nullptr; }

 protected:
  SimulationObject() = default;
  SimulationObject(const SimulationObject&) = default;
  SimulationObject& operator=(const SimulationObject&) = default;
};

// An object whose changing data is an S.
template <class S>
class ObjectWith : public SimulationObject {
 public:
  ObjectWith() = default;
  explicit ObjectWith(S initial) : state_(std::move(initial)) {}

  S& state() { return state_; }
  const S& state() const { return state_; }

  State* weft_state() final {
    static_assert(std::is_base_of_v<StateOf<S>, S>,
                  "weft: a state type S must derive from weft::StateOf<S>, with its own name.");
    if constexpr (std::is_base_of_v<State, S>) return &state_;
    return nullptr;
  }

 private:
  S state_{};
};

}  // namespace weft
