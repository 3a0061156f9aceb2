#pragma once

#include <array>
#include <cstddef>
#include <new>

#include "base/arena.hpp"
#include "base/sanitizers.hpp"

namespace weft::detail {

// One partition's blocks for events and saved states, in whole cache lines. The block freed last
// is the next to be reused, while it is still in cache.
class Pool {
 public:
  static constexpr std::size_t lines_for(std::size_t bytes) {
    return (bytes + cache_line - 1) / cache_line;
  }

  bool has_spare(std::size_t lines) const { return lines <= max_lines && free_[lines] != nullptr; }

  void* allocate(std::size_t lines) {
    lines_in_use_ += lines;
    if (!has_spare(lines)) [[unlikely]] {
      return allocate_new(lines);
    }
    FreeBlock* block = free_[lines];
    free_[lines] = block->next;
    // On some processors, each prefetch of a null pointer walks the page tables.
    __builtin_prefetch(block->next != nullptr ? block->next : block);
    return block;
  }

  void release(void* block, std::size_t lines) {
    lines_in_use_ -= lines;
    if (lines > max_lines) [[unlikely]] {
      ::operator delete (block, std::align_val_t{cache_line});
    } else {
      free_[lines] = ::new (block) FreeBlock{free_[lines]};
    }
  }

  // Counts memory that the blocks' contents hold elsewhere.
  void charge(std::size_t bytes) { bytes_charged_ += bytes; }
  void refund(std::size_t bytes) { bytes_charged_ -= bytes; }
  // The same count, for undo logs to keep as they grow and shrink.
  std::size_t& account() { return bytes_charged_; }

  std::size_t bytes_in_use() const { return lines_in_use_ * cache_line + bytes_charged_; }

 private:
#if WEFT_ASAN
  static constexpr std::size_t max_lines = 0;  // so that the sanitizer sees every block
#else
  static constexpr std::size_t max_lines = 32;
#endif

  struct FreeBlock {
    FreeBlock* next;
  };

  [[gnu::noinline]] void* allocate_new(std::size_t lines) {
    if (lines > max_lines) return ::operator new (lines* cache_line, std::align_val_t{cache_line});
    return arena_.allocate(lines * cache_line, cache_line);
  }

  std::size_t lines_in_use_ = 0;
  std::size_t bytes_charged_ = 0;
  std::array<FreeBlock*, max_lines + 1> free_{};
  Arena arena_;
};

}  // namespace weft::detail
