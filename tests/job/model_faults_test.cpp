// Whichever function of a model throws, the run ends in a RunError that says where.
#include <gtest/gtest.h>

#include <stdexcept>

#include <weft/weft.hpp>

#include "support/refusal.hpp"
#include "support/temp_folder.hpp"

namespace weft::model_faults_test {

struct Tick : EventOf<Tick> {};

struct Fragile : StateOf<Fragile> {
  int ticks = 0;
  bool breaks = false;

  void fields(auto& visit) {
    if (breaks && ticks > 3) throw std::out_of_range("no fields");
    visit("ticks", ticks);
    visit("breaks", breaks);
  }
};

// Two objects that hand a tick back and forth. The function named `fault` fails in object 1.
class Faulty : public Model {
 public:
  explicit Faulty(std::string fault) : fault_(std::move(fault)) {}

  void build(Builder& builder, Parameters& /*parameters*/) override {
    const ObjectRange all = builder.add(2, [this](ObjectId id) {
      if (fails("factory", id)) throw 7;
      return Clock(*this, id);
    });
    builder.lookahead(fault_ == "first earliest_output" ? 0 : 1);
    builder.name(all, [this](ObjectId id) -> std::string {
      if (fails("name", id)) throw std::out_of_range("no name");
      return id == 0 ? "tick" : "tock";
    });
    builder.place([this](ObjectId id, std::uint32_t /*partitions*/) {
      if (fails("place", id)) throw std::out_of_range("no place");
      return id;
    });
  }

 private:
  struct Clock : ObjectWith<Fragile> {
    Clock(const Faulty& model, ObjectId id) : model(&model), id(id) {}

    void initialize(Context& context) override {
      if (id == 0) context.send(1, 1, Tick());
    }
    void execute(Context& context, const Event& /*event*/) override {
      if (model->fails("name", id)) throw std::out_of_range("no tick");
      context.print("{}", context.now());
      state().breaks = model->fails("fields", id);
      ++state().ticks;
      context.send(1 - id, 1, Tick());
    }
    Time earliest_output(Time input) const override {
      if (model->fails("first earliest_output", id) ||
          (model->fails("earliest_output", id) && state().ticks > 3)) {
        throw std::out_of_range("no forecast");
      }
      return input;
    }
    void finalize(Results& /*results*/) const override {
      if (model->fails("finalize", id)) throw std::out_of_range("no results");
    }

    const Faulty* model;
    ObjectId id;
  };

  bool fails(std::string_view function, ObjectId id) const { return fault_ == function && id == 1; }

  std::string fault_;
};

class ModelFaults : public testing::Test {
 protected:
  std::string error_of(const std::string& fault, const std::string& engine = "null-message") {
    lines_.clear();
    simulation_.set("engine", engine).on_line([this](std::string_view line) { lines_ += line; });
    Faulty model(fault);
    return test::refusal_of<RunError>([&] { simulation_.run(model); });
  }

  Simulation simulation_ =
      Simulation::from_json(R"({"end_time": 20, "threads": 1, "partitions": 2})");
  std::string lines_;
};

TEST_F(ModelFaults, EarliestOutputFailsAfterTheEarlierLines) {
  for (const char* engine : {"null-message", "deadlock-recovery", "conditional-event"}) {
    EXPECT_EQ(error_of("earliest_output", engine),
              "object 1 (tock), at time 7: the model's earliest_output failed: no forecast");
    EXPECT_EQ(lines_, "123456") << engine;
  }
}

TEST_F(ModelFaults, EveryOtherFunctionNamesItsObject) {
  EXPECT_EQ(error_of("none"), "accepted");
  EXPECT_EQ(error_of("first earliest_output"),
            "object 1 (tock), at time 0: the model's earliest_output failed: no forecast");
  EXPECT_EQ(error_of("place"),
            "object 1 (tock), at time 0: the model's placement function failed: no place");
  EXPECT_EQ(error_of("factory"),
            "object 1 (tock) cannot be made: its factory threw something that is not a "
            "std::exception");
  EXPECT_EQ(error_of("finalize"),
            "object 1 (tock), at time 20: the model's finalize failed: no results");
  EXPECT_EQ(error_of("fields", "sequential"),
            "object 1 (tock), at time 19: the model's fields failed: no fields");
}

TEST_F(ModelFaults, FieldsThatFailInACheckpointLeaveNoFile) {
  const test::TempFolder folder;
  simulation_.set("checkpoint.file", folder.path("run.ckpt")).set("checkpoint.every", 10);
  EXPECT_EQ(error_of("fields", "sequential"),
            "object 1 (tock), at time 9: the model's fields failed: no fields");
  EXPECT_FALSE(folder.has("run.ckpt") || folder.has("run.ckpt.part"));
}

TEST_F(ModelFaults, ANameFunctionThatFailsDoesNotHideTheErrorBeingReported) {
  EXPECT_EQ(error_of("name", "time-warp"),
            "object 1 (the model's name function failed: no name), at time 1, on an event from "
            "sender object 0 (tick): no tick");
}

}  // namespace weft::model_faults_test
