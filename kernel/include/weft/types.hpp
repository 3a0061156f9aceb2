#pragma once

#include <cstdint>
#include <limits>
#include <stdexcept>

namespace weft {

// Virtual time. A run covers [0, end_time).
using Time = double;

// Later than every event.
inline constexpr Time never = std::numeric_limits<Time>::infinity();

// Objects are numbered from 0, in the order in which the model adds them.
using ObjectId = std::uint32_t;

// Orders events of one instant: lower runs first.
struct Priority {
  std::int16_t value = 0;
};

// A bad config, parameter or input file. The command line exits with 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The model threw or broke a rule, or the run could not go on. The command line exits with 1.
class RunError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace weft
