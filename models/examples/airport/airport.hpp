#pragma once

#include <deque>
#include <weft/weft.hpp>

WEFT_STRUCT(Arrival, (int)plane);
struct RunwayClear {};
struct FuelLow {};

WEFT_STRUCT(Circling, (int)plane, (weft::Time)since, (weft::Timer)fuel);

struct Airfield {
  bool runway_busy = false;
  std::deque<Circling> circling;
  int diversions = 0;
  weft::Tally wait;
  weft::TimeAverage queue;
  WEFT_FIELDS(runway_busy, circling, diversions, wait, queue);
};

struct Rules {
  int airports = 8;
  int planes = 12;  // that start from each airport
  weft::Time landing = 5;
  weft::Time reserve = 20;
  weft::Time shortest_flight = 45;
};

class Airport : public weft::ObjectOf<Airport, Airfield, Arrival, RunwayClear, FuelLow> {
 public:
  explicit Airport(const Rules& rules) : rules_(rules) {}

  void initialize(weft::Context& context) override;
  void on(weft::Context& context, Arrival arrival);
  void on(weft::Context& context, RunwayClear clear);
  void on(weft::Context& context, FuelLow low);
  void finalize(weft::Results& results) const override;

 private:
  void fly(weft::Context& context, int plane, weft::Time on_ground) const;
  void use_runway(weft::Context& context);

  Rules rules_;
};
