#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace weft::detail {

// Chooses a number of threads by trial: it runs another number for some milliseconds, and keeps the
// one that commits more events a second.
//
// A trial that fails loses some time. The pause before the next is a multiple of that loss, which
// doubles with each failure, so trials stay a small share of any run. A drop in speed below that of
// the last rival, as when another process takes a core, brings the next trial forward.
//
// It reads no clock. All times are in seconds.
class ThreadChooser {
 public:
  struct Slice {
    double seconds;
    double events;        // committed
    double busy_threads;  // processor time over wall time
  };
  // That more threads are faster than one.
  enum class Odds {
    poor,  // all the events under way take less time than a few messages would
    open,
    good  // the declared lookahead makes most events certain
  };
  // What is expected of the rest of the run.
  struct Prospect {
    double seconds_left;
    double seconds_to_move;  // for one change of the number of threads
    Odds odds = Odds::open;
  };

  ThreadChooser(std::uint32_t most_threads, std::uint32_t threads)
      : most_(most_threads), threads_(threads) {}

  std::uint32_t threads() const { return threads_; }
  bool is_in_trial() const { return trial_.has_value(); }
  // Whether it may soon have to decide, so that slices should be short.
  bool is_alert() const { return trial_ || (deficit_ > 1e-3 && rival_ < threads_); }

  // Takes each slice. If that ends a trial in failure, threads() is back at its earlier value.
  void observe(const Slice& slice, const Prospect& prospect);

  // The number of threads to try now, if a trial is due. The caller then begins it, or skips it.
  std::optional<std::uint32_t> due_trial(const Prospect& prospect) const;
  void begin_trial(std::uint32_t threads, const Prospect& prospect);
  // The threads have had to start again, so a trial that is under way gets a new warm-up.
  void restart_trial() {
    if (trial_) trial_ = Trial{trial_->from, trial_->rate_before, trial_->allowance};
  }
  // For a trial that cannot succeed. Finding that out has taken `seconds`.
  void skip_trial(std::uint32_t threads, double seconds, std::string why);

  // The model has begun to behave differently, so earlier failures no longer count.
  void begin_phase() {
    failures_ = 0;
    last_loss_ = 0;
  }

  const std::string& reason() const { return reason_; }

 private:
  // Events over seconds.
  struct Rate {
    double events = 0;
    double seconds = 0;
    double value() const { return seconds > 0 ? events / seconds : 0; }
    // Adds a slice, and lets what is older than about `memory` seconds fade.
    void add(const Slice& slice, double memory);
  };
  struct Trial {
    std::uint32_t from;
    double rate_before;
    double allowance;  // the time that it may lose
    // The warm-up lasts up to the end of the first slice in which events commit. Threads start,
    // caches fill and states are saved then, so it says nothing about the speed to come.
    Rate warm_up = {};
    Rate measured = {};
    Rate latest = {};  // the end of `measured`
    bool has_stalled = false;

    double loss_in(const Rate& part) const { return part.seconds - part.events / rate_before; }
  };

  void observe_trial(Trial& trial, const Slice& slice, const Prospect& prospect);
  void end_trial(Trial trial, bool succeeded, const Prospect& prospect);
  void keep_change(const Trial& trial, double moving);
  double time_to_tell() const;
  double allowance(const Prospect& prospect) const;
  std::uint32_t next_rival() const;
  void back_off(double loss);

  std::uint32_t most_;
  std::uint32_t threads_;
  std::optional<Trial> trial_;
  Rate recent_;
  Rate usual_;           // with a longer memory
  double variance_ = 0;  // of the time that a second's events take at the usual rate
  double elapsed_ = 0;
  double since_trial_ = 0;
  double since_change_ = 0;

  std::uint32_t rival_ = 0;  // the number of threads last compared with, or 0
  double rival_rate_ = 0;
  double deficit_ = 0;  // the time lost against the rival since the run fell behind it
  double idle_ = 0;     // likewise, the time for which the threads have been mostly idle
  double last_loss_ = 0;
  double judged_seconds_ = 0;  // for how long the last trial was measured
  int failures_ = 0;           // since a change last proved lasting
  int trials_ = 0;
  std::string reason_ =
      most_ == 1 ? "no more were available" : "the run was too short to try another number";
};

}  // namespace weft::detail
