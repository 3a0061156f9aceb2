#pragma once

#include <weft/model.hpp>

namespace weft::models {

// Gate-level logic simulation of an ISCAS .bench netlist, with one object for each gate.
class Circuit : public Model {
 public:
  void build(Builder& builder, Parameters& parameters) override;
};

}  // namespace weft::models
