#include "packet/packet.hpp"

#include <utility>

#include "packet/modules.hpp"
#include "packet/wiring.hpp"

namespace weft::models {

void Packet::build(Builder& builder, Parameters& parameters) {
  using namespace packet;
  Wiring read = read_wiring(parameters);
  // The stronger bound adds up several of these, so it needs them as the run will round them.
  for (Module& module : read.modules) {
    const Time delay = std::exchange(module.delay, builder.decimal_time(module.delay));
    if (delay > 0 && module.delay == 0) {
      parameters.fail(
          "modules",
          fmt::format("has \"{}\", whose delay of {} rounds to 0; set a finer time_resolution",
                      module.name, delay));
    }
    for (Time& time : module.times) time = builder.decimal_time(time);
  }
  add_modules(builder, std::move(read));
}

}  // namespace weft::models
