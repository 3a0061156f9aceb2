#include "transport/channel.hpp"

#include <algorithm>
#include <atomic>
#include <cstring>
#include <new>

namespace weft::detail {
namespace {

constexpr std::size_t first_block_size = 4 * cache_line;
constexpr std::size_t largest_block_size = std::size_t{64} << 10;

// In place of a size: what follows is the address of the next block.
constexpr std::uint64_t block_ends = UINT64_MAX;

std::atomic_ref<std::uint64_t> size_word(std::byte* frame) {
  return std::atomic_ref(*reinterpret_cast<std::uint64_t*>(frame));
}

std::size_t frame_size(std::size_t batch_size) {
  return (sizeof(std::uint64_t) + batch_size + cache_line - 1) / cache_line * cache_line;
}

std::byte* allocate_block(std::size_t size) {
  auto* block = static_cast<std::byte*>(::operator new (size, std::align_val_t{cache_line}));
  size_word(block).store(0, std::memory_order_relaxed);
  return block;
}

void free_block(std::byte* block) { ::operator delete (block, std::align_val_t{cache_line}); }

}  // namespace

Channel::Channel() {
  std::byte* block = allocate_block(first_block_size);
  sender_ = {block, block + first_block_size, first_block_size};
  receiver_ = {block, block};
}

Channel::~Channel() {
  while (!receive().empty()) continue;
  free_block(receiver_.block);
}

void Channel::send(std::span<const std::byte> batch) {
  const std::size_t size = frame_size(batch.size());
  // A block always keeps a line for the frame that ends it.
  if (size + cache_line > static_cast<std::size_t>(sender_.block_end - sender_.next)) {
    const std::size_t usual_size = std::min(2 * sender_.block_size, largest_block_size);
    const std::size_t block_size = std::max(usual_size, size + cache_line);
    std::byte* block = allocate_block(block_size);
    std::memcpy(sender_.next + sizeof(std::uint64_t), &block, sizeof block);
    size_word(sender_.next).store(block_ends, std::memory_order_release);
    sender_ = {block, block + block_size, usual_size};
  }
  std::byte* frame = sender_.next;
  sender_.next += size;
  size_word(sender_.next).store(0, std::memory_order_relaxed);
  std::memcpy(frame + sizeof(std::uint64_t), batch.data(), batch.size());
  size_word(frame).store(batch.size(), std::memory_order_release);
}

std::span<const std::byte> Channel::receive() {
  for (;;) {
    std::byte* frame = receiver_.next;
    const std::uint64_t size = size_word(frame).load(std::memory_order_acquire);
    if (size == 0) return {};
    if (size != block_ends) {
      receiver_.next += frame_size(size);
      // Fetch the lines from the sender's cache together, not one after another.
      const std::byte* last = std::min(receiver_.next, frame + 48 * cache_line);
      for (const std::byte* line = frame; line != last;) __builtin_prefetch(line += cache_line);
      return {frame + sizeof(std::uint64_t), size};
    }
    std::memcpy(&receiver_.next, frame + sizeof(std::uint64_t), sizeof receiver_.next);
    free_block(receiver_.block);
    receiver_.block = receiver_.next;
  }
}

}  // namespace weft::detail
