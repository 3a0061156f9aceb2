"""Runs benchmark cases in interleaved rounds, and prints rates and ratios."""

import argparse
import json
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]


@dataclass
class Case:
    config: Path | dict[str, Any]
    program: str = "weft"
    # What the textbook baseline and peers are given; empty if they cannot run the case.
    arguments: list[str] = field(default_factory=list)


def phold(objects: int, events: int, remote: float, lookahead: float, end_time: float,
          **more: int) -> Case:
    model = {"name": "phold", "objects": objects, "events_per_object": events, "remote": remote,
             "lookahead": lookahead, **more}
    arguments = [objects, events, remote, lookahead, more.get("work_ns", 0), end_time]
    return Case({"model": model, "end_time": end_time},
                arguments=[] if "state_bytes" in more else [str(value) for value in arguments])


CASES = {
    "local": phold(1024, 16, 0.1, 0.1, 1000),
    "remote": phold(1024, 1, 0.9, 0, 15000),
    "large": phold(262144, 4, 0.25, 0.1, 12),
    "work": phold(1024, 16, 0.1, 0.1, 50, work_ns=1000),
    "state": phold(1024, 16, 0.1, 0.1, 600, state_bytes=4096),
    "hot_spot": Case({"model": {"name": "hot_spot"}, "end_time": 64}, "bench_hot_spot"),
    "circuit": Case(ROOT / "config/circuit.json"),
    "pcs": Case(ROOT / "config/pcs.json"),
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tools/bench/run", description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", default=list(CASES)[:5],
                        help=f"of {', '.join(CASES)}; by default the first five")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE",
                        help="a setting for every run of Weft")
    parser.add_argument("--also", action="append", default=[], metavar="'KEY=VALUE...'",
                        help="one more row, with these settings; ranks=N runs it under mpirun")
    parser.add_argument("--peer", action="append", default=[], metavar="NAME=COMMAND",
                        help="one more row: a command like bench_textbook")
    parser.add_argument("--no-textbook", action="store_true")
    parser.add_argument("--bin", type=Path, default=ROOT / "build/bin", help=argparse.SUPPRESS)
    options = parser.parse_args()
    for name in options.cases:
        if name not in CASES:
            parser.error(f"there is no case called {name}")
    return options


def output_of(command: list[str]) -> str:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{shlex.join(command)} failed:\n{done.stderr}")
    return done.stdout


def weft_command(program: Path, config: Path, settings: list[str]) -> list[str]:
    command = [str(program), "run", str(config), "--json", "--set", "output.text=" + os.devnull]
    for setting in settings:
        if setting.startswith("ranks="):
            as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
            local = ["--mca", "btl_tcp_if_include", "lo", "--mca", "oob_tcp_if_include", "lo"]
            command = ["mpirun", *as_root, *local, "-np", setting.removeprefix("ranks="), *command]
        else:
            command += ["--set", setting]
    return command


def commands_for(case: Case, config: Path, options: argparse.Namespace) -> dict[str, list[str]]:
    commands = {}
    if case.arguments:
        if not options.no_textbook:
            commands["textbook"] = [str(options.bin / "bench_textbook"), *case.arguments]
        for peer in options.peer:
            name, _, command = peer.partition("=")
            commands[name] = shlex.split(command) + case.arguments
    rows = {"sequential": ["engine=sequential"], "time-warp": []}
    rows.update({also: also.split() for also in options.also})
    for name, settings in rows.items():
        commands[name] = weft_command(options.bin / case.program, config, options.set + settings)
    return commands


def measure(name: str, commands: dict[str, list[str]], rounds: int) -> None:
    """A ratio is the median of each round's ratio, so that the machine's drift cancels."""
    rates: dict[str, list[float]] = {row: [] for row in commands}
    efficiency: dict[str, float] = {}
    digests = set()
    for _ in range(rounds):
        for row, command in commands.items():
            result = json.loads(output_of(command))
            if isinstance(result, dict):
                digests.add(result["digest"])
                efficiency[row] = result["statistics"]["efficiency"]
                result = result["statistics"]["events_per_second"]
            rates[row].append(result)
    if len(digests) != 1:
        sys.exit(f"{name}: the runs gave different digests: {', '.join(sorted(digests))}")

    bases = [row for row in commands if row not in efficiency] + ["sequential"]
    width = max(len(row) for row in commands) + 4
    print(f"{name:{width}}{'M events/s':>11}{'range':>14}{'efficiency':>12}"
          + "".join(f"{'/ ' + base:>14}" for base in bases))
    for row, values in rates.items():
        ratios = [statistics.median(a / b for a, b in zip(values, rates[base])) for base in bases]
        spread = f"{min(values) / 1e6:.1f}-{max(values) / 1e6:.1f}"
        share = f"{efficiency[row]:.1%}" if row in efficiency else ""
        print(f"  {row:{width - 2}}{statistics.median(values) / 1e6:11.2f}{spread:>14}{share:>12}"
              + "".join(f"{ratio:14.2f}" for ratio in ratios), flush=True)


def main() -> None:
    options = parse_arguments()
    with tempfile.TemporaryDirectory() as folder:
        for name in options.cases:
            case = CASES[name]
            config = case.config if isinstance(case.config, Path) else Path(folder, "case.json")
            if not isinstance(case.config, Path):
                config.write_text(json.dumps(case.config))
            measure(name, commands_for(case, config, options), options.rounds)


if __name__ == "__main__":
    main()
