// Sorts the types that `fields` may list into kinds, and refuses the rest.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>
#include <variant>

#include <weft/detail/standard_fields.hpp>
#include <weft/fields_of.hpp>

namespace weft::detail {

struct AnyVisitor {
  template <class T>
  void operator()(const char*, T&) const {}
};

template <class T>
concept HasFields = requires(T& value, AnyVisitor& visit) {
  value.fields(visit);
};

// clang-format off
template <class T> concept HasOutsideFields = requires(T& t, AnyVisitor& visit) { FieldsOf<T>::fields(visit, t); };
template <class T, class By> concept ConvertedBy = requires(const T& t) { By::from_field(By::to_field(t)); };
template <class T> concept Tracked = requires { typename T::weft_tracked; };
template <class T> concept Hashed = requires { typename T::hasher; };
template <class T> concept Unordered = Hashed<T> && !Tracked<T>;
template <class T> concept Keyed = requires { typename T::key_compare; } || (Hashed<T> && Tracked<T>);
template <class T> concept Mapping = requires { typename T::mapped_type; };
template <class T> concept Adaptor = requires(T& t) { typename T::container_type; t.pop(); };
template <class T> concept Sequence = requires(T& t) { typename T::value_type; t.resize(0); t.begin(); };
template <class T> concept TupleLike = requires { std::tuple_size<T>::value; };
template <class T> concept Bits = requires(T& t) { t.test(0); t.flip(); };
template <class T> concept Contiguous = requires(T& t) { t.data(); };

template <class T> inline constexpr bool is_array = std::is_bounded_array_v<T>;
template <class T, std::size_t N> inline constexpr bool is_array<std::array<T, N>> = true;
template <class T> inline constexpr bool is_optional = false;
template <class T> inline constexpr bool is_optional<std::optional<T>> = true;
template <class T> inline constexpr bool is_variant = false;
template <class... T> inline constexpr bool is_variant<std::variant<T...>> = true;
// clang-format on

enum class Kind {
  refused,
  number,
  text,
  record,
  array,
  sequence,
  keyed,
  adaptor,
  optional,
  variant,
  tuple,
  bits,
  empty,
  converted  // stands for another type, which is what an Inspector sees
};

// What converts a T to and from the type that it is listed as.
template <class T>
using Converter = std::conditional_t<ConvertedBy<T, FieldsOf<T>>, FieldsOf<T>, StandardFields<T>>;

template <class T>
constexpr Kind classify() {
  if (HasOutsideFields<T>) return Kind::record;
  if (ConvertedBy<T, FieldsOf<T>>) return Kind::converted;
  if (std::is_const_v<T> || std::is_same_v<T, long double> || Unordered<T>) return Kind::refused;
  if (std::is_arithmetic_v<T> || std::is_enum_v<T>) return Kind::number;
  if (HasFields<T>) return Kind::record;
  if (std::is_same_v<T, std::string>) return Kind::text;
  if (is_array<T>) return Kind::array;
  if (Keyed<T>) return Kind::keyed;
  if (Adaptor<T>) return Kind::adaptor;
  if (Sequence<T>) return Kind::sequence;
  if (is_optional<T>) return Kind::optional;
  if (is_variant<T>) return Kind::variant;
  if (TupleLike<T>) return Kind::tuple;
  if (Bits<T>) return Kind::bits;
  if (std::is_empty_v<T>) return Kind::empty;
  return ConvertedBy<T, StandardFields<T>> ? Kind::converted : Kind::refused;
}

// Whether the parts that reading a T has to make can be default-constructed.
template <class T>
constexpr bool can_make_parts() {
  constexpr Kind kind = classify<T>();
  if constexpr (kind == Kind::sequence || kind == Kind::keyed || kind == Kind::optional) {
    return std::is_default_constructible_v<typename T::value_type>;
  }
  return true;
}

template <class T>
constexpr Kind checked_kind() {
  constexpr bool refused = classify<T>() == Kind::refused;
  constexpr bool outside = HasOutsideFields<T> || ConvertedBy<T, FieldsOf<T>>;
  constexpr bool points =
      !outside && (std::is_pointer_v<T> || requires { typename T::element_type; });
  constexpr bool wide = refused && std::is_same_v<T, long double>;
  static_assert(!points,
                "weft: a field cannot be a pointer, which a rollback or another machine would "
                "leave dangling. Hold the value itself, an index or an ObjectId.");
  static_assert(
      !(refused && Unordered<T>),
      "weft: a field cannot be an unordered container, whose order a restore may "
      "change. Use weft::HashMap for an unordered map, and weft::Set or std::set for a set.");
  static_assert(!std::is_const_v<T>,
                "weft: a field cannot be const, since a restore assigns to it. Remove const from "
                "the member and from fields().");
  static_assert(!wide, "weft: long double differs between machines. Use double.");
  static_assert(
      points || wide || Unordered<T> || std::is_const_v<T> || !refused,
      "weft: this field's type is not supported. Use numbers, enums, std::string and ordered "
      "standard containers, or give the type a public `void fields(auto& visit)`. If the type T is "
      "not yours, write `template <> struct weft::FieldsOf<T> { static void fields(auto& visit, T& "
      "value) { visit(\"x\", value.x); } };`, or give that struct a `to_field` and a `from_field` "
      "which convert T.");
  static_assert(can_make_parts<T>(),
                "weft: the elements of a container need a default constructor, to be read back. "
                "Add `MyElement() = default;`.");
  return can_make_parts<T>() ? classify<T>() : Kind::refused;
}

template <class T>
inline constexpr Kind kind_of = checked_kind<T>();

// True if a container's elements can be copied as one block of bytes.
template <class T>
concept Block = Contiguous<T> && classify<typename T::value_type>()
== Kind::number && !std::is_same_v<typename T::value_type, bool>;

// An element of a map or a set, in a form that can be read into.
template <class T>
auto loose_element() {
  if constexpr (Mapping<T>) {
    return std::pair<typename T::key_type, typename T::mapped_type>{};
  } else {
    return typename T::value_type{};
  }
}

// The container inside a queue, a stack or a priority queue.
template <class T>
typename T::container_type& contents(T& adaptor) {
  struct Opener : T {
    static auto member() { return &Opener::c; }
  };
  return adaptor.*Opener::member();
}

// `fields` serves reading and writing alike, so it cannot be const. Only for visitors that read.
template <class T>
T& visitable(const T& value) {
  return const_cast<T&>(value);
}

template <class... Arguments>
void refuse_visit() {
  static_assert(sizeof...(Arguments) == SIZE_MAX,
                "weft: in fields(), call `visit(\"name\", member)` once for each data member.");
}

// What `fields` is given. It turns a wrong call into one error, not one for each walk.
template <class Visit>
struct CheckedVisitor {
  Visit& visit;

  template <class T>
  void operator()(std::string_view name, T& field) const {
    visit(name, field);
  }
  // clang-format off
  template <class... Arguments> requires(sizeof...(Arguments) != 2)
  void operator()(const Arguments&...) const { refuse_visit<Arguments...>(); }
  // clang-format on
};

template <class T, class Visit>
void visit_fields(const T& value, Visit& visit) {
  CheckedVisitor<Visit> checked{visit};
  if constexpr (HasOutsideFields<T>) {
    FieldsOf<T>::fields(checked, visitable(value));
  } else {
    visitable(value).fields(checked);
  }
}

}  // namespace weft::detail
