#pragma once

#include <weft/model.hpp>

namespace weft::models {

// A packet communication system (Bryant, 1977): operators, switches and arbiters, wired in the
// config. Each module is one object.
class Packet : public Model {
 public:
  void build(Builder& builder, Parameters& parameters) override;
};

}  // namespace weft::models
