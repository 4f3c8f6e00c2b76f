#!/usr/bin/python3
"""Measures speed, memory and accuracy, and writes docs/performance.md's tables and plots. Run it on an idle machine."""

import argparse
import functools
import math
import os
import platform
import re
import statistics
import subprocess
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import peers
from harness import MODES, THRONG, Run, Summary, box, publish, run, summary, table
from plots import plot
from workloads import is_available, workload

PAGE = "performance.md"
OFF = "simulation.record_interval=0"


def mebibytes(count: float) -> str:
    return f"{count / 2**20:,.0f}"


def seconds_of(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def reading_costs(result: Run) -> Summary:
    """Through Python's own SQLite, with every row fetched."""
    person_seconds = result.value("SELECT total(inside) FROM timeline")
    if person_seconds == 0:
        return {}
    last = result.value("SELECT max(frame) FROM timeline")
    longest = result.value("SELECT civilian_id FROM outcome ORDER BY time DESC LIMIT 1")
    report = result.path.with_suffix(".html")
    return {
        "bytes": result.summary["file_bytes"] / person_seconds,
        "path_ms": 1000 * seconds_of(lambda: result.rows("SELECT * FROM trajectory WHERE civilian_id = ?", longest)),
        "frame_s": seconds_of(lambda: result.rows("SELECT * FROM trajectory WHERE frame = ?", last // 2)),
        "report_s": seconds_of(
            lambda: subprocess.run([THRONG, "report", result.path, "-o", report], check=True, capture_output=True)
        ),
        "report_bytes": report.stat().st_size,
    }


@functools.cache
def measured(name: str, mode: str, *settings: str, threads: int = 1) -> Summary:
    scenario, data = workload(name)
    with run(scenario, mode, *settings, *data, threads=threads) as result:
        return {
            **result.summary,
            **(reading_costs(result) if name in ("hall-180k", "plaza-1m") and not settings and threads == 1 else {}),
        }


def mean_of(runs: Sequence[Summary]) -> Summary:
    keys = ("t50", "t90", "last_out", "cpu_s", "awake_share", "peak_rss_bytes", "file_bytes")
    return {key: statistics.mean(r[key] for r in runs) if runs[0][key] is not None else None for key in keys}


def both_modes(name: str, seeds: int, *settings: str) -> list[Summary]:
    """The modes take turns, so that the machine's drift falls on both."""
    reseedings = [[f"simulation.seed={seed}"] * (seed > 1) for seed in range(1, seeds + 1)]
    pairs = [[measured(name, mode, *settings, *reseeding) for mode in MODES] for reseeding in reseedings]
    return [mean_of(runs) for runs in zip(*pairs)]


def errors(micro: Summary, macro: Summary, keys: Sequence[str] = ("t50", "t90")) -> str:
    return ", ".join(
        f"{100 * (macro[key] / micro[key] - 1):+.1f}%" if micro[key] and macro[key] else "-" for key in keys
    )


def modes() -> None:
    cases = [
        ("hall-20k", 3, "on", 2),
        ("streets-16k", 3, "on", 2),
        ("hall-180k", 1, "off", 4),
        ("hall-180k", 1, "on", 6),
        ("plaza-1m", 1, "on", 10),
        ("munich", 1, "off", 2),
        ("munich", 5, "on", 2),
        ("scattered", 5, "on", 0.87),
    ]
    rows = []
    for name, seeds, recording, target in cases:
        if not is_available(name):
            continue
        micro, macro = both_modes(name, seeds, *[OFF] * (recording == "off"))
        ratio = micro["cpu_s"] / macro["cpu_s"]
        sizes = [f"{mebibytes(micro[key])} / {mebibytes(macro[key])}" for key in ("peak_rss_bytes", "file_bytes")]
        speed = [
            f"{micro['cpu_s']:.1f} / {macro['cpu_s']:.1f}",
            f"{ratio:.2f}" + " **miss**" * (ratio < target),
            target,
        ]
        rows.append([name, seeds, recording, *speed, f"{macro['awake_share']:.1%}", errors(micro, macro), *sizes])
    header = [
        "Scenario",
        "Seeds",
        "Recording",
        "CPU s",
        "Speed-up",
        "Target",
        "Awake",
        "T50, T90 error",
        "Memory, MiB",
        "File, MiB",
    ]
    publish(PAGE, "modes", table(header, rows))


def agreement() -> None:
    cases = {
        "helsinki": 1,
        "stadium-50k": 1,
        "SiB2023_entrance_jupedsim": 2,
        "aknz_evac": 3,
        "group": 3,
        "mixed group": 3,
        "door": 10,
    }
    rows = []
    for name in filter(is_available, cases):
        micro, macro = both_modes(name, cases[name])
        speed = [f"{micro['cpu_s'] / macro['cpu_s']:.2f}", f"{macro['awake_share']:.1%}"]
        rows.append([name, cases[name], *speed, errors(micro, macro), errors(micro, macro, ["last_out"])])
    header = ["Scenario", "Seeds", "Speed-up", "Awake", "T50, T90 error", "Error in the last out"]
    publish(PAGE, "agreement", table(header, rows))


def phases() -> None:
    runs = {f"{name}, {mode}": measured(name, mode)["phases"] for name in ("hall-180k", "plaza-1m") for mode in MODES}
    names = [name for name in next(iter(runs.values())) if any(times[name] >= 0.05 for times in runs.values())]
    publish(
        PAGE,
        "phases",
        table(["Phase, s", *runs], [[name, *(f"{times[name]:.1f}" for times in runs.values())] for name in names]),
    )


def reading() -> None:
    rows = []
    for name in ("hall-180k", "plaza-1m"):
        for mode in MODES:
            r = measured(name, mode)
            rows.append(
                [
                    f"{name}, {mode}",
                    f"{r['bytes']:.2f}",
                    f"{r['path_ms']:.0f}",
                    f"{r['frame_s']:.2f}",
                    f"{r['report_s']:.1f} s, {r['report_bytes'] / 1e6:.1f} MB",
                ]
            )
    publish(
        PAGE, "reading", table(["Run", "Bytes per person-second", "One trajectory, ms", "One frame, s", "Report"], rows)
    )


def kernel() -> None:
    start = (OFF, "simulation.max_time=200")
    micro = measured("hall-180k", "micro", *start, threads=1)
    automaton = measured("hall-180k", "ca", *start)
    one, two = (measured("hall-180k", "micro", *start, threads=threads)["wall_s"] for threads in (1, 2))
    plaza = measured("plaza-1m", "macro-micro", threads=2)
    steps = micro["agent_steps"] / micro["cpu_s"]
    lammps, sumo = peers.lammps_steps_per_second(), peers.sumo_person_seconds_per_second()
    figures = [
        ("micro, M agent-steps per CPU-second", steps / 1e6, 15),
        (f"times LAMMPS's atom-steps ({lammps / 1e6:.1f} M)", steps / lammps, 1.5),
        (f"times SUMO's person-seconds ({sumo:,.0f})", steps * 0.1 / sumo, 10),
        ("two threads over one", one / two, 1.6),
        ("ca, M agent-steps per CPU-second", automaton["agent_steps"] / automaton["cpu_s"] / 1e6, 10),
        ("plaza-1m, recording on, two threads: times real time", plaza["simulated_s"] / plaza["wall_s"], 4),
    ]
    publish(
        PAGE,
        "kernel",
        table(
            ["Figure", "Measured", "Target"],
            [[name, f"{value:.3g}" + " **miss**" * (value < target), target] for name, value, target in figures],
        ),
    )


def square_hall(people: int, seconds: float) -> str:
    side = math.sqrt(people / 2)
    return f"""
        simulation.max_time = {seconds}
        geometry.walkable = {box(0, 0, 1.4 * side + 30, side)}
        exit = [{{ area = {box(1.4 * side + 28, 0.4 * side, 1.4 * side + 30, 0.6 * side)} }}]
        population = [{{ area = {box(0, 0, side, side)}, count = {people} }}]"""


def scaling(largest: int) -> None:
    rows = []
    lines: dict[str, list[tuple[float, float]]] = {}
    for people in (10**power for power in range(3, int(math.log10(largest)) + 1)):
        for recording in ("off", "on"):
            pair = [summary(square_hall(people, 10), mode, *[OFF] * (recording == "off")) for mode in MODES]
            for mode, r in zip(MODES, pair):
                lines.setdefault(f"{mode}, recording {recording}", []).append((people, r["cpu_s"]))
            cells = [
                " / ".join(f"{r['cpu_s']:.2f}" for r in pair),
                " / ".join(f"{r['phases']['set-up']:.2f}" for r in pair),
            ]
            cells += [" / ".join(mebibytes(r[key]) for r in pair) for key in ("peak_rss_bytes", "file_bytes")]
            rows.append([f"{people:,}", recording, *cells, f"{pair[1]['awake_share']:.1%}"])
    publish(
        PAGE,
        "scaling",
        table(["People", "Recording", "CPU s", "Of it set-up", "Memory, MiB", "File, MiB", "Awake"], rows),
    )
    plot("scaling", "people", "CPU seconds for set-up and 10 s", lines, log=True)


def tolerance() -> None:
    rows = []
    lines: dict[str, list[tuple[float, float]]] = {}
    for setting in ("tolerance=0.5", "tolerance=1", "tolerance=2", "tolerance=4", "tolerance=8", "interior=rigid"):
        row = [setting]
        for name in ("hall-20k", "streets-16k"):
            micro, macro = measured(name, "micro"), measured(name, "macro-micro", f"model.{setting}")
            row += [f"{micro['cpu_s'] / macro['cpu_s']:.2f}", f"{macro['awake_share']:.1%}", errors(micro, macro)]
            if setting.startswith("tolerance"):
                lines.setdefault(name, []).append(
                    (micro["cpu_s"] / macro["cpu_s"], 100 * abs(macro["t90"] / micro["t90"] - 1))
                )
        rows.append(row)
    publish(
        PAGE,
        "tolerance",
        table(
            [
                "Setting",
                "hall-20k speed-up",
                "Awake",
                "T50, T90 error",
                "streets-16k speed-up",
                "Awake",
                "T50, T90 error",
            ],
            rows,
        ),
    )
    plot("tolerance", "speed-up over micro, for tolerances of 0.5 to 8 m", "error in T90, %", lines)


def bansal() -> None:
    """300 of the paper's cycles are taken as 300 steps of 0.1 s."""

    def ours(people: int, *settings: str) -> list[object]:
        with run(square_hall(people, 30), "macro-micro", *settings) as result:
            boundary = [count for (count,) in result.rows("SELECT boundary FROM timeline ORDER BY frame")]
            return [f"{result.summary['cpu_s']:.2f}", f"{boundary[0]:,} to {boundary[-1]:,}"]

    table_1a = {
        1000: (3.6, 90, 85),
        3000: (11, 300, 267),
        9000: (34, 900, 880),
        15000: (45, 1500, 1372),
        18000: (78, 1800, 1631),
        30000: (129, 3000, 2754),
        50000: (748, 4500, 4282),
        75000: (1098, 5400, 5177),
        100000: (1432, 6000, 5652),
    }
    header = ["Paper, s", "Its boundary agents", "Throng, CPU s", "Its boundary agents"]
    publish(
        PAGE,
        "table-1a",
        table(
            ["Civilians", *header], [[f"{n:,}", s, f"{a:,} to {b:,}", *ours(n)] for n, (s, a, b) in table_1a.items()]
        ),
    )
    table_1b = {8: (20, 300, 24), 4: (30, 600, 530), 2: (120, 900, 880), 1: (129, 3000, 2769), 0.25: (1601, 6000, 5904)}
    publish(
        PAGE,
        "table-1b",
        table(
            ["Tolerance, m", *header],
            [[t, s, f"{a:,} to {b:,}", *ours(30000, f"model.tolerance={t}")] for t, (s, a, b) in table_1b.items()],
        ),
    )


def hardware() -> None:
    cpu = Path("/proc/cpuinfo").read_text()
    model = re.search(r"model name\s*: (.*)", cpu)
    vectors = "AVX-512" if "avx512f" in cpu else "AVX2" if "avx2" in cpu else "no wide vectors"
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    system = platform.freedesktop_os_release()["PRETTY_NAME"]
    publish(
        PAGE,
        "hardware",
        f"Measured on {os.cpu_count()} cores of {model[1] if model else platform.machine()} ({vectors}), with {memory:.0f} GiB, under {system}.",
    )


def main() -> None:
    sections = {
        section.__name__: section
        for section in (hardware, modes, agreement, phases, reading, kernel, tolerance, bansal)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=[*sections, "scaling"])
    parser.add_argument("--largest", type=int, default=10**7, help="people in the last row of the scaling table")
    arguments = parser.parse_args()
    sections["scaling"] = lambda: scaling(arguments.largest)
    for name in arguments.only or sections:
        sections[name]()


if __name__ == "__main__":
    main()
