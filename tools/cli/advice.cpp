#include "cli/advice.hpp"

#include "config/json_text.hpp"

namespace weft::detail {
namespace {

void advise_on_layout(const Json::Value& report, const Blueprint& blueprint,
                      std::vector<std::string>& advice) {
  const Json::Value& layout = report["partitioning"];
  const double partitions = layout["partitions"].asDouble();
  const double parallelism = report["average_parallelism"].asDouble();
  if (partitions == 1) {
    advice.emplace_back(
        "This config has one partition. Add --set partitions=N to see what N give.");
    return;
  }
  if (parallelism < partitions) {
    advice.push_back(fmt::format("{} partitions are more than it can keep busy; try {:.0f}.",
                                 partitions, parallelism));
  }
  const bool profiled = layout["partitioner"] == "profile";
  if (const double imbalance = report["load"]["imbalance"].asDouble(); imbalance > 1.2) {
    advice.push_back(fmt::format(
        "The load is uneven: one partition has {:.1f} times its share. {}", imbalance,
        profiled ? "Try a placement of the model's own."
                 : "Try --set partitioner=profile, which balances events and not objects."));
  }
  if (const double remote = layout["remote_share"].asDouble(); remote > 0.15) {
    const bool try_metis = !blueprint.arcs().all().empty() && layout["partitioner"] != "metis";
    advice.push_back(fmt::format(
        "{:.0f}% of events cross between partitions, which {}. {}", 100 * remote,
        report["handler_nanoseconds"].asDouble() < 500
            ? "costs as much as such short handlers do, so expect well under the bound"
            : "invites rollbacks",
        profiled    ? "Fewer partitions would cut less."
        : try_metis ? "Try --set partitioner=metis."
                    : "Try --set partitioner=profile, which keeps objects that talk together."));
  }
  if (report["speedup_in_order"].asDouble() < 0.7 * report["speedup_bound"].asDouble()) {
    advice.emplace_back(
        "The partitions tend to be busy at different virtual times, and would wait for each other. "
        "Try --set partitioner=round-robin, which spreads each burst.");
  }
}

void advise_on_states(const Json::Value& types, std::vector<std::string>& advice) {
  for (const std::string& name : types.getMemberNames()) {
    const Json::Value& type = types[name];
    const double bytes = type["copied_bytes_per_event"].asDouble();
    if (bytes <= 1024) continue;
    advice.push_back(fmt::format(
        "States are large: Time Warp would copy up to {:.0f} bytes of {} for each event of the "
        "run. {}",
        bytes, name,
        type["advice"].isString()
            ? type["advice"].asString()
            : "Keep time_warp.state_period adaptive, and move constant data out of the state."));
  }
}

std::string lookahead_advice(const Json::Value& lookahead) {
  if (lookahead["least"].isNull()) {
    return "No event was sent from one object to another after the start, so nothing would roll "
           "back.";
  }
  const double least = lookahead["least"].asDouble();
  const double declared = lookahead["declared"].asDouble();
  if (const Json::Value& notice = lookahead["stop_notice"];
      !notice.isNull() && notice.asDouble() < least) {
    return fmt::format(
        "The model may stop at a notice of {:.4g}, which limits its lookahead to that. Give "
        "Builder::may_stop a longer one if the run can bear it, and use time-warp.",
        notice.asDouble());
  }
  if (least == 0) {
    return fmt::format(
        "{:.3g}% of the sends between objects have no delay, which leaves conservative engines "
        "little to go on. Use time-warp.",
        100 * lookahead["zero_delay_share"].asDouble());
  }
  if (least < lookahead["mean"].asDouble() / 100) {
    return "The shortest delays between objects are tiny beside the usual ones, so conservative "
           "engines would creep. Use time-warp.";
  }
  if (declared < least / 2) {
    return fmt::format(
        "No delay between objects was under {:.4g}, but the model promises only {:.4g}. If that "
        "always holds, say so with Builder::lookahead or connect, and try --set "
        "engine=null-message.",
        least, declared);
  }
  return fmt::format(
      "The model promises a lookahead of {:.4g}, so --set engine=null-message is "
      "worth a try beside time-warp.",
      declared);
}

}  // namespace

std::vector<std::string> advise(const Json::Value& report, const Blueprint& blueprint) {
  if (report["events_committed"].asUInt64() == 0) {
    return {"No event ran, so there is nothing to share out. Look at end_time and at initialize."};
  }
  const double parallelism = report["average_parallelism"].asDouble();
  const bool can_gain = parallelism >= 1.5;
  std::vector<std::string> advice;
  advice.push_back(
      can_gain
          ? fmt::format("This model can go faster in parallel: about {:.1f} events could run at "
                        "once, and this partitioning allows a speed-up of at most {:.2f}.",
                        parallelism, report["speedup_bound"].asDouble())
          : "This model will not go faster in parallel: nearly every event waits for the one "
            "before it. Use --set engine=sequential, and give other cores runs with other seeds.");

  const Json::Value& busiest = report["load"]["busiest_objects"][0];
  const double share = busiest["share"].asDouble();
  if (share * parallelism > 0.8 && share * blueprint.size() > 2) {
    advice.push_back(
        fmt::format("The bottleneck is {}, which executes {:.3g}% of all events. Splitting it "
                    "would raise the limit.",
                    excerpt(blueprint.describe(busiest["id"].asUInt())), 100 * share));
  }
  advise_on_states(report["states"]["types"], advice);
  if (!can_gain) return advice;

  if (report["stop_reason"] != "interrupted" && report["stop_reason"] != "event_limit" &&
      report["events_committed"].asDouble() * report["handler_nanoseconds"].asDouble() < 1e6) {
    advice.emplace_back("A run this short is over before threads could help.");
  }
  advise_on_layout(report, blueprint, advice);
  advice.push_back(lookahead_advice(report["lookahead"]));
  return advice;
}

}  // namespace weft::detail
