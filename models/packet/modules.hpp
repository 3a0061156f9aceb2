#pragma once

#include <memory>

#include <weft/builder.hpp>
#include <weft/object.hpp>

#include "packet/wiring.hpp"

namespace weft::models::packet {

// The object that simulates module `id`. The wiring must outlive it.
std::unique_ptr<SimulationObject> make_module(const Wiring& wiring, ObjectId id);

// Adds an object for each module, with its name and its arcs.
void add_modules(Builder& builder, Wiring system);

}  // namespace weft::models::packet
