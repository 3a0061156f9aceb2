"""Fits the costs to real runs on two threads and on two ranks, which need a quiet machine.
Rewrites costs.json, and the table of docs/scale.md that compares real and simulated runs."""

import argparse
import json
import re
import sys
from pathlib import Path
from typing import Any

from compare import weft_command
from study import (COSTS_FILE, MODELS, ROOT, Costs, Workload, publish, result_of, seconds_of,
                   simulate, table)

# In each of these runs, one cost outweighs the others.
MESSAGES = Workload("config/phold.json", 400, "model.remote=1 model.lookahead=1")
BATCHES = MESSAGES.having("partitions=64")
LATENCY = Workload("config/phold.json", 100_000,
                   "model.objects=2 model.events_per_object=1 model.remote=1 model.lookahead=1 "
                   "model.mean_delay=1e-9 engine=null-message")

WAYS = {"sequential": "engine=sequential", "threads": "threads=2", "ranks": "threads=1 ranks=2"}


class Calibration:
    def __init__(self, folder: Path, rounds: int) -> None:
        self.folder = folder
        self.rounds = rounds
        self.results: dict[str, Any] = {}

    def run(self, workload: Workload, way: str) -> Any:
        return result_of(weft_command(self.folder, workload.program, ROOT / workload.config,
                                      [*workload.all_settings(), *WAYS[way].split()]))

    def save_cost(self, workload: Workload) -> float:
        """As `analyze` times it."""
        command = [str(self.folder / workload.program), "analyze", str(ROOT / workload.config),
                   "--json", "--no-trial", *(f"--set={each}" for each in workload.all_settings())]
        return float(result_of(command)["prediction"]["saving_nanoseconds"])

    def real(self, workload: Workload, way: str) -> Any:
        """The run of median length. The ways take turns, so that all meet the same machine."""
        if (key := str(workload)) not in self.results:
            self.results[key] = [{each: self.run(workload, each) for each in WAYS}
                                 for _ in range(self.rounds)]
        runs = sorted((each[way] for each in self.results[key]), key=seconds_of)
        return runs[len(runs) // 2]

    def event_cost(self, workload: Workload) -> Costs:
        run = self.real(workload, "sequential")
        return {"event": seconds_of(run) * 1e9 / run["statistics"]["events_committed"]}

    def fit(self, cost: str, workload: Workload, link: str, costs: Costs) -> float:
        """The cost at which the simulated run is as long as the real one, by the secant method."""
        def error(value: float) -> float:
            run = simulate(self.folder, workload, costs | self.event_cost(workload) | {cost: value},
                           2)
            return seconds_of(run) / seconds_of(self.real(workload, link)) - 1

        tried = {value: error(value) for value in [costs[cost], 2 * costs[cost] + 10]}
        for _ in range(4):
            best, second = sorted(tried, key=lambda value: abs(tried[value]))[:2]
            slope = (tried[best] - tried[second]) / (best - second)
            if abs(tried[best]) < 0.02 or slope <= 0:
                break
            guess = max(best - tried[best] / slope, 0)
            if guess not in tried:
                tried[guess] = error(guess)
        best = min(tried, key=lambda value: abs(tried[value]))
        print(f"{link}: {cost} {best:.0f} ns, off by {tried[best]:.0%}", file=sys.stderr)
        return round(best, 1)

    def batch_cost(self, link: str, costs: Costs) -> float:
        """Two processors that share many partitions are never idle, and send many small batches.
        The time that nothing else accounts for goes to those."""
        run = self.real(BATCHES, link)
        counts = run["statistics"]
        rest = (2e9 * seconds_of(run)
                - self.event_cost(MESSAGES)["event"] * counts["events_processed"]
                - costs["save"] * counts["states_saved"]
                - 2 * costs["message"] * counts["remote_messages"])
        return float(max(rest / (2 * counts["batches"]), 0))

    def fit_all(self, costs: Any) -> None:
        threads, ranks = costs["links"]["threads"], costs["links"]["ranks"]
        phold = costs["models"]["phold"]
        for _ in range(2):  # each fit rests a little on the others
            threads["message"] = self.fit("message", MESSAGES, "threads", phold | threads)
            ranks["message"] = self.fit("message", MESSAGES, "ranks", phold | ranks)
            threads["batch"] = round(self.batch_cost("threads", phold | threads), 1)
            # Half of that run's messages and batches stay within a rank.
            mixed = {"message": (threads["message"] + ranks["message"]) / 2}
            crossing = 2 * self.batch_cost("ranks", phold | mixed) - threads["batch"]
            ranks["batch"] = round(max(crossing, threads["batch"]), 1)
            for link, own in costs["links"].items():
                own["latency"] = self.fit("latency", LATENCY, link, phold | own)
        for name, model in MODELS.items():
            own = costs["models"][name]
            own["event"] = round(self.event_cost(model)["event"], 1)
            own["save"] = self.save_cost(model)

    def comparison(self, costs: Any) -> str:
        rows = [["speed-up on two", "threads, real", "simulated", "ranks, real", "simulated"]]
        for name, model in MODELS.items():
            sequential = seconds_of(self.real(model, "sequential"))
            rows.append([f"`{name}`"])
            for link, own in costs["links"].items():
                simulated = simulate(self.folder, model, costs["models"][name] | own, 2)
                rows[-1] += [f"{sequential / seconds_of(run):.2f}"
                             for run in [self.real(model, link), simulated]]
        return table(rows)


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/bench/scale/run calibrate", description=__doc__)
    parser.add_argument("--bin", type=Path, required=True, help="the folder of the programs")
    parser.add_argument("--rounds", type=int, default=7, help="real runs of each kind")
    options = parser.parse_args()
    if options.rounds < 1:
        parser.error("--rounds must be at least 1")

    calibration = Calibration(options.bin, options.rounds)
    costs = json.loads(COSTS_FILE.read_text())
    calibration.fit_all(costs)
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    costs["source"] = ("These costs were fitted to two threads and two ranks on one machine"
                       + (f" ({processor[1]})." if processor else "."))
    COSTS_FILE.write_text(json.dumps(costs, indent=2) + "\n")
    publish("comparison", "None of these runs on two processors was used in the fit:\n\n"
            + calibration.comparison(costs))


if __name__ == "__main__":
    main()
