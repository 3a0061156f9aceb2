#pragma once

#include <exception>
#include <new>
#include <string_view>

#include <fmt/format.h>
#include <weft/types.hpp>

namespace weft::detail {

// Lets nothing but InputError and RunError out of the model's `function`, which `call` calls.
template <class Call>
void call_model(std::string_view function, Call call) {
  try {
    call();
  } catch (const InputError&) {
    throw;
  } catch (const RunError&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw RunError(fmt::format("the model's {} ran out of memory", function));
  } catch (const std::exception& error) {
    throw RunError(fmt::format("the model's {} failed: {}", function, error.what()));
  } catch (...) {
    throw RunError(
        fmt::format("the model's {} threw something that is not a std::exception", function));
  }
}

}  // namespace weft::detail
