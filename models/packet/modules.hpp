#pragma once

#include <memory>

#include <weft/object.hpp>

#include "packet/wiring.hpp"

namespace weft::models::packet {

// The object that simulates module `id`. The wiring must outlive it.
std::unique_ptr<SimulationObject> make_module(const Wiring& wiring, ObjectId id);

}  // namespace weft::models::packet
