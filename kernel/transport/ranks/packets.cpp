#include "transport/ranks/packets.hpp"

#include <algorithm>

namespace weft::detail {
namespace {

// Moves bytes from the front of `source` until it is empty or the packet is full.
void fill_packet(Packet& packet, std::span<const std::byte>& source) {
  const std::size_t count = std::min(source.size(), Packet::capacity - packet.size);
  std::copy_n(source.data(), count, packet.bytes.data() + packet.size);
  packet.size += count;
  source = source.subspan(count);
}

}  // namespace

std::unique_ptr<Packet> PacketStock::take() {
  if (spare_.empty()) return std::make_unique<Packet>();
  std::unique_ptr<Packet> packet = std::move(spare_.back());
  spare_.pop_back();
  packet->size = 0;
  return packet;
}

void PacketStock::give_back(std::unique_ptr<Packet> packet) {
  constexpr std::size_t most_spare = 256;
  if (spare_.size() < most_spare) spare_.push_back(std::move(packet));
}

void append_message(PacketQueue& queue, PacketStock& stock, std::span<const std::byte> head,
                    std::span<const std::byte> body) {
  constexpr std::size_t overhead = sizeof(Packet::Fragment);
  std::size_t left = head.size() + body.size();
  do {
    if (queue.empty() || queue.back()->size + overhead >= Packet::capacity) {
      queue.push_back(stock.take());
    }
    Packet& packet = *queue.back();
    const std::size_t size = std::min(left, Packet::capacity - packet.size - overhead);
    left -= size;
    const Packet::Fragment fragment{static_cast<std::uint16_t>(size), left == 0};
    std::span<const std::byte> label = std::as_bytes(std::span(&fragment, 1));
    fill_packet(packet, label);
    fill_packet(packet, head);
    fill_packet(packet, body);
  } while (left != 0);
}

}  // namespace weft::detail
