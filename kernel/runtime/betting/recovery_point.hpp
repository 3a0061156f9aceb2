#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "base/arena.hpp"
#include "base/pool.hpp"
#include "runtime/deployment.hpp"

namespace weft::detail {

// A copy in memory of the states and the pending events at a cut, to which a run in one process can
// go back. It does not depend on where the objects live, so it outlasts moves.
class RecoveryPoint {
 public:
  // What a copy would take, or nothing if that is over `most` bytes.
  static std::optional<std::size_t> bytes_for(const Deployment& deployment, std::size_t most);

  // Passes on whatever the copying of a state or an event throws.
  explicit RecoveryPoint(const Deployment& deployment);
  RecoveryPoint(const RecoveryPoint&) = delete;
  ~RecoveryPoint() { clear(); }

  // Puts the states back, and gives the events to a deployment that has none.
  void restore(Deployment& deployment) const;

 private:
  struct SavedObject {
    KernelState kernel;
    void* state;  // its bytes if it is plain, and otherwise a State
    bool is_plain;
  };

  void save(const LogicalProcess& lp);
  void clear();

  Arena states_;
  Pool envelopes_;
  std::vector<SavedObject> objects_;
  std::vector<Envelope*> events_;  // whose `receiver` is an id
};

}  // namespace weft::detail
