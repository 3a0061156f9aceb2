#pragma once

#include <weft/model.hpp>

namespace weft::models {

// An SEIR epidemic on a graph of contacts, with one object for each person.
class Epidemic : public Model {
 public:
  void build(Builder& builder, Parameters& parameters) override;
  void summarize(Results& results) const override;
};

}  // namespace weft::models
