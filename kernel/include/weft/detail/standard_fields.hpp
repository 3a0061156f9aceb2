// Standard types with private data, converted as a FieldsOf would. They are known by their members,
// so that a model that has none of them need not compile <chrono>, <complex> and <random>.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <locale>
#include <sstream>
#include <string>
#include <type_traits>

#include <weft/detail/bytes.hpp>

namespace weft::detail {

// clang-format off
template <class T> concept Duration = requires(T t) { typename T::period; T(t.count()); };
template <class T> concept TimePoint = requires(T t) { typename T::clock; T(t.time_since_epoch()); };
template <class T> concept Complex = requires(T t) { typename T::value_type; T(t.real(), t.imag()); };
template <class T> concept RandomEngine = requires(T t) { t.seed(); t.discard(1); t(); } &&
                                          std::has_unique_object_representations_v<T>;
template <class T> concept RandomDistribution = requires(T t, std::iostream& stream) {
  typename T::param_type; t.reset(); stream << t; stream >> t;
};
// clang-format on

template <class T>
struct StandardFields {};

template <Duration T>
struct StandardFields<T> {
  static auto to_field(const T& duration) { return duration.count(); }
  static T from_field(typename T::rep count) { return T(count); }
};

template <TimePoint T>
struct StandardFields<T> {
  static auto to_field(const T& point) { return point.time_since_epoch(); }
  static T from_field(typename T::duration since_epoch) { return T(since_epoch); }
};

template <Complex T>
struct StandardFields<T> {
  using Parts = std::array<typename T::value_type, 2>;
  static Parts to_field(const T& number) { return {number.real(), number.imag()}; }
  static T from_field(const Parts& parts) { return T(parts[0], parts[1]); }
};

// As its bytes, which are all significant. Its text would take a hundred times as long.
template <RandomEngine T>
struct StandardFields<T> {
  using Bytes = std::array<std::uint8_t, sizeof(T)>;
  static Bytes to_field(const T& engine) { return std::bit_cast<Bytes>(engine); }
  static T from_field(const Bytes& bytes) { return std::bit_cast<T>(bytes); }
};

// As its text, which holds its parameters and any number that it has drawn ahead.
template <RandomDistribution T>
struct StandardFields<T> {
  static std::string to_field(const T& distribution) {
    std::ostringstream stream;
    stream.imbue(std::locale::classic());
    stream << distribution;
    return stream.str();
  }
  static T from_field(const std::string& text) {
    std::istringstream stream(text);
    stream.imbue(std::locale::classic());
    T distribution;
    if (!(stream >> distribution)) Reader::fail();
    return distribution;
  }
};

}  // namespace weft::detail
