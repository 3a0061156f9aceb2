#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "core/arena.hpp"

namespace weft::detail {

// A queue of batches from one thread to another, with no lock and no bound.
//
// Batches lie end to end in a chain of blocks, each behind a word that gives its size. That word is
// 0 until the batch is complete, so sending is one release store, and the receiver polls the very
// cache line that the batch begins in.
class Channel {
 public:
  Channel();
  Channel(const Channel&) = delete;
  ~Channel();

  // For the sender. `batch` is not empty.
  void send(std::span<const std::byte> batch);

  // For the receiver: the next batch, valid until the next call, or an empty span.
  std::span<const std::byte> receive();

 private:
  struct alignas(cache_line) Sender {
    std::byte* next;
    std::byte* block_end;
    std::size_t block_size;
  };
  struct alignas(cache_line) Receiver {
    std::byte* next;
    std::byte* block;
  };

  Sender sender_{};
  Receiver receiver_{};
};

}  // namespace weft::detail
