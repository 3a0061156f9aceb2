#pragma once

#include <weft/model.hpp>

namespace weft::models {

// RAID-5 arrays: request sources, a controller that stripes with rotating parity, and disks.
class Raid : public Model {
 public:
  void build(Builder& builder, Parameters& parameters) override;
  void summarize(Results& results) const override;
};

}  // namespace weft::models
