#!/usr/bin/python3
"""Measures speed, memory and accuracy, and writes docs/performance.md's tables. Run it on an idle machine."""

import argparse
import functools
import math
import os
import platform
import re
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import peers
from agreement import errors
from baseline import first_release
from harness import MODES, THRONG, Run, Summary, box, publish, run, summary, table
from workloads import is_available, workload

PAGE = "performance.md"
OFF = "simulation.record_interval=0"
LARGE = ("munich", "hall-180k", "plaza-1m")
RELEASE = "release"
LONG_RUN = 10  # s; longer runs are not repeated


def mebibytes(count: float) -> str:
    return f"{count / 2**20:,.0f}"


def seconds_of(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def reading_costs(result: Run) -> Summary:
    """Through Python's own SQLite, with every row fetched."""
    person_seconds = result.value("SELECT total(inside) FROM timeline")
    last = result.value("SELECT max(frame) FROM timeline")
    longest = result.value("SELECT civilian_id FROM outcome ORDER BY time DESC LIMIT 1")
    return {
        "bytes": result.summary["file_bytes"] / person_seconds,
        "path_ms": 1000 * seconds_of(lambda: result.rows("SELECT * FROM trajectory WHERE civilian_id = ?", longest)),
        "frame_s": seconds_of(lambda: result.rows("SELECT * FROM trajectory WHERE frame = ?", last // 2)),
    }


def measure_once(name: str, mode: str, *settings: str, threads: int) -> Summary:
    scenario, data = workload(name)
    program, mode = (first_release(), MODES[1]) if mode == RELEASE else (THRONG, mode)
    with run(scenario, mode, *settings, *data, threads=threads, program=program) as result:
        is_read = name in LARGE[1:] and not settings and threads == 2 and program == THRONG
        return result.summary | (reading_costs(result) if is_read else {})


@functools.cache
def measured(name: str, mode: str, *settings: str, threads: int = 2) -> Summary:
    """The run whose time is the median."""
    runs = [measure_once(name, mode, *settings, threads=threads)]
    if runs[0]["wall_s"] < LONG_RUN:
        runs += [measure_once(name, mode, *settings, threads=threads) for _ in range(2)]
    return sorted(runs, key=lambda r: float(r["wall_s"]))[len(runs) // 2]


def seconds(result: Summary) -> str:
    return f"{result['wall_s']:.3g}"


def gain(slow: Summary, fast: Summary) -> str:
    return f"{slow['wall_s'] / fast['wall_s']:.2f}"


def modes() -> None:
    names = (
        "a hundred",
        "two exits",
        "detour",
        "streets-16k",
        "hall-20k",
        "scattered",
        "festival",
        "munich-homes",
        *LARGE,
    )
    rows = []
    for name in filter(is_available, names):
        micro, macro, release = (measured(name, mode) for mode in (*MODES, RELEASE))
        sizes = [f"{mebibytes(micro[key])} / {mebibytes(macro[key])}" for key in ("peak_rss_bytes", "file_bytes")]
        rows.append(
            [
                name,
                f"{macro['civilians']:,}",
                f"{seconds(micro)} / {seconds(macro)}",
                gain(micro, macro),
                seconds(release),
                *sizes,
            ]
        )
    header = ["Scenario", "People", "Seconds", "Speed-up", "First release, s", "Memory, MiB", "File, MiB"]
    publish(PAGE, "modes", table(header, rows))


def gains() -> None:
    rows = []
    for name in filter(is_available, ("hall-20k", "festival", *LARGE)):
        micro, macro = (measured(name, mode) for mode in MODES)
        awake = measured(name, MODES[1], "model.tolerance=0")
        rows.append([name, gain(micro, awake), gain(awake, macro), f"{macro['awake_share']:.1%}"])
    publish(PAGE, "gains", table(["Scenario", "From longer steps", "From dormancy", "Moves computed"], rows))


def threads() -> None:
    rows = []
    for name in filter(is_available, LARGE):
        one, two = measured(name, MODES[1], threads=1), measured(name, MODES[1])
        share = one["serial_share"]
        projected = [f"{1 / (share + (1 - share) / cores):.1f}" for cores in (8, 32)]
        rows.append([name, seconds(one), gain(one, two), f"{share:.2f}", *projected])
    header = ["Macro-micro", "One thread, s", "Gain on two", "`serial_share`", "Projected on 8", "Projected on 32"]
    publish(PAGE, "threads", table(header, rows))


def phases() -> None:
    runs = {name: measured(name, MODES[1])["phases"] for name in filter(is_available, LARGE)}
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
                ]
            )
    publish(PAGE, "reading", table(["Run", "Bytes per person-second", "One trajectory, ms", "One frame, s"], rows))


def kernel() -> None:
    micro = measured("hall-180k", "micro", OFF, "simulation.max_time=100", threads=1)
    steps = micro["agent_steps"] / micro["cpu_s"]
    lammps, sumo = peers.lammps_steps_per_second(), peers.sumo_person_seconds_per_second()
    figures = {
        "Micro, M agent-steps per CPU-second": steps / 1e6,
        f"Times LAMMPS's atom-steps ({lammps / 1e6:.1f} M)": steps / lammps,
        f"Times SUMO's person-seconds ({sumo:,.0f})": steps * 0.1 / sumo,
    }
    publish(PAGE, "kernel", table(["Figure", "Measured"], [[name, f"{x:.3g}"] for name, x in figures.items()]))


def square_hall(people: int, seconds: float) -> str:
    side = math.sqrt(people / 2)
    return f"""
        simulation.max_time = {seconds}
        geometry.walkable = {box(0, 0, 1.4 * side + 30, side)}
        exit = [{{ area = {box(1.4 * side + 28, 0.4 * side, 1.4 * side + 30, 0.6 * side)} }}]
        population = [{{ area = {box(0, 0, side, side)}, count = {people} }}]"""


def scaling(largest: int) -> None:
    rows = []
    for people in (10**power for power in range(3, int(math.log10(largest)) + 1)):
        pair = [summary(square_hall(people, 10), mode, threads=2) for mode in MODES]
        sizes = [" / ".join(mebibytes(r[key]) for r in pair) for key in ("peak_rss_bytes", "file_bytes")]
        rows.append([f"{people:,}", " / ".join(map(seconds, pair)), *sizes])
    publish(PAGE, "scaling", table(["People", "Seconds", "Memory, MiB", "File, MiB"], rows))


def maps() -> None:
    if not is_available("munich"):
        return
    rows = []
    for name in ("aachen", "munich"):
        scenario, data = workload("munich")
        settings = [data[0].replace("munich.osm", f"{name}.osm"), "population.count=50", "simulation.max_time=1"]
        with run(scenario, MODES[1], *settings, threads=2) as result:
            ground = result.value("SELECT wkt FROM geometry")
            places = result.rows("SELECT x_init, y_init FROM civilian")
            rows.append(
                [f"{name}, {square_kilometres(ground):.2f} km² of ground", f"{result.summary['phases']['set-up']:.1f}"]
            )
    with tempfile.NamedTemporaryFile("w", suffix=".wkt") as file:
        file.write(ground)
        file.flush()
        for count in (1, len(places)):
            text = f'simulation.max_time = 300\ngeometry.walkable_file = "{file.name}"\n'
            for i, (x, y) in enumerate(places[len(places) // 2 :][:1] if count == 1 else places):
                text += f'[[exit]]\nname = "{i}"\narea = {box(x - 3, y - 3, x + 3, y + 3)}\n'
                text += f'[[population]]\ncount = {20_000 // count}\nexit = "{i}"\n'
            rows.append([f"{count} destination" + "s" * (count > 1), seconds(summary(text, MODES[1], threads=2))])
    publish(PAGE, "maps", table(["Case", "Seconds"], rows))


def square_kilometres(wkt: str) -> float:
    """Throng writes holes the other way round, so they count against the area."""
    rings = [
        [[float(x) for x in point.split()] for point in ring.split(",")] for ring in re.findall(r"\(([^()]+)\)", wkt)
    ]
    return sum((a[0] - b[0]) * (a[1] + b[1]) for ring in rings for a, b in zip(ring, ring[1:])) / 2e6


def tolerance() -> None:
    rows = []
    scenario, _ = workload("hall-20k")
    with run(scenario, "micro", threads=2) as micro:
        for setting in (*(f"tolerance = {metres}" for metres in (0, 1, 2, 4, 8)), 'interior = "rigid"'):
            with run(scenario, MODES[1], "model." + setting.replace(" ", ""), threads=2) as macro:
                e = errors(micro, macro)
                speed_up = gain(micro.summary, macro.summary)
            rows.append(
                [
                    f"`{setting}`",
                    speed_up,
                    f"{e['t50']:+.1%}, {e['t90']:+.1%}",
                    f"{e['median']:.1%}",
                    f"{e['peak']:+.0%}",
                ]
            )
    publish(PAGE, "tolerance", table(["hall-20k", "Speed-up", "T50, T90", "A person, median", "Peak density"], rows))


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
        for section in (hardware, modes, gains, threads, phases, reading, kernel, tolerance, maps, bansal)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=[*sections, "scaling"])
    parser.add_argument("--largest", type=int, default=10**6, help="people in the last row of the scaling table")
    arguments = parser.parse_args()
    sections["scaling"] = lambda: scaling(arguments.largest)
    for name in arguments.only or sections:
        sections[name]()


if __name__ == "__main__":
    main()
