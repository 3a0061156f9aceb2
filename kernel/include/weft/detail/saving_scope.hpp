#pragma once

#include <cstddef>
#include <utility>

namespace weft::detail {

// While one of these lives with an account, copying a tracked container on this thread saves it:
// the copy is a marker in the container's undo log, and the log counts its bytes in the account.
// A scope with no account suspends an outer one.
class SavingScope {
 public:
  explicit SavingScope(std::size_t* account) noexcept : outer_(std::exchange(innermost, account)) {}
  SavingScope(const SavingScope&) = delete;
  SavingScope& operator=(const SavingScope&) = delete;
  ~SavingScope() { innermost = outer_; }

  // Null unless this thread is saving.
  static std::size_t* account() noexcept { return innermost; }

 private:
  static inline constinit thread_local std::size_t* innermost = nullptr;
  std::size_t* outer_;
};

}  // namespace weft::detail
