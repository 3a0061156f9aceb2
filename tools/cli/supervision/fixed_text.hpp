#pragma once

#include <array>
#include <charconv>
#include <string_view>
#include <type_traits>

namespace weft::detail {

// Text that can be put together in a signal handler: it takes no memory from the heap and no lock.
// What does not fit is dropped.
class FixedText {
 public:
  FixedText& operator<<(std::string_view text) {
    size_ += text.copy(letters_.data() + size_, letters_.size() - size_);
    return *this;
  }

  template <class Number, class = std::enable_if_t<std::is_arithmetic_v<Number>>>
  FixedText& operator<<(Number number) {
    std::array<char, 32> digits{};
    const char* end = std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr;
    return *this << std::string_view(digits.data(), static_cast<std::size_t>(end - digits.data()));
  }

  std::string_view view() const { return {letters_.data(), size_}; }

 private:
  std::array<char, 2048> letters_{};
  std::size_t size_ = 0;
};

}  // namespace weft::detail
