// Messages of any size, cut into packets of a bounded size and put together again.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <span>
#include <vector>

#include <weft/detail/bytes.hpp>

namespace weft::detail {

// A sequence of pieces of messages, each a Fragment header and then its bytes.
struct Packet {
  // Open MPI sends this much at once even over shared memory, with no handshake.
  static constexpr std::size_t capacity = 4000;

  struct Fragment {
    std::uint16_t size;
    std::uint16_t ends_message;
  };

  std::size_t size = 0;
  std::array<std::byte, capacity> bytes;
};

using PacketQueue = std::deque<std::unique_ptr<Packet>>;

// Keeps used packets, so that steady traffic allocates none.
class PacketStock {
 public:
  std::unique_ptr<Packet> take();
  void give_back(std::unique_ptr<Packet> packet);

 private:
  std::vector<std::unique_ptr<Packet>> spare_;
};

// Adds the message `head` + `body` to the queue, starting in the room that its last packet has.
void append_message(PacketQueue& queue, PacketStock& stock, std::span<const std::byte> head,
                    std::span<const std::byte> body);

// Turns one sender's packets, taken in order, back into messages.
class Reassembly {
 public:
  // Calls `deliver(std::span<const std::byte>)` for each message that this packet completes.
  template <class Deliver>
  void take(const Packet& packet, Deliver&& deliver) {
    for (Reader reader({packet.bytes.data(), packet.size}); reader.remaining() != 0;) {
      const auto fragment = reader.get<Packet::Fragment>();
      const std::span<const std::byte> bytes = reader.take(fragment.size);
      if (fragment.ends_message != 0 && partial_.empty()) {
        deliver(bytes);
        continue;
      }
      partial_.put_bytes(bytes.data(), bytes.size());
      if (fragment.ends_message == 0) continue;
      deliver(partial_.bytes());
      if (partial_.bytes().size() > most_kept) partial_ = {};
      partial_.clear();
    }
  }

 private:
  static constexpr std::size_t most_kept = std::size_t{64} << 10;

  Writer partial_;
};

}  // namespace weft::detail
