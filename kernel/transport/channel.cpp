#include "transport/channel.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <new>
#include <utility>

namespace weft::detail {
namespace {

constexpr std::size_t first_block_size = 4 * cache_line;
constexpr std::size_t batches_in_block = 8;
constexpr std::size_t largest_block_size = std::size_t{64} << 10;  // unless one batch needs more
constexpr std::size_t most_prefetched = 64 * cache_line;

// A size word with this value ends the block, and the address of the next block follows it.
constexpr std::uint64_t block_ends = UINT64_MAX;
constexpr std::size_t link_size = sizeof(std::span<std::byte>);

std::atomic_ref<std::uint64_t> size_word(std::byte* frame) {
  return std::atomic_ref(*reinterpret_cast<std::uint64_t*>(frame));
}

std::size_t frame_size(std::size_t batch_size) {
  return (sizeof(std::uint64_t) + batch_size + cache_line - 1) / cache_line * cache_line;
}

std::span<std::byte> allocate_block(std::size_t size) {
  return {static_cast<std::byte*>(::operator new (size, std::align_val_t{cache_line})), size};
}

void free_block(std::span<std::byte> block) {
  ::operator delete (block.data(), std::align_val_t{cache_line});
}

// Unless it is told to target a newer processor, an x86 compiler turns __builtin_prefetch for
// writing into a prefetch for reading.
void prefetch_to_write(const std::byte* line) {
#if defined(__x86_64__)
  asm volatile("prefetchw %0" : : "m"(*line));
#else
  __builtin_prefetch(line, 1);
#endif
}

}  // namespace

Channel::Channel() {
  const Block block = allocate_block(first_block_size);
  size_word(block.data()).store(0, std::memory_order_relaxed);
  sender_ = receiver_ = {block, block.data()};
}

Channel::~Channel() {
  while (!receive().empty()) continue;
  free_block(receiver_.block);
  if (has_spare_) free_block(spare_);
}

void Channel::send(std::span<const std::byte> batch) {
  const std::size_t size = frame_size(batch.size());
  // A block always keeps one cache line free for the frame that links it to the next block.
  if (size + cache_line > sender_.room()) {
    const Block block = take_block(size);
    size_word(block.data()).store(0, std::memory_order_relaxed);
    std::memcpy(sender_.next + sizeof(std::uint64_t), &block, link_size);
    size_word(sender_.next).store(block_ends, std::memory_order_release);
    sender_ = {block, block.data()};
  }
  std::byte* frame = std::exchange(sender_.next, sender_.next + size);
  sender_.last_size = size;
  size_word(sender_.next).store(0, std::memory_order_relaxed);
  std::memcpy(frame + sizeof(std::uint64_t), batch.data(), batch.size());
  size_word(frame).store(batch.size(), std::memory_order_release);
}

// The first cache line is left out: the receiver is polling it, and would only take it back.
void Channel::prefetch_room() const {
  const std::size_t likely = sender_.last_size * 5 / 4 + 2 * cache_line;
  const std::size_t size = std::min({likely, sender_.room(), most_prefetched});
  for (std::size_t i = cache_line; i < size; i += cache_line) prefetch_to_write(sender_.next + i);
}

std::span<const std::byte> Channel::receive() {
  for (;;) {
    std::byte* frame = receiver_.next;
    const std::uint64_t size = size_word(frame).load(std::memory_order_acquire);
    if (size == 0) return {};
    if (size != block_ends) {
      receiver_.next += frame_size(size);
      // Fetch the batch's cache lines from the sender's core together, not one after another.
      const std::byte* last = frame + std::min(frame_size(size), most_prefetched);
      for (const std::byte* line = frame; line != last;) __builtin_prefetch(line += cache_line);
      return {frame + sizeof(std::uint64_t), size};
    }
    Block next;
    std::memcpy(&next, frame + sizeof(std::uint64_t), link_size);
    give_back(std::exchange(receiver_, {next, next.data()}).block);
  }
}

Channel::Block Channel::take_block(std::size_t frame) {
  const std::size_t roomy = std::min(std::bit_ceil(batches_in_block * frame), largest_block_size);
  const std::size_t size = std::max(roomy, frame + cache_line);
  if (has_spare_.load(std::memory_order_acquire)) {
    const Block spare = spare_;
    has_spare_.store(false, std::memory_order_release);
    if (spare.size() >= size) return spare;
    free_block(spare);
  }
  return allocate_block(size);
}

void Channel::give_back(Block block) {
  if (block.size() > largest_block_size || has_spare_.load(std::memory_order_acquire)) {
    return free_block(block);
  }
  spare_ = block;
  has_spare_.store(true, std::memory_order_release);
}

}  // namespace weft::detail
