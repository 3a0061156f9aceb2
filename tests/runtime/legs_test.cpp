#include <gtest/gtest.h>

#include <cmath>

#include "support/kernel_run.hpp"
#include "support/random_model.hpp"

namespace weft::test {

TEST(Legs, IdleStretchesAreSkipped) {
  RandomModel model;
  model.grid = 1000;
  model.lifetime = 4;
  detail::Settings settings;
  settings.partitions = 3;
  settings.checkpoint.every = 0.5;
  std::vector<Time> saved;
  detail::RunHooks hooks;
  hooks.schedule_seed = 1;
  hooks.save = [&](const detail::Cut& cut) { saved.push_back(cut.time); };
  EXPECT_EQ(run_kernel(model, settings, hooks).answer(), run_reference(model, settings).answer());
  EXPECT_EQ(saved, (std::vector<Time>{1000.5, 2000.5, 3000.5, std::nextafter(4000.0, never)}));
}

}  // namespace weft::test
