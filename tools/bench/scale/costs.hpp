#pragma once

namespace weft::scale {

// What a simulated processor takes for each thing that it does, all in one unit of time.
struct Costs {
  double event = 0;    // executing an event, coasting through it or undoing it
  double save = 0;     // saving a state, or restoring one
  double message = 0;  // an event or antimessage for another processor, at each end
  double batch = 0;    // a batch, whatever it holds, at each end
  double latency = 0;  // a batch's time under way, which keeps neither end busy
  double step = 0;     // a step's upkeep, even if it finds nothing to do; above 0
};

}  // namespace weft::scale
