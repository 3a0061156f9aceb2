#pragma once

#include <deque>
#include <functional>
#include <string_view>
#include <vector>

#include "core/output/output.hpp"
#include "transport/ranks/process_group.hpp"

namespace weft::detail {

// Where committed output goes. Each may be empty.
struct OutputSinks {
  std::function<void(std::string_view)> line;
  std::function<void(std::string_view)> warning;  // gets only the first
  std::function<void(const TableRow&)> row;
  std::function<void(std::string_view)> logged_event;
};

// Takes each rank's merged output to the leader, which writes all of it in event order.
//
// A rank's floor is the key below which it will produce no more output. Output waits on its own
// rank until every rank's floor has passed it, and then travels in notes of a bounded size (see
// ProcessGroup), so nothing piles up on the leader. A process that is alone writes at once.
class OutputRelay {
 public:
  // A rank with no partitions is `idle`, and is never waited for.
  OutputRelay(ProcessGroup& group, OutputSinks sinks, bool idle);

  // The sink of this rank's OutputMerger. When an output with an error has its turn to be written,
  // the error is thrown as a RunError.
  void take(std::vector<Output>& outputs, const EventKey& floor);

  // Writes all that lies below every rank's floor. Every rank must call it, with no partition
  // stepping.
  void relay();

  // For a run in one process that has gone back: the output that has been written will come again,
  // and is to be dropped. Returns the time of the last of it.
  Time expect_repeats();

  // Whether over 64 MiB of output waits here, so that this rank should let the others catch up.
  bool is_far_ahead() const { return waiting_bytes_ > std::size_t{64} << 20; }

 private:
  void write(const std::vector<Output>& outputs);
  void send_below(const EventKey& bound);

  ProcessGroup& group_;
  OutputSinks sinks_;
  std::deque<Output> waiting_;
  std::size_t waiting_bytes_ = 0;
  EventKey floor_;
  EventKey last_written_ = EventKey::start_of(-never);
  bool drops_repeats_ = false;
};

}  // namespace weft::detail
