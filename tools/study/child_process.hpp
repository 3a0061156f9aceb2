// Work in a process of its own, so that neither a crash nor an endless loop takes the caller along.
// The caller must have no other threads.
#pragma once

#include <exception>
#include <functional>
#include <string>

#include <json/value.h>

namespace weft::detail {

// Thrown when SIGINT or SIGTERM arrives, once the child is gone.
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

// Starts this program afresh on a config, so that its memory is its own. The answer is the result
// object. The model's lines are dropped unless the config has a file for them.
ChildEnd run_in_child(Json::Value config, const ChildWatch& watch);

}  // namespace weft::detail
