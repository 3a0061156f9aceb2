"""What the chart and the calibration share: the models, the costs, and the manual's tables."""

import json
import shlex
import subprocess
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[3]
COSTS_FILE = Path(__file__).with_name("costs.json")
PAGE = ROOT / "docs/scale.md"

Costs = dict[str, float]


@dataclass
class Workload:
    config: str
    end_time: float
    settings: str
    program: str = "weft"  # the one that runs it on real processors

    def having(self, settings: str) -> "Workload":
        return replace(self, settings=f"{self.settings} {settings}")

    def all_settings(self) -> list[str]:
        return [f"end_time={self.end_time}", *self.settings.split()]


MODELS = {
    "phold": Workload("config/phold.json", 12, "model.objects=16384"),
    "torus": Workload("tools/bench/workloads/torus.json", 3000,
                      "model.side=16 model.gap=1700 model.promise=true partitioner=metis",
                      "bench_torus"),
    "pcs": Workload("config/pcs.json", 1000, "model.width=128 model.height=128"),
}


def result_of(command: list[str]) -> Any:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{shlex.join(command)} failed:\n{done.stderr}")
    return json.loads(done.stdout)


def simulate(folder: Path, workload: Workload, costs: Costs, processors: int) -> Any:
    """With 0 processors, it uses the sequential engine."""
    return result_of([str(folder / "bench_scale"), str(ROOT / workload.config),
                      *workload.all_settings(),
                      f"partitions={processors}" if processors else "engine=sequential",
                      *(f"cost.{name}={value}" for name, value in costs.items())])


def seconds_of(result: Any) -> float:
    return float(result["statistics"]["run_seconds"])


def table(rows: list[list[str]]) -> str:
    ruled = [rows[0], ["---"] * len(rows[0]), *rows[1:]]
    return "\n".join("| " + " | ".join(row) + " |" for row in ruled)


def publish(name: str, text: str) -> None:
    """Prints the text, and puts it between the page's two comments of that name."""
    print(text)
    before, opening, rest = PAGE.read_text().partition(f"<!-- {name} -->")
    _, closing, after = rest.partition(f"<!-- /{name} -->")
    if not closing:
        sys.exit(f"{PAGE} lacks the comments <!-- {name} --> and <!-- /{name} -->")
    PAGE.write_text(f"{before}{opening}\n\n{text}\n\n{closing}{after}")
