#!/usr/bin/env python3
"""How many times sooner than one thread each setting certifies a gap, as a table.

The gap is a little above what one thread reaches in --seconds with another seed. A run that does not get there counts
as half as long again. Each row is the geometric mean over the seeds. ECHELON overrides the program.
"""

from __future__ import annotations

import argparse
import json
import os
import statistics
import subprocess
import tempfile
from pathlib import Path

PROGRAM = os.environ.get("ECHELON", str(Path(__file__).resolve().parent.parent / "build/echelon"))
GAP_MARGIN = 1.05
TIME_MARGIN = 1.5
# Simulated cores really take turns, so a run on many gets less time, or a miss would take hours.
MOST_CORES_WITH_FULL_TIME = 4


def solve(instance: Path, setting: str, seed: int, seconds: float, gap: float = 0) -> tuple[float, float]:
    """The certified gap, and the seconds taken."""
    limits = ["--seed", str(seed), "--time-limit", str(seconds), "--gap", str(gap)]
    with tempfile.TemporaryDirectory() as out:
        command = [PROGRAM, "solve", str(instance), *setting.split(), *limits, "--quiet", "--out", out]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        summary = json.loads(Path(out, "summary.json").read_text(encoding="utf-8"))
    return 1.0 if summary["gap"] is None else summary["gap"], summary["seconds"]


def seconds_to(gap: float, instance: Path, setting: str, seed: int, seconds: float) -> float:
    words = setting.split()
    cores = int(words[words.index("--simulate-cores") + 1]) if "--simulate-cores" in words else 1
    limit = TIME_MARGIN * seconds * min(1, MOST_CORES_WITH_FULL_TIME / cores)
    reached, taken = solve(instance, setting, seed, limit, gap)
    return taken if reached <= gap else TIME_MARGIN * seconds


def speedups(instance: Path, settings: list[str], seed: int, seconds: float) -> list[float]:
    gap = GAP_MARGIN * solve(instance, "--threads 1", seed + 1000, seconds)[0]
    alone = seconds_to(gap, instance, "--threads 1", seed, seconds)
    return [alone / seconds_to(gap, instance, setting, seed, seconds) for setting in settings]


def means(rows: list[list[float]]) -> list[float]:
    return [statistics.geometric_mean(column) for column in zip(*rows)]


def print_row(name: str, figures: list[float]) -> None:
    print(f"| {name} | " + " | ".join(f"{figure:.2f}" for figure in figures) + " |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("instances", nargs="+", type=Path, metavar="INSTANCE")
    parser.add_argument("--setting", action="append", required=True, help='options of solve, as "--threads 2"')
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2], metavar="SEED")
    parser.add_argument("--seconds", type=float, default=20)
    arguments = parser.parse_args()
    print("| instance | " + " | ".join(arguments.setting) + " |\n" + "|---" * (1 + len(arguments.setting)) + "|")
    rows = []
    for instance in arguments.instances:
        rows.append(means([speedups(instance, arguments.setting, seed, arguments.seconds) for seed in arguments.seeds]))
        print_row(instance.name, rows[-1])
    print_row("mean", means(rows))


if __name__ == "__main__":
    main()
