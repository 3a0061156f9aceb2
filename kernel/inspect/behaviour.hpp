#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "inspect/observed_run.hpp"

namespace weft::detail {

// A record of all that one call of a handler did, as far as `fields` shows it.
class Behaviour {
 public:
  // `lp` is as the handler left it. Leaving out the state makes the cost independent of its size.
  void record(const LogicalProcess& lp, const Effects& effects, bool with_state = true);

  bool same_as(const Behaviour& other) const;
  std::uint32_t fingerprint() const;

  // A line for each thing that `later` did otherwise. `scratch` is a state of the object's type,
  // which is overwritten, or null if the object has none.
  std::vector<std::string> differences(const Behaviour& later, State* scratch,
                                       const Blueprint& blueprint) const;

 private:
  struct Sent {
    const Type* type;
    EventKey key;
    ObjectId receiver;
    bool is_timer;
    std::size_t offset;  // of its fields in events_

    bool operator==(const Sent&) const = default;
  };

  std::string describe_send(std::size_t index, const Blueprint& blueprint) const;

  Writer state_;
  std::uint64_t random_ = 0;  // a hash of the stream's position
  std::vector<Sent> sends_;
  Writer events_;
  std::vector<EventKey> cancellations_;
  Output output_;
};

}  // namespace weft::detail
