#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include <weft/weft.hpp>

#include "raid/array.hpp"

namespace weft::models::raid {

// One source's request, while the controller has it.
struct Job {
  enum class Phase : std::uint8_t { idle, waiting, reading, writing };

  Extent extent;
  Phase phase = Phase::idle;
  std::uint32_t accesses = 0;  // not yet done

  void fields(auto& visit) {
    visit("extent", extent);
    visit("phase", phase);
    visit("accesses", accesses);
  }
};

struct ControllerState : StateOf<ControllerState> {
  Vector<Job> jobs;               // by source
  Vector<std::uint32_t> waiting;  // jobs, oldest first

  void fields(auto& visit) {
    visit("jobs", jobs);
    visit("waiting", waiting);
  }
};

// Turns requests into disk accesses. To write part of a stripe, it first reads the old data and
// parity. Two writes to one stripe take turns, or its parity would be wrong.
class Controller : public ObjectWith<ControllerState> {
 public:
  Controller(const Array& array, ObjectId id)
      : array_(array), disks_(id + 1, array.disks), sources_(id + 1 + array.disks, array.sources) {
    state().jobs.resize(array.sources);
  }

  void execute(Context& context, const Event& event) override {
    if (const auto* request = event.as<Request>()) {
      const std::uint32_t index = context.sender() - sources_.first();
      state().jobs[index] = {request->extent, Job::Phase::waiting};
      start_or_wait(context, index);
    } else if (const auto* access = event.as<Access>()) {
      if (--state().jobs[access->job].accesses == 0) advance(context, access->job);
    }
  }

 private:
  void start_or_wait(Context& context, std::uint32_t index) {
    const Vector<Job>& jobs = state().jobs;
    const Extent& extent = jobs[index].extent;
    const auto holds_its_stripes = [&](const Job& other) {
      return other.extent.write && other.accesses > 0 &&
             array_.stripe_of(other.extent.first) <= array_.stripe_of(extent.last) &&
             array_.stripe_of(extent.first) <= array_.stripe_of(other.extent.last);
    };
    if (extent.write && std::any_of(jobs.begin(), jobs.end(), holds_its_stripes)) {
      state().waiting.push_back(index);
    } else {
      advance(context, index);
    }
  }

  // Moves a job that has no access under way to its next phase that needs one, or answers it.
  void advance(Context& context, std::uint32_t index) {
    Job& job = state().jobs[index];
    if (job.phase == Job::Phase::waiting) start_phase(context, index, Job::Phase::reading);
    if (job.phase == Job::Phase::reading && job.accesses == 0 && job.extent.write) {
      start_phase(context, index, Job::Phase::writing);
    }
    if (job.accesses > 0) return;

    job.phase = Job::Phase::idle;
    context.send(sources_[index], array_.link_delay, Answer{});
    const auto waiting = std::exchange(state().waiting, {});
    for (const std::uint32_t other : waiting) start_or_wait(context, other);
  }

  void start_phase(Context& context, std::uint32_t index, Job::Phase phase) {
    Job& job = state().jobs[index];
    job.phase = phase;
    Access access;
    access.job = index;
    access.write = phase == Job::Phase::writing;
    const auto send_to = [&](std::uint32_t disk) {
      context.send(disks_[disk], array_.link_delay, access);
      ++job.accesses;
    };

    for (std::uint64_t first = job.extent.first, end = 0; first <= job.extent.last; first = end) {
      access.stripe = array_.stripe_of(first);
      end = std::min(job.extent.last + 1, (access.stripe + 1) * array_.data_disks());
      // The parity of a whole stripe comes from the new data alone.
      const bool whole = end - first == array_.data_disks();
      if (job.extent.write && whole && !access.write) continue;
      for (std::uint64_t block = first; block < end; ++block) send_to(array_.data_disk(block));
      if (job.extent.write) send_to(array_.parity_disk(access.stripe));
    }
  }

  const Array& array_;
  ObjectRange disks_;
  ObjectRange sources_;
};

}  // namespace weft::models::raid
