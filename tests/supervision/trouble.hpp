// A model that fails in the ways that a supervisor must deal with. This test program runs it when
// it is given a command, such as `test_supervision run CONFIG`.
#pragma once

#include <weft/model.hpp>

namespace weft::test {

// Objects 0 to `rooms` - 1 are stockrooms, which print a line of a kilobyte at each whole time.
// From the time `from` on, each also uses a unit that the last object has granted just before. So
// in true order the stock is never empty. The supplier has many more events, so under Time Warp the
// rooms run ahead of it, find no stock, and meet the `fault`. With `certain` they meet it in any
// order.
class Trouble final : public Model {
 public:
  void build(Builder& builder, Parameters& parameters) override;
};

}  // namespace weft::test
