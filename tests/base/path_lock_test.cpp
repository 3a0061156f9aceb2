#include "base/path_lock.hpp"

#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <filesystem>

#include "support/refusal.hpp"
#include "support/temp_folder.hpp"

namespace weft::detail {
namespace {

std::string attempt_to_lock(const std::string& path) {
  return test::refusal_of([&] { const PathLock lock(path); });
}

TEST(PathLock, KeepsOutTheSameProcessUnderAnyNameAndLeavesNoFile) {
  const test::TempFolder folder;
  const std::string path = folder.path("run");
  {
    const PathLock lock(path);
    EXPECT_EQ(attempt_to_lock(path), path + ": another run is writing to this file");
    std::filesystem::create_directory_symlink(".", folder.path("here"));
    EXPECT_NE(attempt_to_lock(folder.path("here/./run")), "accepted");
    EXPECT_EQ(attempt_to_lock(folder.path("other")), "accepted");
    std::filesystem::remove(folder.path("here"));
  }
  EXPECT_EQ(attempt_to_lock(path), "accepted");
  EXPECT_TRUE(std::filesystem::is_empty(folder.path()));
}

TEST(PathLock, LastsAcrossAnExecAndEndsWithItsProcess) {
  const test::TempFolder folder;
  const std::string path = folder.path("run");
  std::array<int, 2> ends{};
  ASSERT_EQ(pipe(ends.data()), 0);
  const pid_t child = fork();
  ASSERT_GE(child, 0);
  if (child == 0) {
    const PathLock lock(path);
    dup2(ends[1], STDOUT_FILENO);
    execlp("sh", "sh", "-c", "echo && exec sleep 300", nullptr);
    _exit(1);
  }
  close(ends[1]);
  char from_new_program = 0;
  EXPECT_EQ(read(ends[0], &from_new_program, 1), 1);
  close(ends[0]);
  EXPECT_EQ(attempt_to_lock(path), path + ": another run is writing to this file");

  kill(child, SIGKILL);
  waitpid(child, nullptr, 0);
  EXPECT_EQ(attempt_to_lock(path), "accepted");
}

}  // namespace
}  // namespace weft::detail
