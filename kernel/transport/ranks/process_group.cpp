#include "transport/ranks/process_group.hpp"

#include <algorithm>
#include <chrono>
#include <new>
#include <string>
#include <thread>

#include <weft/types.hpp>

namespace weft::detail {
namespace {

constexpr std::uint64_t meeting_label = UINT64_MAX;
constexpr std::size_t most_backlog = std::size_t{16} << 20;

}  // namespace

ProcessGroup::ProcessGroup(std::unique_ptr<Network> network)
    : network_(std::move(network)),
      membership_(network_ ? network_->membership() : Membership{}),
      receiver_([this](Rank from, std::span<const std::byte> message) { receive(from, message); }),
      received_(leads() ? size() : 1) {}

void ProcessGroup::together(const std::function<void()>& work) {
  try {
    work();
    meet();
  } catch (const InputError& error) {
    share_failure(Status::input_error, error.what());
    throw;
  } catch (const std::bad_alloc&) {
    share_failure(Status::run_error, "out of memory");
    throw;
  } catch (const std::exception& error) {
    share_failure(Status::run_error, error.what());
    throw;
  } catch (...) {
    share_failure(Status::run_error, "the model threw something that is not a std::exception");
    throw;
  }
}

void ProcessGroup::share_failure(Status status, std::string_view message) {
  if (size() == 1 || std::exchange(failure_known_, true)) return;
  const auto bytes = std::as_bytes(std::span(message));
  if (!leads()) {
    ask_leader(status, bytes);  // throws the error that the leader has chosen
    return;
  }
  for (Rank from = 1; from < size() && !owes_answer_; ++from) await(from);
  answer_all(status, bytes);
}

void ProcessGroup::meet() { all_same(0); }

bool ProcessGroup::all_same(std::uint64_t value) {
  return meet(value, [](const std::vector<std::uint64_t>& values) {
    return std::equal(values.begin() + 1, values.end(), values.begin());
  });
}

// Each answer ends in a byte that says whether any rank had a parcel.
std::optional<ProcessGroup::Bytes> ProcessGroup::forward(std::span<const std::byte> parcels,
                                                         std::size_t item_size) {
  std::vector<Bytes> answers(leads() ? size() : 1);
  if (leads()) {
    std::vector<Bytes> notes = gather_notes();
    notes.emplace_back(parcels.begin(), parcels.end());
    std::byte any{0};
    for (const Bytes& note : notes) {
      for (Reader reader(note); reader.remaining() != 0; any = std::byte{1}) {
        Bytes& answer = answers[reader.get<Rank>()];
        const auto item = reader.take(item_size);
        answer.insert(answer.end(), item.begin(), item.end());
      }
    }
    for (Bytes& answer : answers) answer.push_back(any);
    for (Rank to = 1; to < size(); ++to) write_to(to, Status::ok, answers[to]);
    owes_answer_ = false;
  } else {
    answers[0] = ask_leader(Status::ok, parcels);
  }
  if (answers[0].back() == std::byte{0}) return std::nullopt;
  answers[0].pop_back();
  return std::move(answers[0]);
}

std::size_t ProcessGroup::note_quota() const {
  return std::clamp<std::size_t>((std::size_t{16} << 20) / size(), 16 << 10, 1 << 20);
}

ProcessGroup::Bytes ProcessGroup::ask_leader(Status status, std::span<const std::byte> note) {
  write_to(0, status, note);
  Received answer = await(0);
  failure_known_ = answer.status != Status::ok;
  return body_or_throw(std::move(answer));
}

std::vector<ProcessGroup::Bytes> ProcessGroup::gather_notes() {
  std::vector<Received> notes;
  for (Rank from = 1; from < size(); ++from) notes.push_back(await(from));
  owes_answer_ = true;
  std::vector<Bytes> bodies;
  bodies.reserve(notes.size());
  for (Received& note : notes) bodies.push_back(body_or_throw(std::move(note)));
  return bodies;
}

void ProcessGroup::answer_all(Status status, std::span<const std::byte> answer) {
  for (Rank to = 1; to < size(); ++to) write_to(to, status, answer);
  owes_answer_ = false;
}

ProcessGroup::Bytes ProcessGroup::body_or_throw(Received received) {
  if (received.status == Status::ok) return std::move(received.body);
  const std::string message(reinterpret_cast<const char*>(received.body.data()),
                            received.body.size());
  if (received.status == Status::input_error) throw InputError(message);
  throw RunError(message);
}

void ProcessGroup::write_to(Rank to, Status status, std::span<const std::byte> body) {
  Writer head;
  head.put(meeting_label);
  head.put(status);
  network_->send(to, head.bytes(), body);
}

ProcessGroup::Received ProcessGroup::await(Rank from) {
  for (std::optional<Received>& received = received_[from];;) {
    if (received) return *std::exchange(received, std::nullopt);
    poll_until([&] { return received.has_value(); });
  }
}

// After 50 polls that find nothing it sleeps between polls, for up to 500 microseconds, to leave
// the core to ranks that have work.
template <class Condition>
void ProcessGroup::poll_until(Condition holds) {
  for (int idle = 0; !holds();) {
    idle = network_->poll(receiver_) ? 0 : std::min(idle + 1, 500);
    if (idle > 50) std::this_thread::sleep_for(std::chrono::microseconds(idle));
  }
}

void ProcessGroup::receive(Rank from, std::span<const std::byte> message) {
  Reader reader(message);
  if (reader.get<std::uint64_t>() != meeting_label) {
    if (listener_) listener_(message);
    return;
  }
  const auto status = reader.get<Status>();
  const auto body = reader.take(reader.remaining());
  received_[from] = Received{status, {body.begin(), body.end()}};
}

// The wait for the backlog to shrink ends, because every rank polls the network: in each step, in
// this wait and at meetings.
void ProcessGroup::post(Rank to, std::uint64_t label, std::span<const std::byte> body) {
  const std::lock_guard lock(mutex_);
  network_->send(to, std::as_bytes(std::span(&label, 1)), body);
  poll_until([this] { return network_->backlog() <= most_backlog; });
}

void ProcessGroup::poll() {
  const std::unique_lock lock(mutex_, std::try_to_lock);
  if (lock.owns_lock()) network_->poll(receiver_);
}

}  // namespace weft::detail
