// Work in a process of its own, so that neither a crash nor an endless loop takes the caller along.
// The caller must have no other threads.
#pragma once

#include <exception>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include <json/value.h>

namespace weft::detail {

// Thrown when SIGINT or SIGTERM arrives. The children are killed as it passes.
struct Interrupted : std::exception {};

struct ChildEnd {
  // `refused` is bad input.
  enum class Status { ok, failed, refused, timed_out };

  Status status = Status::ok;
  Json::Value answer = {};
  std::string error = {};  // the end of what it said, unless it is ok
};

// The child is killed after `seconds`. `tick`, unless empty, is called a few times a second.
struct ChildWatch {
  double seconds;
  std::function<void()> tick = {};
};

// Calls `work` in a copy of this process. The answer is what it returns.
ChildEnd call_in_child(const std::function<Json::Value()>& work, const ChildWatch& watch);

// Children that work side by side. Those that are left are killed when it is destroyed.
class Children {
 public:
  // Each child is killed after the watch's time. There will be at most `most` at once.
  Children(ChildWatch watch, std::size_t most);
  Children(const Children&) = delete;
  Children& operator=(const Children&) = delete;
  ~Children();

  std::size_t size() const { return children_.size(); }

  // Calls `work` in a copy of this process. The answer is what it returns.
  void start_call(std::size_t tag, const std::function<Json::Value()>& work);
  // Starts this program afresh on a config, so that its memory is its own. The answer is the result
  // object. The model's lines are dropped unless the config has a file for them.
  void start_run(std::size_t tag, Json::Value config);

  // Waits until one of the children ends, and returns its tag and how it ended.
  std::pair<std::size_t, ChildEnd> wait();

 private:
  class Child;

  ChildWatch watch_;
  std::vector<std::unique_ptr<Child>> children_;
};

}  // namespace weft::detail
