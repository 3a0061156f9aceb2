#pragma once

#include <algorithm>
#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <weft/detail/field_walks.hpp>

#include "transport/ranks/network.hpp"

namespace weft::detail {

// The processes, or ranks, that run one simulation. Without a network the group is this process
// alone, and a meeting is a plain call.
//
// Apart from their partitions' batches, ranks communicate only in meetings. A meeting is a
// collective operation, which all ranks must call in the same order: each sends a note to the
// leader, rank 0, and waits for its answer. A rank that has failed sends its error as its note to
// whichever meeting is next, and that meeting throws it on every rank. A rank that waits keeps
// polling the network.
class ProcessGroup {
 public:
  using Bytes = std::vector<std::byte>;
  using Listener = std::function<void(std::span<const std::byte> message)>;

  explicit ProcessGroup(std::unique_ptr<Network> network = nullptr);

  const Membership& membership() const { return membership_; }
  Rank rank() const { return membership_.rank; }
  Rank size() const { return membership_.ranks; }
  bool leads() const { return rank() == 0; }

  // Calls `work`, inside which all meetings must take place. If `work` throws on any rank, this
  // throws on all. The error is that of the lowest rank that failed; other ranks get its message in
  // an InputError or a RunError. The group cannot be used after that.
  void together(const std::function<void()>& work);

  // The leader calls `decide(std::vector<Note>&)` on the notes of all ranks, in their order, and
  // every rank gets what it returns. Notes and answers are anything that `fields` may list.
  template <class Note, class Decide>
  auto meet(Note note, Decide decide) {
    std::vector<Note> notes;
    notes.push_back(std::move(note));
    if (size() == 1) return decide(notes);

    decltype(decide(notes)) answer{};
    Writer own;
    if (!leads()) {
      write_field(own, notes[0]);
      const Bytes body = ask_leader(Status::ok, own.bytes());
      Reader reader(body);
      read_field(reader, answer);
      return answer;
    }
    for (const Bytes& body : gather_notes()) {
      Reader reader(body);
      read_field(reader, notes.emplace_back());
    }
    answer = decide(notes);
    write_field(own, answer);
    answer_all(Status::ok, own.bytes());
    return answer;
  }

  // Every rank gets all ranks' values, folded by `add(T& total, const T& next)`.
  template <class T, class Add>
  T combine(T value, Add add) {
    return meet(std::move(value), [&](std::vector<T>& values) {
      for (std::size_t i = 1; i < values.size(); ++i) add(values[0], values[i]);
      return std::move(values[0]);
    });
  }

  template <class Number>
  Number sum(Number value) {
    return combine(value, [](Number& total, Number next) { total += next; });
  }
  template <class T>
  T least(T value) {
    return combine(value, [](T& least, const T& next) { least = std::min(least, next); });
  }

  // Waits for every rank.
  void meet();
  // Whether every rank gives the same value.
  bool all_same(std::uint64_t value);
  // A meeting in which the leader routes items between ranks. A parcel is the receiving Rank and
  // then an item of `item_size` bytes. Returns the items for this rank, or nothing if no rank had a
  // parcel.
  std::optional<Bytes> forward(std::span<const std::byte> parcels, std::size_t item_size);
  // The bytes that a rank should put in one note, so that the leader holds about 16 MiB in all.
  std::size_t note_quota() const;

  // Sets the function that gets the messages of post(), one at a time. With none they are dropped.
  void listen(Listener listener) { listener_ = std::move(listener); }
  // Sends `label`, which is not `UINT64_MAX`, and then `body` to another rank's listener. It waits
  // only while this rank's backlog is over 16 MiB. Any thread may call this and poll().
  void post(Rank to, std::uint64_t label, std::span<const std::byte> body);
  // Polls the network, unless another thread is doing so.
  void poll();

 private:
  enum class Status : std::uint8_t { ok, input_error, run_error };
  struct Received {
    Status status;
    Bytes body;
  };

  void receive(Rank from, std::span<const std::byte> message);
  void write_to(Rank to, Status status, std::span<const std::byte> body);
  Received await(Rank from);
  template <class Condition>
  void poll_until(Condition holds);

  Bytes ask_leader(Status status, std::span<const std::byte> note);
  std::vector<Bytes> gather_notes();
  void answer_all(Status status, std::span<const std::byte> answer);
  void share_failure(Status status, std::string_view message);
  static Bytes body_or_throw(Received received);

  std::unique_ptr<Network> network_;
  Membership membership_;
  Network::Receiver receiver_;
  Listener listener_;
  std::mutex mutex_;                               // for the network, while partitions step
  std::vector<std::optional<Received>> received_;  // the unread note or answer from each rank
  bool owes_answer_ = false;    // the leader has every note, and the other ranks wait
  bool failure_known_ = false;  // the leader knows of a failure, and tells all ranks
};

}  // namespace weft::detail
