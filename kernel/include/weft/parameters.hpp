#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include <weft/types.hpp>

namespace weft {

namespace detail {
class ParameterSection;
struct ParameterRequest;

// One value on its way between a config and a model. Its type decides which member counts.
struct ParameterScalar {
  std::uint64_t bits = 0;  // a bool or a whole number
  double number = 0;
  std::string text = {};
};
using ParameterScalars = std::vector<ParameterScalar>;
}  // namespace detail

// The values that a numeric parameter may take, ends included: {0, 1}, or {.min = 1}.
struct Range {
  double min = -never;
  double max = never;
  bool above_min = false;  // `min` itself is refused
};
inline constexpr Range positive{.min = 0, .above_min = true};
inline constexpr Range non_negative{.min = 0};

// Typed access to the config's `model` section, or to a section inside it. A wrong type, a value
// out of range and a key that the model never reads are each an InputError with file, line and key.
//
// T is bool, a number, std::string, or a std::vector of one of these. `help` is for `weft models`.
class Parameters {
 public:
  enum class Kind { missing, boolean, number, text, list, section };

  // For the kernel.
  explicit Parameters(std::shared_ptr<detail::ParameterSection> section);

  template <class T>
  T get(std::string_view key, const T& fallback, std::string_view help = {}, Range range = {});
  // A parameter with no default.
  template <class T>
  T require(std::string_view key, std::string_view help = {}, Range range = {});
  // A parameter that may be left out.
  template <class T>
  std::optional<T> find(std::string_view key, std::string_view help = {}, Range range = {});

  // One of `choices`; the first is the default.
  std::string choice(std::string_view key, std::initializer_list<std::string_view> choices,
                     std::string_view help = {});
  // A file's path, resolved against the config file, or the working directory if it came by --set.
  std::string require_path(std::string_view key, std::string_view help = {});
  std::optional<std::string> find_path(std::string_view key, std::string_view help = {});

  // A nested {...}, empty if left out.
  Parameters section(std::string_view key, std::string_view help = {});
  // A nested [{...}, ...], empty if left out.
  std::vector<Parameters> sections(std::string_view key, std::string_view help = {});

  // What `key` holds, for a parameter with several forms. It does not count as reading the key.
  Kind kind(std::string_view key) const;
  // This section's keys, sorted, so that their order in the file cannot change a result.
  std::vector<std::string> keys() const;

  // Throws the InputError "FILE:LINE: model.KEY reason", located at `key`, or at this section if
  // the key is empty or left out.
  [[noreturn]] void fail(std::string_view key, std::string_view reason) const;

 private:
  template <class T>
  std::optional<T> read_as(detail::ParameterRequest request, const T* fallback);
  std::optional<detail::ParameterScalars> read(const detail::ParameterRequest& request);

  std::shared_ptr<detail::ParameterSection> section_;
};

namespace detail {

// A call of get, require or find, without its C++ type.
struct ParameterRequest {
  std::string_view key;
  std::string_view help;
  Range range;
  bool required = false;
  const ParameterScalars* fallback = nullptr;
  Parameters::Kind kind = Parameters::Kind::number;  // of the value, or of a list's items
  bool list = false;
  std::int64_t lowest = 0;  // the limits of a whole number's type; both 0 for any other type
  std::uint64_t highest = 0;
};

template <class T>
struct ParameterCodec {
  static_assert(std::is_arithmetic_v<T> || std::is_same_v<T, std::string>,
                "weft: a parameter is a bool, a number, a std::string or a std::vector of one of "
                "these. Name the type, as in get<std::string>(...).");

  static void describe(ParameterRequest& request) {
    if constexpr (std::is_same_v<T, bool>) {
      request.kind = Parameters::Kind::boolean;
    } else if constexpr (std::is_integral_v<T>) {
      request.lowest = std::numeric_limits<T>::min();
      request.highest = std::numeric_limits<T>::max();
    } else if constexpr (std::is_same_v<T, float>) {
      constexpr double most = std::numeric_limits<float>::max();
      if (request.range.min < -most) request.range.min = -most;
      if (request.range.max > most) request.range.max = most;
    } else if constexpr (std::is_same_v<T, std::string>) {
      request.kind = Parameters::Kind::text;
    }
  }

  static void encode(const T& value, ParameterScalars& scalars) {
    ParameterScalar& scalar = scalars.emplace_back();
    if constexpr (std::is_integral_v<T>) {
      scalar.bits = static_cast<std::uint64_t>(value);
    } else if constexpr (std::is_floating_point_v<T>) {
      scalar.number = static_cast<double>(value);
    } else {
      scalar.text = value;
    }
  }

  static T decode(const ParameterScalars& scalars, std::size_t index = 0) {
    if constexpr (std::is_integral_v<T>) {
      return static_cast<T>(scalars[index].bits);
    } else if constexpr (std::is_floating_point_v<T>) {
      return static_cast<T>(scalars[index].number);
    } else {
      return scalars[index].text;
    }
  }
};

template <class T>
struct ParameterCodec<std::vector<T>> {
  static void describe(ParameterRequest& request) {
    ParameterCodec<T>::describe(request);
    request.list = true;
  }

  static void encode(const std::vector<T>& values, ParameterScalars& scalars) {
    for (const auto& value : values) ParameterCodec<T>::encode(value, scalars);
  }

  static std::vector<T> decode(const ParameterScalars& scalars) {
    std::vector<T> values(scalars.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] = ParameterCodec<T>::decode(scalars, i);
    }
    return values;
  }
};

}  // namespace detail

template <class T>
std::optional<T> Parameters::read_as(detail::ParameterRequest request, const T* fallback) {
  detail::ParameterCodec<T>::describe(request);
  detail::ParameterScalars encoded;
  if (fallback != nullptr) {
    detail::ParameterCodec<T>::encode(*fallback, encoded);
    request.fallback = &encoded;
  }
  const std::optional<detail::ParameterScalars> scalars = read(request);
  if (!scalars) return std::nullopt;
  return detail::ParameterCodec<T>::decode(*scalars);
}

template <class T>
T Parameters::get(std::string_view key, const T& fallback, std::string_view help, Range range) {
  return read_as<T>({key, help, range}, &fallback).value();
}

template <class T>
T Parameters::require(std::string_view key, std::string_view help, Range range) {
  return read_as<T>({key, help, range, true}, nullptr).value();
}

template <class T>
std::optional<T> Parameters::find(std::string_view key, std::string_view help, Range range) {
  return read_as<T>({key, help, range}, nullptr);
}

}  // namespace weft
