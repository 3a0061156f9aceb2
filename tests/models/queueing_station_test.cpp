#include <gtest/gtest.h>

#include <algorithm>

#include <weft/simulation.hpp>

#include "queueing/simple_nodes.hpp"
#include "queueing/station.hpp"

namespace weft::test::queueing_station {

// What a station said before an event: when its next output could be, and how many it had sent.
struct Promise {
  Time now;
  Time output;
  std::uint64_t sent;
};

class WatchedStation : public models::queueing::Station {
 public:
  WatchedStation(const models::queueing::Network& network, std::vector<Promise>& promises)
      : Station(network, 1), promises_(promises) {}

  void execute(Context& context, const Event& event) override {
    promises_.push_back({context.now(), earliest_output(context.now()), state().sent});
    Station::execute(context, event);
  }

 private:
  std::vector<Promise>& promises_;
};

struct WatchedQueue : Model {
  models::queueing::Network network;
  std::vector<Promise> promises;

  void build(Builder& builder, Parameters& parameters) override {
    network = models::queueing::read_network(parameters);
    builder.add(1, [this](ObjectId id) { return models::queueing::Source(network, id); });
    builder.add(1, [this](ObjectId) { return WatchedStation(network, promises); });
    builder.add(1, [this](ObjectId id) {
      return models::queueing::Sink<models::queueing::SimpleState>(network, id);
    });
  }
};

void expect_promises_kept(const char* discipline, int servers) {
  const std::string config = fmt::format(
      R"({{"engine": "sequential", "model": {{"log": true, "nodes": [
         {{"name": "in", "type": "source", "interarrival": {{"exponential": 1}}, "jobs": 3000,
           "promote": 0.5, "to": "s"}},
         {{"name": "s", "type": "station", "discipline": "{0}", "servers": {1},
           "service": {{"exponential": {2}}}, "to": "out"}},
         {{"name": "out", "type": "sink"}}]}}}})",
      discipline, servers, 0.8 * servers);
  WatchedQueue model;
  const RunResult result = Simulation::from_json(config).run(model);
  std::vector<Time> outputs;
  for (const std::string& line : result.lines()) {
    if (line.find(" out ") != std::string::npos) outputs.push_back(std::stod(line));
  }
  ASSERT_EQ(model.promises.size(), 6000U);
  std::size_t ahead = 0;
  for (const Promise& promise : model.promises) {
    const auto earlier = std::lower_bound(outputs.begin(), outputs.end(), promise.output);
    ASSERT_LE(static_cast<std::uint64_t>(earlier - outputs.begin()), promise.sent);
    ahead += promise.output > promise.now ? 1 : 0;
  }
  // Only a preemptive station that is about to finish a job can promise nothing.
  EXPECT_EQ(ahead, discipline == std::string("preemptive") ? 3000U : 6000U);
}

TEST(Queueing, ExponentialStationPromisesALaterOutputAndKeepsItsWord) {
  for (const char* discipline : {"priority", "preemptive"}) {
    for (const int servers : {1, 3}) expect_promises_kept(discipline, servers);
  }
}

}  // namespace weft::test::queueing_station
