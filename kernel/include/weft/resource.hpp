#pragma once

#include <type_traits>
#include <utility>
#include <variant>

#include <weft/context.hpp>
#include <weft/detail/waiting_line.hpp>
#include <weft/map.hpp>

namespace weft {

// Servers and a waiting line, to keep in a state. Each job brings an event, of one of the types
// `Events`, which the object receives when the job's work is done. The handler of that event must
// call release(), which gives the server to the next job.
//
//   state().tills.request(context, Paid{customer}, {.work = 2.5});
//   ...
//   void on(weft::Context& context, const Paid&) { state().tills.release(context); }
//
// Its containers are tracked, so a long line costs no more to save than a short one.
template <class... Events>
class Resource : public detail::WaitingLine {
 public:
  Resource() = default;
  explicit Resource(int servers) : WaitingLine(servers) {}

  // Adds a job, which starts at once if it gets a server.
  template <class Done>
  Ticket request(Context& context, Done done, const Request& request) {
    static_assert((std::is_same_v<Done, Events> || ...),
                  "weft: a Resource must list the type of each job's event, as in "
                  "weft::Resource<Repaired, Inspected>.");
    const Ticket ticket = admit(context, request);
    if constexpr ((std::is_same_v<Done, Events> || ...)) {
      events_.try_emplace(ticket, std::in_place_type<Done>, std::move(done));
    }
    serve(context, claim_server(context, ticket, request.preempts));
    return ticket;
  }

  // The same, for a job that gives up unless it has started within `patience`. The object then
  // receives `gave_up`, of any type, in place of `done`, and its handler must call release() too.
  template <class Done, class GaveUp>
  Ticket request(Context& context, Done done, const Request& request, Time patience,
                 const GaveUp& gave_up) {
    check_patience(patience);
    const Ticket ticket = this->request(context, std::move(done), request);
    // At priority 1, a job whose turn comes just as its patience ends is still served.
    if (patience != never && is_waiting(ticket)) {
      await(ticket, context.start_timer(patience, gave_up, Priority{1}));
    }
    return ticket;
  }

  // Removes the job whose event is being handled, and returns how long it waited in all.
  Time release(Context& context) { return release(context, job_of_event(context)); }

  // The same for any job, waiting or in service. If its event has not come yet, it never will.
  Time release(Context& context, Ticket ticket) {
    const Time waited = remove(context, ticket);
    events_.erase(ticket);
    serve(context, next_in_line());
    return waited;
  }

  void fields(auto& visit) {
    WaitingLine::fields(visit);
    visit("events", events_);
  }

 private:
  // Does nothing for an empty ticket.
  void serve(Context& context, Ticket ticket) {
    if (!ticket) return;
    const Time delay = start(context, ticket);
    std::visit([&](const auto& done) { await(ticket, context.start_timer(delay, done)); },
               std::as_const(events_).at(ticket));
  }

  Map<Ticket, std::variant<Events...>> events_;
};

}  // namespace weft
