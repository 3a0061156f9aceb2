#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace weft::detail {

inline constexpr std::size_t cache_line = 64;

// Memory that is handed out in order and given back all at once. It starts with one page, since a
// run may have thousands of arenas, and asks for huge pages once it holds 2 MiB. In a virtual
// machine the first touch of one can take 7 ms, which a small model would never win back.
class Arena {
 public:
  Arena() = default;
  Arena(const Arena&) = delete;
  ~Arena();

  // `alignment` is a power of two, at most 4096.
  void* allocate(std::size_t size, std::size_t alignment);

 private:
  void add_slab(std::size_t least_size);

  std::vector<std::span<std::byte>> slabs_;
  std::size_t reserved_ = 0;
  void* next_ = nullptr;
  std::size_t left_ = 0;
};

}  // namespace weft::detail
