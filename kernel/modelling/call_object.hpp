#pragma once

#include <string_view>

#include <fmt/format.h>

#include "modelling/blueprint.hpp"
#include "modelling/call_model.hpp"

namespace weft::detail {

// As call_model, for a call that concerns one object: a RunError also names the object and `time`.
// Handlers do not go through this, since the Executor holds their errors until they commit.
template <class Call>
void call_object(const Blueprint& blueprint, ObjectId id, Time time, std::string_view function,
                 Call call) {
  try {
    call_model(function, call);
  } catch (const RunError& error) {
    throw RunError(fmt::format("{}, at time {}: {}", blueprint.describe(id), time, error.what()));
  }
}

}  // namespace weft::detail
