// The part of Resource that does not depend on the types of its events.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <tuple>

#include <weft/context.hpp>
#include <weft/fields.hpp>
#include <weft/map.hpp>
#include <weft/statistics.hpp>
#include <weft/ticket.hpp>

namespace weft {

class Results;

namespace detail {

// Invariant: between the calls of a Resource, no job waits while a server is free.
class WaitingLine {
 public:
  int servers() const { return servers_; }
  std::size_t busy() const { return serving_.size(); }
  std::size_t waiting() const { return waiting_.size(); }
  // Whether the job has yet to be released.
  bool contains(Ticket ticket) const { return is_waiting(ticket) || serving_.contains(ticket); }

  // For each job that has left a server, its whole time in the line.
  const Tally& wait() const { return wait_; }
  // The number of jobs in the line.
  const TimeAverage& queue() const { return queue_; }
  // The share of the servers that are busy.
  const TimeAverage& utilization() const { return utilization_; }
  // The number of jobs that were released while they waited.
  std::uint64_t gave_up() const { return gave_up_; }
  std::uint64_t preemptions() const { return preemptions_; }

  // Adds these five under `key`, each by its name.
  void report(Results& results, std::string_view key) const;
  // Makes them forget all before `now`, as at the end of a warm-up.
  void restart(Time now);

 protected:
  WaitingLine() = default;
  explicit WaitingLine(int servers);

  static void check_patience(Time patience);
  bool is_waiting(Ticket ticket) const { return waiting_.contains(ticket); }

  // Puts a new job in the line.
  Ticket admit(Context& context, const Request& request);
  // Returns `ticket` if a server is free for that job or has been freed, and else an empty one.
  Ticket claim_server(Context& context, Ticket ticket, bool preempts);
  // The job that should start now, or an empty ticket.
  Ticket next_in_line() const;
  // Moves a job from the line to a free server, and returns the delay until its event.
  Time start(Context& context, Ticket ticket);
  // Notes the timer that ends a job's work or its patience.
  void await(Ticket ticket, const Timer& timer);
  Ticket job_of_event(const Context& context) const;
  // Returns how long the job has waited.
  Time remove(Context& context, Ticket ticket);

  void fields(auto& visit) {
    visit("servers", servers_);
    visit("arrivals", arrivals_);
    visit("waiting", waiting_);
    visit("serving", serving_);
    visit("timers", timers_);
    visit("wait", wait_);
    visit("queue", queue_);
    visit("utilization", utilization_);
    visit("gave_up", gave_up_);
    visit("preemptions", preemptions_);
  }

 private:
  struct Job {
    Time work = 0;    // that was left when it last joined the line
    Time joined = 0;  // the line, most recently
    Time waited = 0;  // before that, or in all if it is in service
    Timer timer;
    WEFT_FIELDS(work, joined, waited, timer);
  };
  // Tells one object's timers apart: when it is due, when it was started, and its sequence number.
  using TimerId = std::tuple<Time, Time, std::uint32_t>;

  void cancel_timer(Context& context, Job& job);
  void require_no_forgotten_job(Time now) const;
  void note_levels(Time now);

  int servers_ = 1;
  std::uint64_t arrivals_ = 0;
  Map<Ticket, Job> waiting_;
  Map<Ticket, Job> serving_;
  Map<TimerId, Ticket> timers_;
  Tally wait_;
  TimeAverage queue_;
  TimeAverage utilization_;
  std::uint64_t gave_up_ = 0;
  std::uint64_t preemptions_ = 0;
};

}  // namespace detail
}  // namespace weft
