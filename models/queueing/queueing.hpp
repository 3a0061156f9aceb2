#pragma once

#include <weft/model.hpp>

namespace weft::models {

// An open or closed queueing network, described wholly in the config. Each node is one object.
class Queueing : public Model {
 public:
  void build(Builder& builder, Parameters& parameters) override;
};

}  // namespace weft::models
