#pragma once

#include <fmt/format.h>

#include <weft/detail/event_key.hpp>
#include <weft/detail/row_view.hpp>
#include <weft/event.hpp>
#include <weft/random.hpp>
#include <weft/timer.hpp>
#include <weft/types.hpp>

namespace weft {

// An object's only way to act on the simulation. It is valid until the handler returns, and all
// that is done through it is undone if the event is rolled back.
class Context {
 public:
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;

  // The time of the event being executed; 0 in initialize.
  Time now() const { return now_; }
  ObjectId self() const { return self_; }
  // Who sent the event being executed; self() in initialize.
  ObjectId sender() const { return cause_->sender; }
  // This object's own stream.
  Random& random() { return *random_; }

  // Delivers a copy of `event` at now() + delay. A negative, NaN or infinite delay, an unknown
  // receiver or a broken lookahead is a model error.
  template <class E>
  void send(ObjectId to, Time delay, E&& event, Priority priority = {}) {
    post(to, delay, std::forward<E>(event), priority);
  }

  // The same, but it arrives at exactly `time`. A time before now() is a model error.
  template <class E>
  void send_at(ObjectId to, Time time, E&& event, Priority priority = {}) {
    post(to, At{time}, std::forward<E>(event), priority);
  }

  // Sends `event` to self(), and returns a handle that can cancel it.
  template <class E>
  Timer start_timer(Time delay, E&& event, Priority priority = {}) {
    send(self_, delay, std::forward<E>(event), priority);
    return Timer(mark_timer());
  }

  template <class E>
  Timer start_timer_at(Time time, E&& event, Priority priority = {}) {
    send_at(self_, time, std::forward<E>(event), priority);
    return Timer(mark_timer());
  }

  // The timer will not fire. Does nothing if it has fired, is cancelled or is empty. Cancelling
  // another object's timer is a model error.
  void cancel(const Timer& timer) { cancel_timer(timer.key_); }

  // Ends the run once all events up to and including now() + notice have run, where `notice` is
  // what the model gave to Builder::may_stop. The earliest call that commits counts.
  void stop();

  // One line of output in {fmt} syntax, written in event order once this event commits.
  template <class... Args>
  void print(fmt::format_string<Args...> format, Args&&... args) {
    // {fmt} 9 has only the conversion to a string view, which {fmt} 12.2 deprecates.
    if constexpr (requires { format.get(); }) {
      print_line(format.get(), fmt::make_format_args(args...));
    } else {
      print_line(format, fmt::make_format_args(args...));
    }
  }

  // Adds `row`, of any type with `fields`, to TABLE.csv in output.tables, in event order once this
  // event commits. `table` is a plain file name, and all of its rows have one type.
  template <class Row>
  void record(std::string_view table, const Row& row) {
    record_row(table, detail::RowView::of(row));
  }

 protected:
  // For the kernel's Executor, which is the only kind of Context.
  Context() = default;
  ~Context() = default;

  Time now_ = 0;
  ObjectId self_ = 0;
  const detail::EventKey* cause_ = nullptr;
  Random* random_ = nullptr;

 private:
  friend detail::WaitingLine;

  // A receive time, as opposed to a delay.
  struct At {
    Time time;
  };

  // `When` is a delay or an At.
  template <class When, class E>
  [[gnu::always_inline]] void post(ObjectId to, When when, E&& event, Priority priority) {
    using Given = std::remove_cvref_t<E>;
    using T =
        std::conditional_t<detail::is_bare_struct<Given>, detail::Wrapped<Given, Event>, Given>;
    static_assert(std::is_base_of_v<Event, T>,
                  "weft: only events can be sent. An event is a struct that lists its data with a "
                  "public `WEFT_FIELDS(name, ...);`.");
    if constexpr (detail::checked_event<T>() && std::is_nothrow_move_constructible_v<T>) {
      T copy(std::forward<E>(event));
      T::weft_check_layout(&copy);
      if (copy.weft_holds_saved_container()) return send_copy(to, when, copy, priority);
      const auto hash = static_cast<std::uint32_t>(copy.weft_hash());
      void* memory = copy.weft_is_plain()
                         ? stage_plain(to, when, priority, T::weft_type_of, hash)
                         : stage(to, when, priority, T::weft_type_of, hash, copy.weft_heap_bytes());
      ::new (memory) T(std::move(copy));
    } else if constexpr (detail::is_bare_struct<Given>) {
      send_copy(to, when, T(event), priority);
    } else if constexpr (std::is_base_of_v<Event, T>) {
      send_copy(to, when, event, priority);
    }
  }

  // Check and address a send, and return the memory in which to construct its event.
  void* stage_plain(ObjectId to, Time delay, Priority priority, const detail::Type& type,
                    std::uint32_t hash);
  void* stage(ObjectId to, Time delay, Priority priority, const detail::Type& type,
              std::uint32_t hash, std::size_t heap_bytes);
  void* stage_plain(ObjectId to, At at, Priority priority, const detail::Type& type,
                    std::uint32_t hash);
  void* stage(ObjectId to, At at, Priority priority, const detail::Type& type, std::uint32_t hash,
              std::size_t heap_bytes);
  template <class When>
  void send_copy(ObjectId to, When when, const Event& event, Priority priority);
  const detail::EventKey& mark_timer();
  void cancel_timer(const detail::EventKey& key);
  void print_line(fmt::string_view format, fmt::format_args args);
  void record_row(std::string_view table, const detail::RowView& row);
};

}  // namespace weft
