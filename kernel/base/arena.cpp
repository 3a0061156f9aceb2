#include "base/arena.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <new>

namespace weft::detail {

Arena::~Arena() {
  for (void* slab : slabs_) std::free(slab);
}

void* Arena::allocate(std::size_t size, std::size_t alignment) {
  if (next_ == nullptr || std::align(alignment, size, next_, left_) == nullptr) add_slab(size);
  void* memory = next_;
  next_ = static_cast<std::byte*>(next_) + size;
  left_ -= size;
  return memory;
}

void Arena::add_slab(std::size_t least_size) {
  constexpr std::size_t page = 4096;
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  const std::size_t wanted = std::max({least_size, page, std::min(reserved_, huge_page)});
  const std::size_t unit = wanted >= huge_page / 8 ? huge_page : page;
  const std::size_t size = (wanted + unit - 1) / unit * unit;

  void*& slab = slabs_.emplace_back(nullptr);
  slab = std::aligned_alloc(unit, size);
  if (slab == nullptr) throw std::bad_alloc();
  if (unit == huge_page) madvise(slab, size, MADV_HUGEPAGE);
  reserved_ += size;
  next_ = slab;
  left_ = size;
}

}  // namespace weft::detail
