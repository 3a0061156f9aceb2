#pragma once

#include <utility>

#include "core/object_table.hpp"
#include "modelling/call_object.hpp"
#include "modelling/spare_value.hpp"

namespace weft::detail {

// Holds one object at a time outside any run, as its factory makes it.
class SpareObject {
 public:
  SpareObject() = default;
  SpareObject(const SpareObject&) = delete;
  ~SpareObject() { destroy(); }

  // A new object with the id and the kernel's state in `kernel`.
  LogicalProcess& make(const Blueprint& blueprint, const KernelState& kernel) {
    destroy();
    const Factory& factory = blueprint.factory_of(kernel.id);
    in_place_ = factory.size != 0;
    lp_.kernel = kernel;
    call_object(blueprint, kernel.id, kernel.now, "factory", [&] {
      lp_.object = factory.make(kernel.id, memory_.take(factory.size, factory.alignment));
      if (lp_.object == nullptr) throw RunError("its factory returned null");
    });
    return lp_;
  }

 private:
  void destroy() {
    SimulationObject* object = std::exchange(lp_.object, nullptr);
    if (!in_place_) {
      delete object;
    } else if (object != nullptr) {
      object->~SimulationObject();
    }
  }

  LogicalProcess lp_;
  SpareMemory memory_;
  bool in_place_ = false;
};

}  // namespace weft::detail
