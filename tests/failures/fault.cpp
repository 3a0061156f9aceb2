#include "failures/fault.hpp"

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdlib>
#include <new>
#include <stdexcept>

namespace weft::test {
namespace {

thread_local Fault* armed_fault = nullptr;
std::atomic<std::int64_t> live_blocks = 0;

void* allocate_block(std::size_t size, std::size_t alignment) {
  Fault::pass(Site::allocation);
  void* block = nullptr;
  if (posix_memalign(&block, std::max(alignment, alignof(std::max_align_t)), size) != 0) {
    throw std::bad_alloc();
  }
  ++live_blocks;
  return block;
}

[[gnu::noinline]] void free_block(void* block) {
  if (block != nullptr) --live_blocks;
  std::free(block);
}

}  // namespace

Fault::Fault(Site site, std::uint64_t call, Kind kind) : site_(site), call_(call), kind_(kind) {
  armed_fault = this;
}

Fault::~Fault() { armed_fault = nullptr; }

void Fault::pass(Site site) {
  Fault* fault = armed_fault;
  if (fault == nullptr || site != fault->site_) return;
  const std::uint64_t call = fault->calls_++;
  if (call < fault->call_ || (call > fault->call_ && fault->kind_ != Kind::for_good)) return;
  if (site == Site::allocation) throw std::bad_alloc();
  if (fault->kind_ == Kind::foreign) throw Kind(fault->kind_);
  throw std::runtime_error(message);
}

std::int64_t live_allocations() { return live_blocks; }

}  // namespace weft::test

// The sanitizers bring their own version of each form, so each that is used is replaced here.
void* operator new(std::size_t size) { return weft::test::allocate_block(size, 1); }
void* operator new(std::size_t size, std::align_val_t alignment) {
  return weft::test::allocate_block(size, static_cast<std::size_t>(alignment));
}
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  try {
    return weft::test::allocate_block(size, 1);
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
}
void operator delete(void* block) noexcept { weft::test::free_block(block); }
void operator delete(void* block, std::size_t /*size*/) noexcept { weft::test::free_block(block); }
void operator delete(void* block, std::align_val_t /*alignment*/) noexcept {
  weft::test::free_block(block);
}
void operator delete(void* block, std::size_t /*size*/, std::align_val_t /*alignment*/) noexcept {
  weft::test::free_block(block);
}
