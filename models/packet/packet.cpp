#include "packet/packet.hpp"

#include <memory>

#include "packet/modules.hpp"
#include "packet/wiring.hpp"

namespace weft::models {

void Packet::build(Builder& builder, Parameters& parameters) {
  using namespace packet;
  const auto wiring = std::make_shared<const Wiring>(read_wiring(parameters));
  const ObjectRange objects =
      builder.add(wiring->modules.size(), [=](ObjectId id) { return make_module(*wiring, id); });
  for (const ObjectId id : objects) {
    const Module& module = wiring->modules[id];
    builder.name(id, module.name);
    for (const Port& port : module.outputs) {
      if (port.module != id) builder.connect(id, port.module, module.delay);
    }
  }
}

}  // namespace weft::models
