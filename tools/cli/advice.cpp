#include "cli/advice.hpp"

#include <cmath>

#include "config/json_text.hpp"

namespace weft::detail {
namespace {

constexpr double worthwhile_speedup = 1.15;

std::string verdict_on(const Prediction& prediction) {
  if (prediction.is_too_short) {
    return "This model will not go faster in parallel: a run this short is over before threads "
           "could help.";
  }
  const double here = prediction.speedup.at(prediction.threads);
  const double most = prediction.speedup.rbegin()->second;
  // The fewest threads that come near the most.
  auto enough = prediction.speedup.begin();
  while (enough->second < 0.9 * most) ++enough;
  const bool gains_from_more =
      enough->first > prediction.threads && enough->second >= worthwhile_speedup * here;
  const std::string on_more = fmt::format("about {:.1f} on {}", enough->second, enough->first);
  if (here >= worthwhile_speedup) {
    return fmt::format(
        "This model can go faster in parallel: expect a speed-up of about {:.1f} on {} threads{}.",
        here, prediction.threads, gains_from_more ? ", and " + on_more : "");
  }
  return fmt::format(
      "This model will not go faster in parallel on {} threads: expect a speed-up of about "
      "{:.1f}{}. "
      "Runs with other seeds would make better use of the other cores.",
      prediction.threads, here, gains_from_more ? ", though " + on_more : "");
}

// To three digits, and not up, or the promise would be false.
double rounded_down(double delay) {
  const double unit = std::pow(10, std::floor(std::log10(delay)) - 2);
  return std::floor(delay / unit * (1 + 1e-9)) * unit;
}

std::string change_text(const Remedy& remedy, const Json::Value& report,
                        const Blueprint& blueprint) {
  switch (remedy.change) {
    case Remedy::Change::declare_lookahead:
      return fmt::format(
          "Declare a lookahead of {:.3g} with Builder::lookahead or connect, if that always holds: "
          "no send between objects had a shorter delay.",
          rounded_down(remedy.lookahead));
    case Remedy::Change::cheapen_state: {
      const Json::Value& advice = report["states"]["types"][remedy.state_type]["advice"];
      return advice.isString() ? advice.asString()
                               : fmt::format(
                                     "Make {} cheaper to save: move constant data out of it, and "
                                     "keep the rest in tracked containers.",
                                     remedy.state_type);
    }
    case Remedy::Change::split_object:
      return fmt::format(
          "Split {}, which takes {:.0f}% of the time, into objects that work independently.",
          excerpt(blueprint.describe(remedy.object)), 100 * remedy.share);
    case Remedy::Change::run_longer:
      break;
  }
  return "Make the run longer.";
}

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

// Leaves out the type that the best change is about.
void advise_on_states(const Json::Value& types, const std::optional<Remedy>& remedy,
                      std::vector<std::string>& advice) {
  for (const std::string& name : types.getMemberNames()) {
    const Json::Value& type = types[name];
    const double bytes = type["copied_bytes_per_event"].asDouble();
    if (bytes <= 1024 || (remedy && remedy->state_type == name)) continue;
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

std::vector<std::string> advise(const Json::Value& report, const Prediction& prediction,
                                const Blueprint& blueprint, const Settings& settings) {
  if (report["events_committed"].asUInt64() == 0) {
    return {"No event ran, so there is nothing to share out. Look at end_time and at initialize."};
  }
  std::vector<std::string> advice = {verdict_on(prediction)};
  const std::optional<Remedy>& remedy = prediction.remedy;
  if (remedy) {
    advice.push_back(
        fmt::format("One change would help most, for a speed-up of about {:.1f} on {} threads. {}",
                    remedy->speedup, prediction.threads, change_text(*remedy, report, blueprint)));
  }
  advise_on_states(report["states"]["types"], remedy, advice);
  if (report["average_parallelism"].asDouble() < 1.5) return advice;

  // A run with no partitioner mends its own layout.
  if (settings.partitioner != "auto") {
    advice.emplace_back(
        "The prediction is for a run that places its objects itself. This config names a "
        "partitioner, which keeps them where they start.");
    advise_on_layout(report, blueprint, advice);
  }
  if (!remedy || remedy->change != Remedy::Change::declare_lookahead) {
    advice.push_back(lookahead_advice(report["lookahead"]));
  }
  return advice;
}

}  // namespace weft::detail
