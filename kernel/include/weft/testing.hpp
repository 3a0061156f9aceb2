// Unit tests for one object, with any test framework.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <weft/object.hpp>
#include <weft/types.hpp>

namespace weft {

// The run that a Harness imitates.
struct HarnessOptions {
  ObjectId self = 0;
  ObjectId objects = 1'000'000'000;
  std::uint64_t seed = 1;
  Time lookahead = 0;
};

// An event that the object under test has sent.
struct Sent {
  ObjectId to = 0;
  Time time = 0;  // of arrival
  Priority priority;
  std::shared_ptr<const Event> event;
};

namespace detail {

// The part of Harness that does not depend on the object's type.
class HarnessBase {
 public:
  HarnessBase(const HarnessBase&) = delete;
  HarnessBase& operator=(const HarnessBase&) = delete;

  // Executes `event` at `time`, after those of timers() that come first. A time before now() is a
  // RunError. The sender is the object itself unless one is given.
  void deliver(Time time, const Event& event, std::optional<ObjectId> sender = {},
               Priority priority = {});
  template <class E, class = std::enable_if_t<is_bare_struct<E>>>
  void deliver(Time time, const E& event, std::optional<ObjectId> sender = {},
               Priority priority = {}) {
    deliver(time, Wrapped<E, Event>(event), sender, priority);
  }
  // Executes timers() up to and including `time`.
  void advance_to(Time time);
  // Executes the first of timers(), or returns false.
  bool fire_next();

  Time now() const;
  // Whether the object has called stop(). A harness always allows that, and goes on all the same.
  bool stopped() const;
  // What the last of the calls above, or else initialize, sent to other objects and printed.
  const std::vector<Sent>& sent() const;
  const std::vector<std::string>& lines() const;
  // The rows that it recorded in `table`, each as its line of the CSV file.
  std::vector<std::string> rows(std::string_view table) const;
  // The timers and other sends to itself that the object is waiting for, in event order.
  std::vector<Sent> timers() const;
  // The number that finalize reports at `key`, for a run that ends at now().
  std::optional<double> result(std::string_view key) const;

 protected:
  explicit HarnessBase(const HarnessOptions& options);
  ~HarnessBase();
  void initialize(SimulationObject& object);

 private:
  struct Rig;
  std::unique_ptr<Rig> rig_;
};

}  // namespace detail

// Runs one object alone, under the engines' own rules and with the random stream that it has in a
// run. A model error is thrown as RunError by the call that executed the handler.
template <class Object>
class Harness : public detail::HarnessBase {
 public:
  // Runs the object's initialize.
  explicit Harness(Object object, const HarnessOptions& options = {})
      : HarnessBase(options), object_(std::move(object)) {
    initialize(object_);
  }

  Object& object() { return object_; }
  auto& state() { return object_.state(); }

 private:
  Object object_;
};

}  // namespace weft
