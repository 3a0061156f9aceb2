// What a job asks of a Resource, and what names it there.
#pragma once

#include <compare>
#include <cstdint>

#include <weft/types.hpp>

namespace weft {

namespace detail {
class WaitingLine;
}

// What a job asks of a Resource.
struct Request {
  // The time that it needs a server for. With `never`, its event comes as soon as it has a server,
  // which it keeps, safe from preemption, until it is released.
  Time work = never;
  // Lower is served first, and equals in the order of arrival.
  int priority = 0;
  // If no server is free, it takes that of the last job in service, if that one has a higher number
  // for its priority. That job goes back to the line, and later does the rest of its work.
  bool preempts = false;
};

// Names a job at a Resource. Tickets compare in the order of service. A default one is empty.
class Ticket {
 public:
  Ticket() = default;
  explicit operator bool() const { return number_ != 0; }
  friend auto operator<=>(const Ticket&, const Ticket&) = default;

  void fields(auto& visit) {
    visit("priority", priority_);
    visit("number", number_);
  }

 private:
  friend detail::WaitingLine;
  Ticket(int priority, std::uint64_t number) : priority_(priority), number_(number) {}

  int priority_ = 0;
  std::uint64_t number_ = 0;
};

}  // namespace weft
