#pragma once

#include <unistd.h>

#include <cstdlib>
#include <fstream>
#include <stdexcept>

#include "checkpoint/harbour.hpp"

namespace weft::test::harbour {

// A port that throws at the stage of its life that `fault` names.
class TroubledPort final : public Port {
 public:
  TroubledPort(const Rules& rules, std::string fault) : Port(rules), fault_(std::move(fault)) {
    fail_at("factory");
  }

  void initialize(Context& context) override {
    Port::initialize(context);
    fail_at("initialize");
  }
  void execute(Context& context, const Event& event) override {
    Port::execute(context, event);
    if (context.now() > 10) fail_at("execute");
    if (context.now() > 10 && fault_ == "stop") context.stop();
    if (context.now() > 10 && fault_ == "crash") std::abort();
  }
  void finalize(Results& results) const override {
    Port::finalize(results);
    fail_at("finalize");
  }

 private:
  void fail_at(const std::string& stage) const {
    if (fault_ == stage) throw std::runtime_error("trouble in " + stage);
  }

  std::string fault_;
};

// The harbour, with a fault in its last port or on rank 1. Rank 1 leaves its process id in a file.
class TroubledHarbour final : public Model {
 public:
  void build(Builder& builder, Parameters& parameters) override {
    const Rules rules = Harbour::read_rules(parameters);
    const auto fault = parameters.get<std::string>("fault", "");
    const char* rank = std::getenv("OMPI_COMM_WORLD_RANK");
    const bool is_rank_1 = rank != nullptr && std::string_view(rank) == "1";
    if (is_rank_1) std::ofstream("rank1.pid") << getpid();
    if (is_rank_1 && fault == "build") parameters.fail("fault", "is trouble in build");

    const ObjectId ports = rules.ports + (is_rank_1 && fault == "disagree" ? 1 : 0);
    builder.add(ports,
                [=](ObjectId id) { return TroubledPort(rules, id + 1 == ports ? fault : ""); });
    builder.lookahead(0.25);
    if (fault == "stop") builder.may_stop(1);
    for (ObjectId id = 0, arcs = parameters.get<ObjectId>("arcs_each", 0); id < ports; ++id) {
      for (ObjectId i = 1; i <= arcs; ++i) builder.connect(id, (id + i) % ports, 0.25);
    }
    if (parameters.get("scattered", false)) {
      builder.place([](ObjectId id, std::uint32_t partitions) { return id / 3 % partitions; });
    }
  }
};

}  // namespace weft::test::harbour
