#include "inspect/analysis.hpp"

#include <gtest/gtest.h>

#include <weft/vector.hpp>

#include "support/scripted_model.hpp"

namespace weft::analysis_test {

using detail::Analysis;
using detail::Placement;
using test::Token;

// Each object passes its tokens `stride` places on round a ring.
test::Build ring(ObjectId objects, ObjectId tokens, ObjectId stride) {
  return [=](Builder& builder) {
    test::add_scripted(builder, objects, test::tokens_at_first(tokens), [=](Context& context) {
      context.send((context.self() + stride) % objects, 1, Token{});
    });
  };
}

Analysis analyzed(const test::Build& build, const detail::Reach& reach) {
  const auto blueprint = test::sealed_blueprint(build);
  return analyze_model(*blueprint, {}, Placement::block(blueprint->size(), 2), reach);
}

TEST(Analysis, ARingWithOneTokenIsOneChain) {
  const Analysis analysis = analyzed(ring(10, 1, 1), {.end_time = 100});
  EXPECT_EQ(analysis.extent.events, 100);
  EXPECT_EQ(analysis.critical_path, 100);
  EXPECT_EQ(analysis.steps_in_order, 100);
  EXPECT_EQ(analysis.remote_events, 19);
  EXPECT_EQ(analysis.object_events, std::vector<std::uint64_t>(10, 10));
}

TEST(Analysis, IndependentChainsRunSideBySide) {
  for (const ObjectId stride : {0, 6}) {
    const Analysis analysis = analyzed(ring(12, 6, stride), {.end_time = 100});
    EXPECT_EQ(analysis.extent.events, 600);
    EXPECT_EQ(analysis.critical_path, 100);
    EXPECT_EQ(analysis.partition_events[1], stride == 0 ? 0 : 300);
  }
  EXPECT_EQ(analyzed(ring(12, 12, 0), {.end_time = 100}).steps_in_order, 600);
}

TEST(Analysis, EventsAtOneObjectWaitForEachOther) {
  const auto fan_in = [](Builder& builder) {
    test::add_scripted(builder, 9, test::tokens_at_first(8), [](Context& context) {
      if (context.self() != 8) context.send(8, context.self() * 0.5, Token{});
    });
  };
  const Analysis analysis = analyzed(fan_in, {});
  EXPECT_EQ(analysis.extent.events, 16);
  EXPECT_EQ(analysis.critical_path, 9);
  EXPECT_EQ(analysis.delays.count, 8);
  EXPECT_EQ(analysis.delays.zeros, 1);
  EXPECT_EQ(analysis.delays.sum, 14);
  EXPECT_EQ(analysis.remote_delays.count, 5);
}

TEST(Analysis, AnEventLimitFinishesItsInstant) {
  const detail::Extent extent = analyzed(ring(4, 4, 1), {.events = 10}).extent;
  EXPECT_EQ(extent.stop, detail::Extent::Stop::event_limit);
  EXPECT_EQ(extent.events, 12);
}

struct Hoard : StateOf<Hoard> {
  std::vector<char> bytes;

  void fields(auto& visit) { visit("bytes", bytes); }
};

TEST(Analysis, AStateCountsAtItsLargestWithItsHeap) {
  struct Hoarder : ObjectWith<Hoard> {
    void initialize(Context& context) override {
      context.start_timer(1, Token{});
      context.start_timer(2, Token{});
      context.cancel(context.start_timer(3, Token{}));
    }
    void execute(Context& context, const Event& /*event*/) override {
      state().bytes.resize(context.now() == 1 ? 5000 * context.self() : 0);
    }
  };
  const Analysis analysis =
      analyzed([](Builder& builder) { builder.add(2, [](ObjectId) { return Hoarder(); }); }, {});
  const Analysis::StateSizes& sizes = analysis.states.at("weft::analysis_test::Hoard");
  EXPECT_EQ(analysis.extent.events, 4);
  EXPECT_NEAR(sizes.most_bytes, 5000 + sizeof(Hoard), 32);
  EXPECT_EQ(sizes.total_bytes, sizes.most_bytes + sizeof(Hoard));
}

struct Shelf {
  std::map<int, int> prices;
  Vector<char> stock = Vector<char>(1'000'000);

  void fields(auto& visit) {
    visit("prices", prices);
    visit("stock", stock);
  }
};

struct Shop : StateOf<Shop> {
  std::vector<int> tills = std::vector<int>(200);
  std::array<Shelf, 2> shelves;

  void fields(auto& visit) {
    visit("tills", tills);
    visit("shelves", shelves);
  }
};

TEST(Analysis, NamesTheFieldThatASaveCopiesMostOfAndLeavesOutTrackedOnes) {
  struct Keeper : ObjectWith<Shop> {
    void initialize(Context& context) override {
      for (int i = 0; i < 100; ++i) state().shelves[i % 2].prices[i] = i;
      context.start_timer(1, Token{});
    }
    void execute(Context& /*context*/, const Event& /*event*/) override {}
  };
  const Analysis analysis =
      analyzed([](Builder& builder) { builder.add(1, [](ObjectId) { return Keeper(); }); }, {});
  const Analysis::Copying& copying = analysis.copying.at("weft::analysis_test::Shop");
  EXPECT_NEAR(copying.total_bytes, 6600, 300);
  EXPECT_EQ(copying.advice,
            "Each save of weft::analysis_test::Shop copies its field shelves.prices (100 elements, "
            "5.6 KiB). Make that a weft::Map, which saves only what changes.");
}

TEST(TrafficMap, NamesStayText) {
  const auto blueprint = test::sealed_blueprint([](Builder& builder) {
    ring(2, 1, 1)(builder);
    builder.name(0, "a\"];\n&lt;\\N\\");
  });
  const Placement placement = Placement::block(2, 2);
  const std::string dot =
      analyze_model(*blueprint, {}, placement, {.end_time = 8}).traffic.dot(*blueprint, placement);
  EXPECT_NE(dot.find(R"(n0 [label="a\"]; &amp;lt;\\N\\"];)"), std::string::npos) << dot;
  EXPECT_NE(dot.find("n0 -> n1 [label=4,"), std::string::npos) << dot;
  EXPECT_NE(dot.find("n1 -> n0 [label=3,"), std::string::npos) << dot;
}

TEST(TrafficMap, ALargeModelIsDrawnInRangesOfIds) {
  const auto blueprint = test::sealed_blueprint(ring(1000, 1, 1));
  detail::TrafficMap traffic(1000);
  traffic.count(999, 0);
  const std::string dot = traffic.dot(*blueprint, Placement::block(1000, 2));
  EXPECT_NE(dot.find("n31 [label=\"objects 992 to 999\"]"), std::string::npos) << dot;
  EXPECT_NE(dot.find("n31 -> n0 [label=1,"), std::string::npos) << dot;
}

}  // namespace weft::analysis_test
