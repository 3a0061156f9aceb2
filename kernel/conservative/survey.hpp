#pragma once

#include <cstdint>
#include <optional>

#include "conservative/group.hpp"
#include "conservative/messages.hpp"
#include "transport/courier.hpp"

namespace weft::detail {

// Turns the outlooks of a group's members, taken at different moments while they go on working,
// into one that holds for certain. A round goes down the group's tree, reports are merged on the
// way up, and the head's verdict goes down again.
//
// An event in transit is in nobody's outlook. So each is counted under the round in which its
// sender reports next, and a round's earliest event holds the verdicts down until the counts show
// that all of that round's events have arrived.
class Survey {
 public:
  Survey(Courier& courier, const Group& group) : courier_(courier), group_(group) {}

  const Group& group() const { return group_; }
  // The rounds in which this partition has reported, which is the number for its seals.
  std::uint64_t round() const { return round_; }

  // For every batch of events between members.
  void note_sent(const Courier::Outbox& batch);
  void note_received(const Seal& seal);

  // Whether this is the head and no round is under way.
  bool can_begin() const { return group_.is_head() && !is_asked_; }
  void begin();

  // Ignores the messages of others. This and report() return the verdict when there is one.
  std::optional<Outlook> hear(const Control& control);

  bool awaits_report() const { return is_asked_ && children_heard_ == group_.children().size(); }
  std::optional<Outlook> report(const Outlook& own);

 private:
  struct Question {
    static constexpr std::uint8_t tag = 3;
  };

  struct Report {
    static constexpr std::uint8_t tag = 4;

    Outlook outlook;
    EventKey earliest_sent = end_of_time;  // in this round
    std::int64_t in_transit = 0;           // events sent less events received, of this round
    std::int64_t overdue = 0;              // the same, of all earlier rounds

    void merge(const Report& other);
  };

  struct Verdict {
    static constexpr std::uint8_t tag = 5;

    Outlook outlook;
  };

  Outlook judge(const Report& all);
  Outlook announce(const Outlook& verdict);

  Courier& courier_;
  const Group group_;
  std::uint64_t round_ = 0;
  bool is_asked_ = false;
  std::size_t children_heard_ = 0;
  Report children_;
  Report own_;
  std::int64_t received_early_ = 0;             // from members that are a round ahead
  EventKey earliest_in_transit_ = end_of_time;  // the head's
};

}  // namespace weft::detail
