// Lets a struct with no base class serve as an event or a state.
#pragma once

#include <type_traits>
#include <utility>

#include <weft/detail/value.hpp>

namespace weft::detail {

// A struct that does not derive from EventOf or StateOf, and whose data, if any, is listed.
template <class T>
inline constexpr bool is_bare_struct = std::is_class_v<T> && !std::is_base_of_v<Value, T> &&
                                       (HasFields<T> || HasOutsideFields<T> || std::is_empty_v<T>);

// The event or state that holds a bare struct. It goes by the struct's name and has its fields, so
// its hash and its bytes are those of the same struct derived from EventOf or StateOf.
template <class T, class Base>
class Wrapped final : public WeftValueOf<Wrapped<T, Base>, Base> {
 public:
  using weft_self = Wrapped;

  constexpr Wrapped() requires std::is_default_constructible_v<T> : value() {}
  constexpr explicit Wrapped(const T& bare) : value(bare) {}
  constexpr explicit Wrapped(T&& bare) : value(std::move(bare)) {}

  void fields([[maybe_unused]] auto& visit) {
    if constexpr (HasOutsideFields<T>) {
      FieldsOf<T>::fields(visit, value);
    } else if constexpr (HasFields<T>) {
      value.fields(visit);
    }
  }

  [[no_unique_address]] T value;
};

template <class T, class Base>
struct NamedAfter<Wrapped<T, Base>> : std::type_identity<T> {};

}  // namespace weft::detail
