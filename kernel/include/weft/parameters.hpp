#pragma once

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
struct ParameterSection;
}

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

  // Throws an InputError located at `key`, or at this section if the key is empty or left out.
  [[noreturn]] void fail(std::string_view key, std::string_view reason) const;

 private:
  std::shared_ptr<detail::ParameterSection> section_;
};

}  // namespace weft
