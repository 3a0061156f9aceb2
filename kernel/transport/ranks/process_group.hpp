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

// The processes that run one simulation. Without a network it is this process alone, and a meeting
// is a plain call.
//
// Beside their partitions' batches, ranks speak only at meetings, to which all come in the same
// order: each sends a note to the leader, rank 0, and waits for its answer. A rank that has failed
// brings its error to whichever meeting is next, and that meeting throws it on every rank. A rank
// that waits keeps the network moving.
class ProcessGroup {
 public:
  using Letter = std::vector<std::byte>;
  using Listener = std::function<void(std::span<const std::byte> message)>;

  explicit ProcessGroup(std::unique_ptr<Network> network = nullptr);

  const Membership& membership() const { return membership_; }
  Rank rank() const { return membership_.rank; }
  Rank size() const { return membership_.ranks; }
  bool leads() const { return rank() == 0; }

  // Calls `work`, inside which all meetings must take place. If it throws on any rank, this throws
  // on all: the lowest such rank's error, elsewhere as an InputError or RunError with its message.
  // The group is of no more use then.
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
      const Letter letter = ask_leader(Tone::plain, own.bytes());
      Reader reader(letter);
      read_field(reader, answer);
      return answer;
    }
    for (const Letter& letter : hear_all()) {
      Reader reader(letter);
      read_field(reader, notes.emplace_back());
    }
    answer = decide(notes);
    write_field(own, answer);
    answer_all(Tone::plain, own.bytes());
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
  // A meeting at which the leader sorts mail. A parcel is a Rank and then `item_size` bytes for it.
  // Returns the items for this rank, or nothing if no rank had a parcel.
  std::optional<Letter> forward(std::span<const std::byte> parcels, std::size_t item_size);
  // What each rank may put in a note, if the leader is to hold all the notes with ease.
  std::size_t note_quota() const;

  // Sets who gets the messages of post(), one at a time. With no listener they are dropped.
  void listen(Listener listener) { listener_ = std::move(listener); }
  // Sends `label`, which is not `UINT64_MAX`, and then `body` to another rank's listener. It waits
  // only while this rank's backlog is over the limit. Any thread may call this and poll().
  void post(Rank to, std::uint64_t label, std::span<const std::byte> body);
  // Moves messages along, unless another thread is doing so.
  void poll();

 private:
  enum class Tone : std::uint8_t { plain, input_error, run_error };
  struct Heard {
    Tone tone;
    Letter letter;
  };

  void receive(Rank from, std::span<const std::byte> message);
  void write_to(Rank to, Tone tone, std::span<const std::byte> letter);
  Heard await(Rank from);
  template <class Condition>
  void poll_until(Condition holds);

  Letter ask_leader(Tone tone, std::span<const std::byte> note);
  std::vector<Letter> hear_all();
  void answer_all(Tone tone, std::span<const std::byte> answer);
  void share_failure(Tone tone, std::string_view message);
  static Letter open(Heard heard);

  std::unique_ptr<Network> network_;
  Membership membership_;
  Network::Receiver receiver_;
  Listener listener_;
  std::mutex mutex_;                         // for the network, while partitions step
  std::vector<std::optional<Heard>> heard_;  // by rank
  bool owes_answer_ = false;                 // the leader has heard all, and they wait
  bool failure_known_ = false;               // to the leader, and so to all
};

}  // namespace weft::detail
