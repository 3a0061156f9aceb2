#pragma once

#include <weft/detail/value.hpp>
#include <weft/detail/wrapped.hpp>
#include <weft/fields.hpp>

namespace weft {

namespace detail {
// Whether T is an event type, as opposed to Event itself or anything else.
template <class T>
constexpr bool checked_event() {
  if constexpr (requires { typename T::weft_self; }) {
    static_assert(std::is_same_v<T, typename T::weft_self>,
                  "weft: event type T must derive from weft::EventOf<T>, with its own name.");
    return std::is_same_v<T, typename T::weft_self>;
  }
  return false;
}
}  // namespace detail

// A message between objects. Any struct that lists its data in `fields` can be sent as one, and so
// can a class that derives from EventOf<T>, which implements this interface.
class Event : public detail::Value {
 public:
  static constexpr bool weft_travels = true;  // for the kernel: it is rebuilt where it arrives

  // This event as a T, or null if it has another type.
  template <class T>
  const T* as() const {
    if constexpr (detail::is_bare_struct<T>) {
      const auto* wrapped = as<detail::Wrapped<T, Event>>();
      return wrapped != nullptr ? &wrapped->value : nullptr;
    } else if constexpr (detail::checked_event<T>()) {
      return &weft_type() == &T::weft_type_of ? static_cast<const T*>(this) : nullptr;
    } else {
      static_assert(std::is_base_of_v<Event, T> && !std::is_same_v<Event, T>,
                    "weft: as<T>() takes an event type: a struct that lists its data with "
                    "`WEFT_FIELDS(name, ...);`.");
      return nullptr;
    }
  }

  // True if the types and all fields are the same. Floats compare by their bits.
  friend bool operator==(const Event& a, const Event& b) { return same_value(a, b); }
};

// The base of event type T. T is copyable and default-constructible, and lists its data:
//
//   void fields(auto& visit) { visit("name", name); }
//
// On the wire and on disk T goes by its qualified name, unless it has a
// `static constexpr std::string_view type_name`. Sending a type whose name is taken is an error.
template <class T>
class EventOf : public detail::WeftValueOf<T, Event> {
 public:
  using weft_self = T;
};

}  // namespace weft
