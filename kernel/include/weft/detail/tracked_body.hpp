#pragma once

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <memory>
#include <type_traits>
#include <utility>

#include <weft/detail/field_walks.hpp>
#include <weft/detail/saving_scope.hpp>
#include <weft/detail/undo_log.hpp>

namespace weft::detail {

// What can change in an element of the container `Items`.
template <class Items>
struct ChangingPart {
  using Type = typename Items::value_type;
};
template <Mapping Items>
struct ChangingPart<Items> {
  using Type = typename Items::mapped_type;
};

// The elements of a tracked container, in the ordinary container `Items`, and their undo log.
//
// A change is logged before it is made, and in a form that does no harm if it then fails. The
// changes between two markers take no more room than about two copies of the elements: once they
// outweigh one, the log takes a whole copy and nothing more until the next marker.
template <class Items>
class TrackedBody final : public LoggedBody {
 public:
  using Element = typename Items::value_type;
  using Position = typename Items::const_iterator;

  // Other elements are of use only outside states and events.
  static constexpr bool can_log = std::is_copy_constructible_v<Element> &&
                                  std::is_copy_assignable_v<typename ChangingPart<Items>::Type>;

  template <class... Arguments>
  explicit TrackedBody(std::in_place_t, Arguments&&... arguments)
      : items(std::forward<Arguments>(arguments)...) {}

  // Call it before handing out a reference through which the element can be changed.
  void touch(const Position& element) {
    if (is_logging()) [[unlikely]] {
      log_element(element);
    }
  }

  // Logs a change that `undo(items, index, saved)` takes back, where `saved` is a saved copy made
  // from `arguments`. `undo` must copy from it and never move, since only a copy restores a marker.
  template <class Saved, class Undo, class... Arguments>
  void log(Undo /*undo*/, std::size_t index, const Arguments&... arguments) {
    if constexpr (can_log) {
      constexpr std::size_t least_for_whole_copy = 1024;
      if (logged_bytes_ > least_for_whole_copy + items.size() * bytes_per_element) return log_all();
      const SavingScope saving(account_);
      auto change = std::make_unique<Change<Saved, Undo>>(index, arguments...);
      change->bytes = sizeof *change + per_block + field_heap_bytes<Copy::saved>(change->saved);
      logged_bytes_ += sizeof *change;
      last_logged_ = 0;
      append(change.release());
    }
  }

  // Logs a whole copy, which covers every change until the next marker.
  [[gnu::noinline]] void log_all() {
    if constexpr (can_log) {
      auto undo = [](auto& now, std::size_t, const auto& saved) { now = saved; };
      const SavingScope saving(account_);
      auto change = std::make_unique<Change<Items, decltype(undo)>>(0, items);
      change->bytes = sizeof *change + items.size() * bytes_per_element;
      if constexpr (!std::is_trivially_destructible_v<Element>) {
        for (const Element& each : items) change->bytes += field_heap_bytes<Copy::saved>(each);
      }
      append(change.release());
      is_logging_ = false;
    }
  }

  Items items;

 private:
  static constexpr bool is_indexed = std::random_access_iterator<Position>;
  static constexpr std::size_t bytes_per_element = sizeof(Element) + (is_indexed ? 0 : per_node);

  template <class Saved, class Undo>
  struct Change final : LoggedChange {
    template <class... Arguments>
    explicit Change(std::size_t at, const Arguments&... arguments)
        : index(at), saved(arguments...) {}
    void undo(LoggedBody& changed) const override {
      Undo{}(static_cast<TrackedBody&>(changed).items, index, saved);
    }

    std::size_t index;
    Saved saved;
  };

  [[gnu::noinline]] void log_element(Position element) {
    std::uintptr_t name = 0;
    if constexpr (is_indexed) {
      const auto index = static_cast<std::size_t>(element - items.cbegin());
      name = index + 1;
      if (name == last_logged_) return;
      log<Element>([](auto& now, std::size_t at, const auto& saved) { now[at] = saved; }, index,
                   *element);
    } else {
      name = reinterpret_cast<std::uintptr_t>(std::addressof(*element));
      if (name == last_logged_) return;
      log<Element>([](auto& now, std::size_t,
                      const auto& saved) { now.find(saved.first)->second = saved.second; },
                   0, *element);
    }
    last_logged_ = name;
  }

  std::size_t held_bytes() const override {
    if (items.empty()) return sizeof *this;
    const Element& sample = *items.begin();
    return sizeof *this + items.size() * (bytes_per_element + field_heap_bytes<Copy::full>(sample));
  }
};

}  // namespace weft::detail
