#include "transport/ranks/mpi_network.hpp"

#include <weft/types.hpp>

#include "transport/ranks/launcher.hpp"

#ifdef WEFT_HAVE_MPI
#include <mpi.h>
#include <sched.h>

#include <algorithm>
#include <array>
#include <deque>
#include <thread>
#include <vector>

#include "transport/ranks/packets.hpp"
#endif

namespace weft::detail {
namespace {

#ifdef WEFT_HAVE_MPI

Membership find_membership(MPI_Comm all) {
  int rank = 0;
  int ranks = 0;
  int on_machine = 0;
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_rank(all, &rank);
  MPI_Comm_size(all, &ranks);
  MPI_Comm_split_type(all, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &on_machine);

  cpu_set_t own{};
  if (sched_getaffinity(0, sizeof own, &own) != 0) CPU_SET(0, &own);
  std::vector<cpu_set_t> cores(static_cast<std::size_t>(on_machine));
  MPI_Allgather(&own, sizeof own, MPI_BYTE, cores.data(), sizeof own, MPI_BYTE, machine);
  MPI_Comm_free(&machine);
  Rank on_cores = 0;
  for (cpu_set_t& other : cores) {
    CPU_AND(&other, &other, &own);
    on_cores += CPU_COUNT(&other) != 0 ? 1 : 0;
  }
  return {static_cast<Rank>(rank), static_cast<Rank>(ranks), static_cast<Rank>(on_machine),
          on_cores};
}

bool has_completed(MPI_Request& request, MPI_Status* status = MPI_STATUS_IGNORE) {
  int completed = 0;
  MPI_Test(&request, &completed, status);
  return completed != 0;
}

// Messages travel as packets, all with one tag, into a ring of receives that are posted in advance.
//
// Order: MPI matches a sender's packets in the order sent, to receives in the order posted, and the
// ring is read in that order. So a poll that finds nothing is a single MPI_Test.
//
// Back-pressure: every 64th send is synchronous, and completes only once it has been matched. Sends
// are retired in order, so a receiver never has more than `window` packets of one sender.
//
// MPI's default error handler ends the whole job, so no call here returns an error.
class MpiNetwork final : public Network {
 public:
  MpiNetwork();
  MpiNetwork(const MpiNetwork&) = delete;
  ~MpiNetwork() override;

  Membership membership() const override { return membership_; }
  void send(Rank to, std::span<const std::byte> head, std::span<const std::byte> body) override;
  bool poll(const Receiver& receive) override;
  std::size_t backlog() const override { return packets_waiting_ * Packet::capacity; }

 private:
  static constexpr std::size_t ring_size = 32;
  static constexpr std::size_t window = 128;
  static constexpr std::uint64_t synchronous_period = window / 2;

  struct PendingSend {
    std::unique_ptr<Packet> packet;  // must not be touched until the request completes
    MPI_Request request = MPI_REQUEST_NULL;
  };
  struct Peer {
    PacketQueue waiting;
    std::deque<PendingSend> in_flight;
    std::uint64_t packets_sent = 0;
    bool held_up = false;
    Reassembly arriving;
  };
  struct Posted {
    Packet packet;
    MPI_Request request = MPI_REQUEST_NULL;
  };

  Peer& peer(Rank rank);
  bool send_waiting(Rank to);
  bool receive_packet(const Receiver& receive);
  void discard_until_quiet();

  bool owns_mpi_ = false;
  MPI_Comm ranks_ = MPI_COMM_NULL;
  Membership membership_;
  PacketStock stock_;
  std::vector<std::unique_ptr<Peer>> peers_;  // by rank; null until a packet is sent or received
  std::vector<Rank> held_up_;                 // the peers that have packets waiting
  std::array<Posted, ring_size> ring_;
  std::uint64_t packets_received_ = 0;
  std::uint64_t packets_made_ = 0;
  std::size_t packets_waiting_ = 0;
};

MpiNetwork::MpiNetwork() {
  int state = 0;
  MPI_Finalized(&state);
  if (state != 0) throw RunError("MPI has been finalized, and cannot be started again");
  MPI_Initialized(&state);
  owns_mpi_ = state == 0;
  int level = MPI_THREAD_SINGLE;
  if (owns_mpi_) MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &level);
  MPI_Query_thread(&level);
  if (level < MPI_THREAD_SERIALIZED) {
    if (owns_mpi_) MPI_Finalize();
    throw RunError("this MPI does not provide MPI_THREAD_SERIALIZED, which Weft needs");
  }

  MPI_Comm_dup(MPI_COMM_WORLD, &ranks_);
  MPI_Comm_set_errhandler(ranks_, MPI_ERRORS_ARE_FATAL);
  membership_ = find_membership(ranks_);
  peers_.resize(membership_.ranks);
  for (Posted& posted : ring_) {
    MPI_Recv_init(posted.packet.bytes.data(), Packet::capacity, MPI_BYTE, MPI_ANY_SOURCE, 0, ranks_,
                  &posted.request);
    MPI_Start(&posted.request);
  }
}

// MPI_Finalize allows no request to be pending, and no message to be left unreceived.
MpiNetwork::~MpiNetwork() {
  discard_until_quiet();
  for (const auto& peer : peers_) {
    if (!peer) continue;
    for (PendingSend& sending : peer->in_flight) {
      while (!has_completed(sending.request)) std::this_thread::yield();
    }
  }
  for (Posted& posted : ring_) {
    MPI_Cancel(&posted.request);
    while (!has_completed(posted.request)) std::this_thread::yield();
    MPI_Request_free(&posted.request);
  }
  MPI_Comm_free(&ranks_);
  if (owns_mpi_) MPI_Finalize();
}

// The ranks sum their packets made less their packets received. No rank makes packets once it is
// here, so a sum of 0 means that all have been received.
void MpiNetwork::discard_until_quiet() {
  const Receiver discard = [](Rank, std::span<const std::byte>) {};
  for (std::uint64_t under_way = 1; under_way != 0;) {
    const std::uint64_t own = packets_made_ - packets_received_;
    MPI_Request sum = MPI_REQUEST_NULL;
    MPI_Iallreduce(&own, &under_way, 1, MPI_UINT64_T, MPI_SUM, ranks_, &sum);
    do {
      if (!poll(discard)) std::this_thread::yield();
    } while (!has_completed(sum));
  }
}

MpiNetwork::Peer& MpiNetwork::peer(Rank rank) {
  if (!peers_[rank]) peers_[rank] = std::make_unique<Peer>();
  return *peers_[rank];
}

void MpiNetwork::send(Rank to, std::span<const std::byte> head, std::span<const std::byte> body) {
  Peer& receiver = peer(to);
  const std::size_t before = receiver.waiting.size();
  append_message(receiver.waiting, stock_, head, body);
  packets_made_ += receiver.waiting.size() - before;
  packets_waiting_ += receiver.waiting.size() - before;
  send_waiting(to);
  if (!receiver.waiting.empty() && !std::exchange(receiver.held_up, true)) held_up_.push_back(to);
}

// Sends as many waiting packets as the window allows, and returns whether it sent any.
bool MpiNetwork::send_waiting(Rank to) {
  Peer& receiver = *peers_[to];
  const std::uint64_t before = receiver.packets_sent;
  while (!receiver.waiting.empty() && receiver.in_flight.size() < window) {
    PendingSend& sending =
        receiver.in_flight.emplace_back(PendingSend{std::move(receiver.waiting.front())});
    receiver.waiting.pop_front();
    --packets_waiting_;
    const auto start = ++receiver.packets_sent % synchronous_period == 0 ? MPI_Issend : MPI_Isend;
    start(sending.packet->bytes.data(), static_cast<int>(sending.packet->size), MPI_BYTE,
          static_cast<int>(to), 0, ranks_, &sending.request);
  }
  while (!receiver.in_flight.empty() && has_completed(receiver.in_flight.front().request)) {
    stock_.give_back(std::move(receiver.in_flight.front().packet));
    receiver.in_flight.pop_front();
  }
  return receiver.packets_sent != before;
}

bool MpiNetwork::poll(const Receiver& receive) {
  bool moved = false;
  std::erase_if(held_up_, [&](Rank to) {
    moved |= send_waiting(to);
    peers_[to]->held_up = !peers_[to]->waiting.empty();
    return !peers_[to]->held_up;
  });
  for (std::size_t left = window; left != 0 && receive_packet(receive); --left) moved = true;
  return moved;
}

bool MpiNetwork::receive_packet(const Receiver& receive) {
  Posted& oldest = ring_[packets_received_ % ring_size];
  MPI_Status status;
  if (!has_completed(oldest.request, &status)) return false;
  int size = 0;
  MPI_Get_count(&status, MPI_BYTE, &size);
  oldest.packet.size = static_cast<std::size_t>(size);
  ++packets_received_;

  // The receive must be posted again even if `receive` throws, or the ring would have a gap.
  const std::unique_ptr<MPI_Request, int (*)(MPI_Request*)> post_again(&oldest.request, MPI_Start);
  const auto from = static_cast<Rank>(status.MPI_SOURCE);
  peer(from).arriving.take(oldest.packet,
                           [&](std::span<const std::byte> message) { receive(from, message); });
  return true;
}

#endif

}  // namespace

std::unique_ptr<Network> join_mpi_ranks() {
  if (!launched_with_others()) return nullptr;
#ifdef WEFT_HAVE_MPI
  auto network = std::make_unique<MpiNetwork>();
  require_announced_ranks(network->membership().ranks);
  return network;
#else
  throw InputError("this program was started as one of several ranks, but was built without MPI");
#endif
}

}  // namespace weft::detail
