#include "base/arena.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdlib>
#include <memory>
#include <new>

namespace weft::detail {
namespace {

constexpr std::size_t huge_page = std::size_t{2} << 20;

// A run that moves objects replaces its arenas. Fresh huge pages would then cost more than the
// move, so a few used ones are kept for the next arenas.
std::array<std::atomic<void*>, 8> spare_huge_pages;

bool keep_huge_page(void* page) {
  return std::ranges::any_of(spare_huge_pages, [page](std::atomic<void*>& place) {
    void* empty = nullptr;
    return place.compare_exchange_strong(empty, page);
  });
}

void* take_huge_page() {
  for (std::atomic<void*>& place : spare_huge_pages) {
    if (void* page = place.exchange(nullptr)) return page;
  }
  return nullptr;
}

}  // namespace

Arena::~Arena() {
  for (const std::span<std::byte> slab : slabs_) {
    if (slab.size() != huge_page || !keep_huge_page(slab.data())) std::free(slab.data());
  }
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
  const std::size_t wanted = std::max({least_size, page, std::min(reserved_, huge_page)});
  const std::size_t unit = wanted >= huge_page ? huge_page : page;
  const std::size_t size = (wanted + unit - 1) / unit * unit;

  slabs_.emplace_back();
  void* slab = size == huge_page ? take_huge_page() : nullptr;
  if (slab == nullptr) {
    slab = std::aligned_alloc(unit, size);
    if (slab == nullptr) throw std::bad_alloc();
    if (unit == huge_page) madvise(slab, size, MADV_HUGEPAGE);
  }
  slabs_.back() = {static_cast<std::byte*>(slab), size};
  reserved_ += size;
  next_ = slab;
  left_ = size;
}

}  // namespace weft::detail
