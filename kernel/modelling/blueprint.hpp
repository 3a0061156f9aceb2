#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include <weft/builder.hpp>

#include "modelling/arc_table.hpp"
#include "modelling/submodels.hpp"

namespace weft::detail {

// What Model::build declared: how to make each object, and what the model promises about sends.
// It is filled through a Builder, then sealed, and from then on any thread may read it.
class Blueprint {
 public:
  static constexpr ObjectId max_objects = 1'000'000'000;

  // `time_resolution` is the config's, or 0 for none.
  explicit Blueprint(std::uint64_t seed, const ArcShare& share = {}, Time time_resolution = 0);

  // Throws RunError if an arc names an unknown object.
  void seal();

  std::uint64_t seed() const { return seed_; }
  ObjectId size() const { return size_; }
  const Factory& factory_of(ObjectId id) const;
  // The sum of the objects' sizes, as far as their factories know them.
  std::size_t object_bytes() const;

  // The object's own name after that of its submodel, or empty. Throws RunError if the model's name
  // function fails.
  std::string name_of(ObjectId id) const;
  // "object 3", or "object 3 (cpu)". If the name function fails, its error stands in for the name,
  // so that it cannot hide the error that is being reported.
  std::string describe(ObjectId id) const;

  // How delays are added to the time. All the lookaheads below allow for its rounding: no send
  // arrives before `now + lookahead`.
  const TimeGrid& grid() const { return grid_; }

  const ArcTable& arcs() const { return arcs_; }
  ArcTable& arcs() { return arcs_; }
  // The least delay where no arc is declared: 0 if nothing was promised, `never` if only arcs may
  // be used.
  Time open_lookahead() const { return open_lookahead_; }
  // The least delay from an object of this process to a different one; `never` if it may not send
  // there.
  Time lookahead(ObjectId from, ObjectId to) const;
  // The least delay between any two different objects.
  Time least_lookahead() const { return arcs_.least_lookahead(); }

  bool may_stop() const { return stop_notice_ != never; }
  // As declared, or `never`.
  Time stop_notice() const { return stop_notice_; }
  // The last time to be run, if stop() is called at `now`.
  Time stop_time(Time now) const { return grid_.arrival(now, stop_notice_); }
  // A lower bound on that, for any call at `floor` or later.
  Time first_possible_stop(Time floor) const { return floor + grid_.sound_lookahead(stop_notice_); }

  const Submodels& submodels() const { return submodels_; }

  // The objects that must wait until their events are certain.
  const std::vector<ObjectRange>& never_speculated() const { return never_speculated_; }
  // The objects that may fire early.
  const std::vector<ObjectRange>& monotone() const { return monotone_; }

  // Empty unless the model has a placement of its own.
  const std::function<std::uint32_t(ObjectId, std::uint32_t)>& placement() const { return place_; }
  const std::vector<std::string>& warnings() const { return warnings_; }
  const std::vector<std::string>& notes() const { return notes_; }

 private:
  friend Builder;

  struct Group {
    ObjectRange objects;
    Factory factory;
  };
  struct Naming {
    ObjectRange objects;
    std::function<std::string(ObjectId)> name_of;
  };

  std::string call_name_function(ObjectId id) const;

  Submodels submodels_;  // outlives the functions below, which may refer to its models
  std::uint64_t seed_;
  Random random_;
  ObjectId size_ = 0;
  std::vector<Group> groups_;
  std::vector<Naming> namings_;
  std::vector<ObjectRange> never_speculated_;
  std::vector<ObjectRange> monotone_;
  TimeGrid grid_;
  double decimal_scale_ = 1;          // makes each time given to Builder::decimal_time whole
  bool has_inexact_decimal_ = false;  // among those times
  Time stop_notice_ = never;
  Time open_lookahead_ = 0;
  ArcTable arcs_;
  std::function<std::uint32_t(ObjectId, std::uint32_t)> place_;
  std::vector<std::string> warnings_;
  std::vector<std::string> notes_;
};

}  // namespace weft::detail
