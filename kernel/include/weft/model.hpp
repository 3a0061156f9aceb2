#pragma once

#include <weft/builder.hpp>
#include <weft/parameters.hpp>
#include <weft/results.hpp>

namespace weft {

// A family of simulations. The model outlives its objects, which may refer to its constant data.
class Model {
 public:
  virtual ~Model() = default;

  // Reads the parameters and adds the objects. It is called once on each Model.
  virtual void build(Builder& builder, Parameters& parameters) = 0;

  // Runs once after every object's finalize, to derive results such as ratios from the sums.
  virtual void summarize(Results& /*results*/) const {}
};

}  // namespace weft
