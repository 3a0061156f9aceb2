#pragma once

#include <sys/types.h>

#include <string>
#include <vector>

#include <json/value.h>

#include "support/temp_folder.hpp"

namespace weft::test {

struct Finished {
  int exit_code;  // minus the signal's number if one killed it
  std::string out;
  std::string err;

  // Standard output as JSON. Throws, with standard error, if it is anything else.
  Json::Value json() const;
};

// A program running as a child, with empty input. It is killed if nobody waits for it, and after
// five minutes.
class Child {
 public:
  // `command[0]` is looked up in PATH; an empty `folder` is this process's working directory.
  explicit Child(std::vector<std::string> command, const std::string& folder = {});
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child();

  pid_t id() const { return id_; }
  void signal(int number) const;
  // Waits until standard output or standard error holds `text`; false if the child ends first.
  bool await(const std::string& text) const;
  Finished wait();

 private:
  TempFolder streams_;
  pid_t id_ = 0;
};

// Runs the weft program of this build to its end.
Finished run_weft(std::vector<std::string> arguments, const std::string& folder = {});

}  // namespace weft::test
