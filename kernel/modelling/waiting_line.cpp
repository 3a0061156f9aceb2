#include <weft/detail/waiting_line.hpp>

#include <algorithm>
#include <utility>

#include <weft/results.hpp>

namespace weft::detail {
namespace {

auto id_of_timer(const EventKey& key) { return std::tuple(key.time, key.send_time, key.sequence); }

}  // namespace

WaitingLine::WaitingLine(int servers) : servers_(servers) {
  if (servers < 1) throw RunError(fmt::format("a Resource needs a server, but has {}", servers));
}

void WaitingLine::check_patience(Time patience) {
  if (patience >= 0) return;
  throw RunError(fmt::format("a job's patience must be at least 0, not {}", patience));
}

Ticket WaitingLine::admit(Context& context, const Request& request) {
  if (!(request.work >= 0)) {
    throw RunError(fmt::format("a job's work must be at least 0, not {}", request.work));
  }
  require_no_forgotten_job(context.now());
  const Ticket ticket(request.priority, ++arrivals_);
  waiting_.try_emplace(ticket, Job{request.work, context.now(), 0, {}});
  note_levels(context.now());
  return ticket;
}

Ticket WaitingLine::claim_server(Context& context, Ticket ticket, bool preempts) {
  if (std::cmp_less(busy(), servers_)) return ticket;
  if (!preempts) return {};

  // A job whose work ends at this instant has nothing left to interrupt.
  const Time now = context.now();
  const auto last = std::find_if(serving_.crbegin(), serving_.crend(), [&](const auto& entry) {
    const auto& [other, job] = entry;
    return other.priority_ <= ticket.priority_ || (job.work != never && job.timer.due() > now);
  });
  if (last == serving_.crend() || last->first.priority_ <= ticket.priority_) return {};

  const Ticket preempted = last->first;
  Job job = last->second;
  job.work = job.timer.due() - now;
  job.joined = now;
  cancel_timer(context, job);
  serving_.erase(preempted);
  waiting_.try_emplace(preempted, job);
  ++preemptions_;
  return ticket;
}

Ticket WaitingLine::next_in_line() const {
  return std::cmp_less(busy(), servers_) && !waiting_.empty() ? waiting_.begin()->first : Ticket();
}

Time WaitingLine::start(Context& context, Ticket ticket) {
  Job job = std::as_const(waiting_).at(ticket);
  job.waited += context.now() - job.joined;
  cancel_timer(context, job);
  waiting_.erase(ticket);
  serving_.try_emplace(ticket, job);
  note_levels(context.now());
  return job.work == never ? 0 : job.work;
}

void WaitingLine::await(Ticket ticket, const Timer& timer) {
  Job& job = (is_waiting(ticket) ? waiting_ : serving_).at(ticket);
  job.timer = timer;
  // A job that keeps its server need not be released when its event comes.
  if (job.work != never || is_waiting(ticket)) timers_.try_emplace(id_of_timer(timer.key_), ticket);
}

Ticket WaitingLine::job_of_event(const Context& context) const {
  const auto found = timers_.find(id_of_timer(*context.cause_));
  if (found != timers_.end() && context.sender() == context.self()) return found->second;
  throw RunError(
      "called release(context) on a Resource, but this event does not end the work or the patience "
      "of a job there; to release another job, pass the Ticket that request returned");
}

Time WaitingLine::remove(Context& context, Ticket ticket) {
  if (!contains(ticket)) {
    throw RunError("released a job that is not at this Resource; it may have been released before");
  }
  const bool was_waiting = is_waiting(ticket);
  Map<Ticket, Job>& jobs = was_waiting ? waiting_ : serving_;
  Job job = std::as_const(jobs).at(ticket);
  jobs.erase(ticket);
  cancel_timer(context, job);
  require_no_forgotten_job(context.now());
  if (was_waiting) {
    job.waited += context.now() - job.joined;
    ++gave_up_;
  } else {
    wait_.add(job.waited);
  }
  note_levels(context.now());
  return job.waited;
}

void WaitingLine::cancel_timer(Context& context, Job& job) {
  if (!job.timer) return;
  context.cancel(job.timer);
  timers_.erase(id_of_timer(job.timer.key_));
  job.timer = {};
}

void WaitingLine::require_no_forgotten_job(Time now) const {
  const Time first_due = timers_.empty() ? never : std::get<0>(timers_.begin()->first);
  if (first_due >= now) return;
  throw RunError(fmt::format(
      "a job at a Resource ended at time {} and was not released; the handler of its event must "
      "call release(context)",
      first_due));
}

void WaitingLine::note_levels(Time now) {
  queue_.set(now, static_cast<double>(waiting()));
  utilization_.set(now, static_cast<double>(busy()) / servers_);
}

void WaitingLine::report(Results& results, std::string_view key) const {
  const auto add = [&](std::string_view name, const auto& value) {
    results.add(fmt::format("{}.{}", key, name), value);
  };
  add("wait", wait_);
  add("queue", queue_);
  add("utilization", utilization_);
  add("gave_up", gave_up_);
  add("preemptions", preemptions_);
}

void WaitingLine::restart(Time now) {
  wait_ = {};
  queue_.restart(now);
  utilization_.restart(now);
  gave_up_ = preemptions_ = 0;
}

}  // namespace weft::detail
