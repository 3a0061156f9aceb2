"""Simulates each model on up to 1,024 processors. Rewrites docs/images/scale.svg, and the tables
of docs/scale.md."""

import argparse
import json
import math
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

from study import COSTS_FILE, MODELS, ROOT, publish, seconds_of, simulate, table

PROCESSORS = [1, 4, 16, 64, 256, 1024]
COLOURS = ["#0072b2", "#e69f00", "#009e73"]
DASHES = {"threads": "none", "ranks": "5 4"}


@dataclass
class Point:
    processors: int
    speed_up: float
    lag_microseconds: float
    committed_share: float
    bound: float  # on the speed-up, from the busiest processor's share of the events


Curves = dict[tuple[str, str], list[Point]]  # by model and link


def measure(folder: Path, costs: Any) -> Curves:
    curves: Curves = {}
    for name, model in MODELS.items():
        sequential = simulate(folder, model, costs["models"][name], 0)
        for link, link_costs in costs["links"].items():
            for processors in PROCESSORS:
                print(f"{name} on {processors} {link}", file=sys.stderr)
                run = simulate(folder, model, costs["models"][name] | link_costs, processors)
                if run["digest"] != sequential["digest"]:
                    sys.exit("the answer is not the sequential one")
                counts = run["statistics"]
                curves.setdefault((name, link), []).append(Point(
                    processors, seconds_of(sequential) / seconds_of(run),
                    run["gvt_lag"] / model.end_time * seconds_of(run) * 1e6,
                    counts["events_committed"] / counts["events_processed"],
                    counts["events_committed"] / run["most_events"]))
    return curves


def text(x: float, y: float, words: str, anchor: str = "middle", style: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" {style}>{words}</text>'


def line(points: list[tuple[float, float]], colour: str, dashes: str = "none") -> str:
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return (f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="1.7" '
            f'stroke-dasharray="{dashes}"/>')


def panel(left: float, title: str, curves: Curves, value: Callable[[Point], float],
          ticks: list[float]) -> str:
    """The ticks are evenly spaced: on a linear axis if they start at 0, else on a logarithmic."""
    def scale(number: float) -> float:
        return math.log(number) if ticks[0] else number

    def x(processors: int) -> float:
        return left + 230 * math.log(processors, PROCESSORS[-1])

    def y(number: float) -> float:
        return 310 - 210 * (scale(number) - scale(ticks[0])) / (scale(ticks[-1]) - scale(ticks[0]))

    shapes = [text(left + 115, 86, title, style='font-weight="600"'),
              text(left + 115, 348, "simulated processors")]
    shapes += [text(x(processors), 328, str(processors)) for processors in PROCESSORS]
    for tick in ticks:
        shapes += [line([(left, y(tick)), (left + 230, y(tick))], "#e4e7eb"),
                   text(left - 6, y(tick) + 4, f"{tick:g}", "end")]
    for (name, link), points in curves.items():
        shapes.append(line([(x(p.processors), y(value(p))) for p in points if value(p) > 0],
                           COLOURS[list(MODELS).index(name)], DASHES[link]))
    return "\n".join(shapes)


def powers(base: int, values: list[float]) -> list[float]:
    least = math.floor(math.log(min(values), base) + 0.01)
    return [base ** power for power in range(least, math.ceil(math.log(max(values), base)) + 1)]


def draw(curves: Curves) -> str:
    title = "Time Warp on up to 1,024 processors: simulated, not measured"
    shapes = [text(16, 28, title, "start", 'font-size="15" font-weight="600"')]
    keys = [(name, colour, "none") for name, colour in zip(MODELS, COLOURS)]
    keys += [(f"costs of {link}", "#39424e", dashes) for link, dashes in DASHES.items()]
    left = 16
    for name, colour, dashes in keys:
        shapes += [line([(left, 50), (left + 23, 50)], colour, dashes),
                   text(left + 29, 54, name, "start")]
        left += 50 + 7 * len(name)

    parallel = {key: points[1:] for key, points in curves.items()}
    speed_ups = [p.speed_up for points in curves.values() for p in points]
    lags = [p.lag_microseconds for points in parallel.values() for p in points]
    shapes += [panel(50, "Speed-up", curves, lambda p: p.speed_up, powers(4, speed_ups)),
               panel(345, "Efficiency, in percent", curves,
                     lambda p: 100 * p.speed_up / p.processors, [0, 25, 50, 75, 100]),
               panel(640, "Lag of GVT, in microseconds", parallel, lambda p: p.lag_microseconds,
                     powers(10, [lag for lag in lags if lag > 0]))]
    return ('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 900 364" width="900" '
            f'height="364" role="img" aria-label="{title}" font-family="system-ui, sans-serif" '
            'font-size="12" fill="#39424e"><rect width="100%" height="100%" fill="#fff"/>\n'
            + "\n".join(shapes) + "</svg>\n")


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/bench/scale/run chart", description=__doc__)
    parser.add_argument("--bin", type=Path, required=True, help="the folder of the programs")
    costs = json.loads(COSTS_FILE.read_text())
    curves = measure(parser.parse_args().bin, costs)
    (ROOT / "docs/images/scale.svg").write_text(draw(curves))

    rows = [["model", "costs of", *(f"{n:,}" for n in PROCESSORS), "bound", "undone", "lag"]]
    for (name, link), points in curves.items():
        rows.append([f"`{name}`", link, *(f"{p.speed_up:.3g}" for p in points),
                     f"{points[-1].bound:.0f}", f"{1 - points[-1].committed_share:.0%}",
                     f"{points[-1].lag_microseconds:.0f} µs"])
    publish("speed-up", table(rows) + "\n\n![Simulated speed-up, efficiency and lag of GVT on up "
            "to 1,024 processors](images/scale.svg)")
    prices = [f"`{name}`" for name in MODELS] + list(costs["links"])
    columns = [*costs["models"].values(), *costs["links"].values()]
    publish("costs", costs["source"] + "\n\n" + table([["nanoseconds", *prices]] + [
        [cost, *(f"{column[cost]:.0f}" if cost in column else "" for column in columns)]
        for cost in ["event", "save", "message", "batch", "latency"]]))


if __name__ == "__main__":
    main()
