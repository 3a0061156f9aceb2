"""The benchmark cases: PHOLD, the workloads, the shipped configs, and their variations."""

from dataclasses import dataclass, field, replace
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


@dataclass
class Case:
    config: Path
    program: str = "weft"
    settings: list[str] = field(default_factory=list)
    # What the textbook baseline and peers are given; empty if they cannot run the case.
    arguments: list[str] = field(default_factory=list)
    # Whether one other process keeps a core busy meanwhile.
    busy: bool = False
    # The program whose sequential run it is compared with, if that is not its own.
    baseline: str = ""


def phold(objects: int, events: int, remote: float, lookahead: float, end_time: float,
          **more: int) -> Case:
    model = {"objects": objects, "events_per_object": events, "remote": remote,
             "lookahead": lookahead, **more}
    settings = [f"model.{key}={value}" for key, value in model.items()] + [f"end_time={end_time}"]
    arguments = [objects, events, remote, lookahead, more.get("work_ns", 0), end_time]
    return Case(ROOT / "config/phold.json", settings=settings,
                arguments=[] if "state_bytes" in more else [str(value) for value in arguments])


def all_cases() -> dict[str, Case]:
    cases = {
        "local": phold(1024, 16, 0.1, 0.1, 1000),
        "remote": phold(1024, 1, 0.9, 0, 15000),
        "large": phold(262144, 4, 0.25, 0.1, 12),
        "work": phold(1024, 16, 0.1, 0.1, 50, work_ns=1000),
        "state": phold(1024, 16, 0.1, 0.1, 600, state_bytes=4096),
    }
    for config in sorted([*ROOT.glob("config/*.json"), *ROOT.glob("config/networks/*.json")]):
        cases[str(config.relative_to(ROOT / "config").with_suffix(""))] = Case(config)
    for config in sorted(ROOT.glob("tools/bench/workloads/*.json")):
        source = config.with_suffix(".cpp")
        cases[config.stem] = Case(config, f"bench_{config.stem}" if source.exists() else "weft")

    for name in ["torus", "neuron", "wildfire", "cache"]:
        cases[name + "+promise"] = replace(cases[name], settings=["model.promise=true"])
    cases["store8"] = replace(
        cases["store"],
        settings=["model.shards=8", "model.clients=256", "model.entries=100000", "end_time=200000"])
    for name in ["torus", "neuron", "cache", "store", "store8", "table"]:
        program = cases[name].program
        cases[name + "+tracked"] = replace(cases[name], program=program + "_tracked",
                                           baseline=program)
    for name in ["local", "remote", "pcs"]:
        cases[name + "+busy"] = replace(cases[name], busy=True, arguments=[])
    return cases
