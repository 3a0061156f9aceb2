#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <span>

#include "base/arena.hpp"

namespace weft::detail {

// A queue of batches from one thread to another, with no lock and no bound.
//
// Batches lie end to end in a chain of blocks. Each is a frame: a word that gives the batch's size,
// then the batch, padded to whole cache lines. The size word is 0 until the batch is complete, so
// sending is one release store, and the receiver polls the very cache line that the batch begins
// in. A block holds about 8 batches, and goes back to the sender once it is read, so that many
// channels fit in the cache.
class Channel {
 public:
  Channel();
  Channel(const Channel&) = delete;
  ~Channel();

  // For the sending thread. `batch` is not empty.
  void send(std::span<const std::byte> batch);
  // For the sending thread: prefetches the cache lines that the next batch is likely to fill.
  void prefetch_room() const;

  // For the receiving thread: the next batch, valid until the next call, or an empty span.
  std::span<const std::byte> receive();
  void prefetch_next() const { __builtin_prefetch(receiver_.next); }

 private:
  using Block = std::span<std::byte>;
  struct alignas(cache_line) End {
    Block block;
    std::byte* next = nullptr;  // where the next frame begins
    std::size_t last_size = 0;  // the size of the last frame sent

    std::size_t room() const {
      return block.size() - static_cast<std::size_t>(next - block.data());
    }
  };

  Block take_block(std::size_t frame);
  void give_back(Block block);

  End sender_;
  End receiver_;
  alignas(cache_line) std::atomic<bool> has_spare_ = false;
  // A used block on its way back. The sender may touch it while `has_spare_` is set, and the
  // receiver while it is not.
  Block spare_;
};

}  // namespace weft::detail
