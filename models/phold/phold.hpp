#pragma once

#include <weft/model.hpp>

namespace weft::models {

// The standard synthetic load: a fixed number of events hop between objects at random.
class Phold : public Model {
 public:
  void build(Builder& builder, Parameters& parameters) override;
};

}  // namespace weft::models
