#pragma once

#include <deque>
#include <weft/weft.hpp>

struct Arrival : weft::EventOf<Arrival> {
  int plane = 0;

  Arrival() = default;
  explicit Arrival(int number) : plane(number) {}
  void fields(auto& visit) { visit("plane", plane); }
};

struct RunwayClear : weft::EventOf<RunwayClear> {};
struct FuelLow : weft::EventOf<FuelLow> {};

struct Circling {
  int plane = 0;
  weft::Time since = 0;
  weft::Timer fuel;

  void fields(auto& visit) {
    visit("plane", plane);
    visit("since", since);
    visit("fuel", fuel);
  }
};

struct Airfield : weft::StateOf<Airfield> {
  bool runway_busy = false;
  std::deque<Circling> circling;
  int diversions = 0;
  weft::Tally wait;
  weft::TimeAverage queue;

  void fields(auto& visit) {
    visit("runway_busy", runway_busy);
    visit("circling", circling);
    visit("diversions", diversions);
    visit("wait", wait);
    visit("queue", queue);
  }
};

struct Rules {
  int airports = 8;
  int planes = 12;  // that start from each airport
  weft::Time landing = 5;
  weft::Time reserve = 20;
  weft::Time shortest_flight = 45;
};

class Airport : public weft::ObjectWith<Airfield> {
 public:
  explicit Airport(const Rules& rules) : rules_(rules) {}

  void initialize(weft::Context& context) override;
  void execute(weft::Context& context, const weft::Event& event) override;
  void finalize(weft::Results& results) const override;

 private:
  void fly(weft::Context& context, int plane, weft::Time on_ground) const;
  void land_next(weft::Context& context);
  void divert(weft::Context& context);

  Rules rules_;
};
