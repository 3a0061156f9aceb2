#include "airport.hpp"

class Network : public weft::Model {
 public:
  void build(weft::Builder& builder, weft::Parameters& parameters) override {
    Rules rules;
    rules.airports = parameters.get("airports", rules.airports, "Airports", {2, 1e6});
    rules.planes = parameters.get("planes", rules.planes, "Planes for each airport", {0, 1000});
    rules.reserve = parameters.get("reserve", rules.reserve, "Longest wait", weft::positive);

    builder.add(rules.airports, [rules](weft::ObjectId) { return Airport(rules); });
    builder.lookahead(rules.shortest_flight);
  }
};

int main(int argc, char** argv) { return weft::run_cli<Network>("airport", argc, argv); }
