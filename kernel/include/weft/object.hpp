#pragma once

#include <type_traits>
#include <utility>

#include <weft/context.hpp>
#include <weft/state.hpp>

namespace weft {

class Results;

// What a conservative engine knows of the events that an object has yet to execute.
class InputClocks {
 public:
  // None of them is before this time.
  Time earliest() const { return earliest_; }
  // None of those from `sender` is before this time, which is at least earliest().
  virtual Time from(ObjectId sender) const = 0;

 protected:
  explicit InputClocks(Time earliest) : earliest_(earliest) {}
  ~InputClocks() = default;

 private:
  Time earliest_;
};

// One process of the model. An event may be executed, undone and executed again, so a handler must
// change nothing but its state and act only through its Context. Other members are constants.
// Derive from ObjectOf. To write `execute` yourself, derive from ObjectWith<S>, or from this class
// for an object with no state.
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

  // The same promise from a clock for each sender, for an object that sends nothing until it has
  // heard from particular ones.
  virtual Time earliest_output_given(const InputClocks& clocks) const {
    return earliest_output(clocks.earliest());
  }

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

  S& state() { return const_cast<S&>(std::as_const(*this).state()); }
  const S& state() const {
    if constexpr (detail::is_bare_struct<S>) {
      return state_.value;
    } else {
      return state_;
    }
  }

  State* weft_state() final {
    static_assert(detail::is_bare_struct<S> || std::is_base_of_v<StateOf<S>, S>,
                  "weft: a state type S must list its data with a public `WEFT_FIELDS(name, "
                  "...);`, or must derive from weft::StateOf<S>, with its own name.");
    if constexpr (std::is_base_of_v<State, decltype(state_)>) return &state_;
    return nullptr;
  }

 private:
  std::conditional_t<detail::is_bare_struct<S>, detail::Wrapped<S, State>, S> state_{};
};

namespace detail {
template <class S>
using ObjectBase = std::conditional_t<std::is_void_v<S>, SimulationObject, ObjectWith<S>>;

[[noreturn]] void refuse_unhandled(const Event& event);
}  // namespace detail

// The base of an object of class `Self` that has a handler for each of the types `Events`:
//
//   void on(weft::Context& context, const Arrival& arrival);
//
// Any other event is a model error. Its state is an S, or it has none if S is void.
template <class Self, class S, class... Events>
class ObjectOf : public detail::ObjectBase<S> {
  using WeftBase = detail::ObjectBase<S>;

 public:
  using WeftBase::WeftBase;

  void execute([[maybe_unused]] Context& context, const Event& event) override {
    if (!(weft_offer<Events>(context, event) || ...)) detail::refuse_unhandled(event);
  }

 private:
  template <class E>
  bool weft_offer(Context& context, const Event& event) {
    constexpr bool derives = std::is_base_of_v<ObjectOf, Self>;
    constexpr bool handles = requires(Self & self, const E& own) { self.on(context, own); };
    static_assert(derives,
                  "weft: class T must derive from weft::ObjectOf<T, ...>, with its own name.");
    static_assert(handles || !derives,
                  "weft: each event type E that is listed in ObjectOf needs a public handler. Add "
                  "`void on(weft::Context& context, const E& event)`.");
    const E* own = event.as<E>();
    if constexpr (derives && handles) {
      if (own != nullptr) static_cast<Self&>(*this).on(context, *own);
    }
    return own != nullptr;
  }
};

}  // namespace weft
