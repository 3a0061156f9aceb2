#pragma once

#include <weft/detail/value.hpp>

namespace weft {

// All that changes in one object. Any struct that lists its data in `fields` can serve as one, and
// so can a class that derives from StateOf<T>, which implements this interface.
class State : public detail::Value {
 public:
  static constexpr bool weft_travels = false;  // for the kernel: it needs no default constructor

  // True if the types and all fields are the same. Floats compare by their bits.
  friend bool operator==(const State& a, const State& b) { return same_value(a, b); }
};

// The base of state type T. T is copyable, and is listed and named as for EventOf.
template <class T>
class StateOf : public detail::WeftValueOf<T, State> {
 public:
  using weft_self = T;
};

}  // namespace weft
