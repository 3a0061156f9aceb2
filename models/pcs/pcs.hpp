#pragma once

#include <weft/model.hpp>

namespace weft::models {

// A cellular network: a grid of cells with channels, calls and hand-offs.
class Pcs : public Model {
 public:
  void build(Builder& builder, Parameters& parameters) override;
  void summarize(Results& results) const override;
};

}  // namespace weft::models
