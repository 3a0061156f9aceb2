"""Runs benchmark cases in interleaved rounds, and prints one table, with the case first on which
the default settings do worst against the sequential engine."""

import argparse
import contextlib
import json
import os
import random
import shlex
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from cases import ROOT, Case, all_cases

CASES = all_cases()


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tools/bench/run", description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", default=list(CASES),
                        help=f"of {', '.join(CASES)}; by default all")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE",
                        help="a setting for every run of Weft")
    parser.add_argument("--also", action="append", default=[], metavar="'KEY=VALUE...'",
                        help="one more column, with these settings; ranks=N runs it under mpirun, "
                             "and bin=FOLDER takes the programs from another build")
    parser.add_argument("--peer", action="append", default=[], metavar="NAME=COMMAND",
                        help="one more column: a command like bench_textbook")
    parser.add_argument("--predict", action="store_true",
                        help="more columns: the speed-up on two threads that `analyze` predicts, "
                             "what its replay alone gives, and the seconds that it takes")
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


def weft_command(folder: Path, program: str, config: Path, settings: list[str]) -> list[str]:
    launcher: list[str] = []
    arguments = ["run", str(config), "--json", "--set", "output.text=" + os.devnull]
    for setting in settings:
        key, _, value = setting.partition("=")
        if key == "ranks":
            as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
            local = ["--mca", "btl_tcp_if_include", "lo", "--mca", "oob_tcp_if_include", "lo"]
            launcher = ["mpirun", *as_root, *local, "-np", value]
        elif key == "bin":
            folder = Path(value)
        else:
            arguments += ["--set", setting]
    return [*launcher, str(folder / program), *arguments]


def commands_for(case: Case, options: argparse.Namespace) -> dict[str, list[str]]:
    def weft(program: str, settings: list[str]) -> list[str]:
        return weft_command(options.bin, program, case.config,
                            case.settings + options.set + settings)

    commands = {"sequential": weft(case.baseline or case.program, ["engine=sequential"]),
                "default": weft(case.program, [])}
    commands.update({also: weft(case.program, also.split()) for also in options.also})
    if case.arguments:
        if not options.no_textbook:
            commands["textbook"] = [str(options.bin / "bench_textbook"), *case.arguments]
        for peer in options.peer:
            name, _, command = peer.partition("=")
            commands[name] = shlex.split(command) + case.arguments
    return commands


def predict(case: Case, options: argparse.Namespace) -> dict[str, str]:
    """The speed-ups are over the case's own program, even if it has another baseline."""
    command = [str(options.bin / case.program), "analyze", str(case.config), "--json"]
    for setting in case.settings + options.set:
        command += ["--set", setting]
    start = time.monotonic()
    report = json.loads(output_of(command))
    return {"predicted": f"{report['predicted_speedup']['2']:.2f}",
            "replayed": f"{report['prediction']['replayed_speedup']:.2f}",
            "analyze s": f"{time.monotonic() - start:.1f}"}


@contextlib.contextmanager
def busy_neighbour() -> Iterator[None]:
    with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as neighbour:
        try:
            yield
        finally:
            neighbour.kill()


def measure(name: str, options: argparse.Namespace) -> dict[str, str]:
    """Gives the case's row. A ratio is the median of each round's ratio, so that the machine's
    drift cancels."""
    commands = commands_for(CASES[name], options)
    rates: dict[str, list[float]] = {column: [] for column in commands}
    memory: dict[str, float] = {}
    threads = []
    digests = set()
    with busy_neighbour() if CASES[name].busy else contextlib.nullcontext():
        prediction = predict(CASES[name], options) if options.predict else {}
        for _ in range(options.rounds):
            # A run finds memory as the one before left it, so the order must not be fixed.
            for column in random.sample(list(commands), len(commands)):
                result = json.loads(output_of(commands[column]))
                if isinstance(result, dict):
                    digests.add(result["digest"])
                    figures = result["statistics"]
                    memory[column] = figures["peak_memory_bytes"]
                    if column == "default":
                        threads.append(figures["mean_threads"])
                    result = figures["events_per_second"]
                rates[column].append(result)
    if len(digests) != 1:
        sys.exit(f"{name}: the runs gave different digests: {', '.join(sorted(digests))}")

    ratios = {column: [rate / base for rate, base in zip(values, rates["sequential"])]
              for column, values in rates.items()}
    row = {"case": name,
           "sequential M/s": f"{statistics.median(rates['sequential']) / 1e6:.1f}",
           "default": f"{statistics.median(ratios['default']):.2f}",
           **prediction,
           "range": f"{min(ratios['default']):.2f}-{max(ratios['default']):.2f}",
           "threads": f"{statistics.median(threads):.1f}",
           "memory": f"{memory['default'] / memory['sequential']:.2f}"}
    row.update({column: f"{statistics.median(ratios[column]):.2f}"
                for column in list(commands)[2:]})
    return row


def main() -> None:
    options = parse_arguments()
    rows = []
    for name in options.cases:
        if sys.stderr.isatty():
            print(f"\r{name:30}\r", end="", file=sys.stderr)
        rows.append(measure(name, options))
    rows.sort(key=lambda row: float(row["default"]))
    heads = {column: column for row in rows for column in row}
    widths = {column: max(len(row.get(column, "")) for row in [heads, *rows]) for column in heads}
    print("Speed and peak memory, over those of the sequential engine:")
    for row in [heads, *rows]:
        print("  ".join(row.get(column, "").ljust(widths[column]) for column in heads).rstrip())


if __name__ == "__main__":
    main()
