#!/usr/bin/python3
"""Repeats the experiments of Henein and White and of Crespi and Pavone, and writes docs/comparison-models.md's tables."""

import sqlite3
import statistics
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path

from harness import SCENARIOS, THRONG, publish, run, table

PAGE = "comparison-models.md"
# The mode, the setting, what is counted, and the paper's mean and standard deviation.
HENEIN_WHITE = [
    ("ca", "neighbourhood=5", "remaining", 75.3, 6.3),
    ("ca", "k_n=0", "remaining", 55.1, 3.7),
    ("ca", "k_n=0.5", "remaining", 28.7, 5.7),
    ("ca", "k_n=1", "remaining", 57.7, 4.3),
    ("ca-force", "k_n=0", "remaining", 66.4, 4.7),
    ("ca-force", "k_n=0.5", "remaining", 80.9, 11.1),
    ("ca-force", "k_n=1", "remaining", 105.4, 30.8),
    ("ca-force", "k_n=0", "injured", 0, 0),
    ("ca-force", "k_n=0.5", "injured", 4.7, 2.1),
    ("ca-force", "k_n=1", "injured", 7.1, 2.0),
]


def room_sweep(mode: str, setting: str) -> dict[str, tuple[int, ...]]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "sweep.db"
        command = [
            THRONG,
            "sweep",
            str(SCENARIOS / "henein-white.toml"),
            "-o",
            str(path),
            "--mode",
            mode,
            "--seeds",
            "100",
        ]
        subprocess.run([*command, "--set", f"lattice.{setting}"], check=True, capture_output=True)
        with closing(sqlite3.connect(path)) as database:
            return dict(
                zip(("remaining", "injured"), zip(*database.execute("SELECT inside + injured, injured FROM sweep_run")))
            )


def henein_white() -> None:
    sweeps = {case: room_sweep(*case) for case in dict.fromkeys(row[:2] for row in HENEIN_WHITE)}
    rows = []
    for mode, setting, counted, mean, sd in HENEIN_WHITE:
        values = sweeps[mode, setting][counted]
        is_near = abs(statistics.mean(values) - mean) <= 1.5 * sd
        rows.append(
            [
                mode,
                setting,
                counted,
                f"{mean} ({sd})",
                f"{statistics.mean(values):.1f} ({statistics.stdev(values):.1f})",
                "yes" if is_near else "**miss**",
            ]
        )
    publish(
        PAGE,
        "henein-white",
        table(["Mode", "Setting", "After 350 steps", "Paper, 10 runs", "Throng, 100 seeds", "Within 1.5 sd"], rows),
    )


def colony_cell(groups: int, share: float) -> str:
    results = []
    for seed in range(1, 11 if groups == 100 else 41):  # runs of 100 groups are long
        settings = (f"colony.groups={groups}", f"colony.collaborators={share}", f"simulation.seed={seed}")
        with run(SCENARIOS / "crespi-pavone.toml", "colony", *settings) as result:
            results += result.rows(
                "SELECT exited, mean_exit_time, mean_path_cost FROM colony_result WHERE type = 'all'"
            )
    exited = sum(count for count, _, _ in results)
    tick, cost = (sum(row[0] * (row[i] or 0) for row in results) / max(1, exited) for i in (1, 2))
    return f"**{exited / len(results):.0f}**, {tick:,.0f}, {cost:.0f}"


def crespi_pavone() -> None:
    shares = (0, 0.3, 0.6, 0.9, 1)
    rows = [[groups, *(colony_cell(groups, share) for share in shares)] for groups in (1, 10, 100)]
    publish(PAGE, "crespi-pavone", table(["Groups", *(f"f = {share}" for share in shares)], rows))


if __name__ == "__main__":
    henein_white()
    crespi_pavone()
