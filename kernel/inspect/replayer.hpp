#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "inspect/behaviour.hpp"
#include "inspect/spare_object.hpp"

namespace weft::detail {

// Remembers an object as it was before a handler, and calls that handler again in various ways.
// What those calls send goes nowhere.
class Replayer {
 public:
  enum class Carry { by_copy, by_fields };

  Replayer(const Blueprint& blueprint, const Settings& settings);

  // Notes the call that is about to be made, for `fail` to name. `cause` is null for initialize and
  // finalize, and `handler` says which.
  void begin(LogicalProcess& lp, const Envelope* cause, std::string_view handler = "initialize");
  // Saves the object's state, so that this call can be repeated.
  void save_state();

  // Fails unless the saved copy still has the fields that the state had.
  void require_intact_copy(std::string_view finding, std::string_view advice);

  // Restores the object, as a rollback does, and calls the handler. Fails if the restored state is
  // not the one that was saved.
  const Behaviour& repeat();
  // A new object from the factory with the saved state, as a resumed run has.
  LogicalProcess& new_object(Carry state);
  // Calls the handler on a new object.
  const Behaviour& repeat_on_new_object(Carry state, Carry event);

  std::vector<std::string> differences(const Behaviour& first, const Behaviour& later);
  // Throws a check_report as RunError, naming the object, the time and the event.
  [[noreturn]] void fail(std::string_view finding, const std::vector<std::string>& differences,
                         std::string_view advice) const;

 private:
  void restore_state();
  const Behaviour& call(LogicalProcess& lp, const Envelope* cause);
  void read_back(Value& value, const Writer& written);

  const Blueprint& blueprint_;
  const Placement placement_;
  Pool pool_;
  Executor executor_;

  LogicalProcess* lp_ = nullptr;
  const Envelope* cause_ = nullptr;
  std::string_view handler_;
  KernelState kernel_;
  State* state_ = nullptr;  // the object's own, or null
  SpareValue copy_;
  std::size_t undo_log_bytes_ = 0;
  SpareValue saved_;  // as Time Warp saves it
  Writer saved_fields_;

  SpareObject spare_;
  Writer event_fields_;
  Writer rewritten_;
  Behaviour behaviour_;  // of the last call
};

// The text of the RunError that reports a breach of the model's rules.
std::string check_report(std::string_view headline, const std::vector<std::string>& differences,
                         std::string_view advice);

}  // namespace weft::detail
