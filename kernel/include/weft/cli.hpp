#pragma once

#include <memory>
#include <string_view>

#include <weft/model.hpp>

namespace weft {

namespace detail {
int run_model_cli(std::string_view name, std::unique_ptr<Model> (*make)(), int argc,
                  const char* const* argv);
}

// Gives the model M the whole command line of the weft program, and returns the exit code. `name`
// is the program's in messages and the model's in configs. Call it from main: it handles signals.
template <class M>
int run_cli(std::string_view name, int argc, const char* const* argv) {
  return detail::run_model_cli(
      name, []() -> std::unique_ptr<Model> { return std::make_unique<M>(); }, argc, argv);
}

}  // namespace weft
