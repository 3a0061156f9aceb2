#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>

namespace weft::detail {

// A process's number among those that run one simulation.
using Rank = std::uint32_t;

// Where a process stands among the others.
struct Membership {
  Rank rank = 0;
  Rank ranks = 1;
  Rank ranks_on_machine = 1;  // this rank included
  Rank ranks_on_cores = 1;    // the ranks that share a core with this one, itself included
};

// Carries messages of any size between ranks. Messages from one rank to another arrive once and in
// order, provided that both ranks keep polling. No call blocks. One thread at a time may call it.
class Network {
 public:
  using Receiver = std::function<void(Rank from, std::span<const std::byte> message)>;

  virtual ~Network() = default;

  virtual Membership membership() const = 0;

  // Copies a message, made of `head` and then `body`, for another rank.
  virtual void send(Rank to, std::span<const std::byte> head, std::span<const std::byte> body) = 0;

  // Makes progress with sending, and calls `receive` for messages that have arrived, perhaps not
  // for all. Returns whether anything was sent or received.
  virtual bool poll(const Receiver& receive) = 0;

  // The bytes that wait here because their receivers have not kept up.
  virtual std::size_t backlog() const = 0;
};

}  // namespace weft::detail
