#include "base/control_group.hpp"

#include <gtest/gtest.h>
#include <weft/types.hpp>

#include "support/temp_folder.hpp"

namespace weft::detail {

TEST(ControlGroup, TheTightestLimitAtOrAboveTheProcessCounts) {
  const test::TempFolder root;
  root.write("proc/self/cgroup", "0::/batch/job/step\n");
  root.write("sys/fs/cgroup/batch/memory.max", "9000\n");
  root.write("sys/fs/cgroup/batch/job/memory.max", "4000\n");
  root.write("sys/fs/cgroup/batch/job/cpu.max", "max 100000\n");
  root.write("sys/fs/cgroup/batch/job/step/memory.max", "max\n");
  root.write("sys/fs/cgroup/batch/job/step/cpu.max", "150000 100000\n");
  root.write("sys/fs/cgroup/batch/other/memory.max", "1\n");
  EXPECT_EQ(control_group_bytes(root.path()), 4000U);
  EXPECT_EQ(control_group_cores(root.path()), 1.5);
}

TEST(ControlGroup, Version1HasAGroupForEachController) {
  const test::TempFolder root;
  root.write("proc/self/cgroup", "4:memory:/a\n3:cpuset:/c\n2:cpu,cpuacct:/b\n0::/\n");
  root.write("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
  root.write("sys/fs/cgroup/memory/a/memory.limit_in_bytes", "4000\n");
  root.write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n");
  root.write("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
  root.write("sys/fs/cgroup/cpu/b/cpu.cfs_quota_us", "300000\n");
  root.write("sys/fs/cgroup/cpu/b/cpu.cfs_period_us", "100000\n");
  EXPECT_EQ(control_group_bytes(root.path()), 4000U);
  EXPECT_EQ(control_group_cores(root.path()), 3);
}

TEST(ControlGroup, SwapCountsAsFarAsTheGroupMayUseIt) {
  const test::TempFolder root;
  EXPECT_EQ(control_group_bytes(root.path(), 500), SIZE_MAX);
  root.write("sys/fs/cgroup/memory.max", "4000\n");
  EXPECT_EQ(control_group_bytes(root.path(), 500), 4500U);
  root.write("sys/fs/cgroup/memory.swap.max", "100\n");
  EXPECT_EQ(control_group_bytes(root.path(), 500), 4100U);
  root.write("sys/fs/cgroup/memory/memory.memsw.limit_in_bytes", "4050\n");
  EXPECT_EQ(control_group_bytes(root.path(), 500), 4050U);
}

TEST(ControlGroup, AContainersGroupMayBeMountedAtTheTop) {
  const test::TempFolder root;
  EXPECT_EQ(control_group_bytes(root.path()), SIZE_MAX);
  EXPECT_EQ(control_group_cores(root.path()), never);
  root.write("proc/self/cgroup", "0::/containers/one\n");
  root.write("sys/fs/cgroup/memory.max", "4000\n");
  EXPECT_EQ(control_group_bytes(root.path()), 4000U);
}

}  // namespace weft::detail
