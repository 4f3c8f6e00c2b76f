#!/usr/bin/python3
"""Measures how far macro-micro strays from micro, and writes those tables of docs/performance.md."""

import argparse
import math
import re
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor

from harness import Point, Run, publish, run, table
from layouts import KINDS, seeded_layout
from workloads import is_available, workload

PAGE = "performance.md"
SCENARIOS = ("hall-20k", "streets-16k", "festival", "detour", "two exits", "munich")
# These seeds played no part in setting any threshold. Tune on others.
UNSEEN = range(9001, 9021)
SHORTEST_WALK = 60  # s; a relative error says little below this
TOUCHING = 0.2  # m between centres; no two bodies come this close
QUEUE_DENSITY = 3

Figures = dict[str, float]


def quantile(values: Iterable[float], share: float) -> float:
    ranked = sorted(values)
    return ranked[int(share * (len(ranked) - 1))] if ranked else math.nan


def share_inside_another(people: Sequence[Point]) -> float:
    cells: dict[Point, list[Point]] = defaultdict(list)
    for x, y in people:
        cells[x // TOUCHING, y // TOUCHING].append((x, y))
    steps = [(i, j) for i in (-1, 0, 1) for j in (-1, 0, 1)]
    touching = 0
    for (column, row), own in cells.items():
        near = [other for i, j in steps for other in cells.get((column + i, row + j), ())]
        touching += sum(sum(math.dist(person, other) < TOUCHING for other in near) > 1 for person in own)
    return touching / len(people)


def hull_depth(hulls: Iterable[str], people: Sequence[Point]) -> float:
    """The mean number of hulls over a square metre of a queue that has any."""
    in_four_m2 = Counter((x // 2, y // 2) for x, y in people)
    layers: Counter[Point] = Counter()
    for hull in hulls:
        ring = [(float(x), float(y)) for x, y in re.findall(r"([-\d.]+) ([-\d.]+)", hull)]
        xs, ys = ([k + 0.5 for k in range(math.floor(min(axis)), math.ceil(max(axis)))] for axis in zip(*ring))
        for x, y in ((x, y) for x in xs for y in ys if in_four_m2[x // 2, y // 2] >= 4 * QUEUE_DENSITY):
            if all((bx - ax) * (y - ay) >= (by - ay) * (x - ax) for (ax, ay), (bx, by) in zip(ring, ring[1:])):
                layers[x, y] += 1
    return statistics.mean(layers.values()) if layers else math.nan


def errors(micro: Run, other: Run) -> Figures:
    before, after = (
        dict(r.rows("SELECT civilian_id, time FROM outcome WHERE status = 'evacuated'")) for r in (micro, other)
    )
    own = [abs(after[who] / time - 1) for who, time in before.items() if time >= SHORTEST_WALK and who in after]
    figures = {
        f"t{n}": quantile(after.values(), n / 100) / quantile(before.values(), n / 100) - 1 for n in (50, 90, 100)
    }
    figures |= {"median": quantile(own, 0.5), "p90": quantile(own, 0.9)}
    for name, sql in (
        ("peak", "SELECT max(peak_density) FROM density_cell"),
        ("jams", "SELECT total(person_seconds) FROM jam"),
    ):
        figures[name] = other.value(sql) / micro.value(sql) - 1 if micro.value(sql) else math.nan
    frame = other.value("SELECT max(frame) FROM timeline WHERE t <= ?", quantile(after.values(), 0.3))
    if frame is not None:
        people = other.rows("SELECT x, y FROM trajectory WHERE frame = ?", frame)
        hulls = [hull for (hull,) in other.rows("SELECT hull FROM crowd_history WHERE frame = ?", frame)]
        figures |= {"inside": share_inside_another(people), "depth": hull_depth(hulls, people)}
    return figures | {"awake": other.summary["awake_share"]}


def compare(name: str, seed: int, with_chance: bool) -> Figures:
    """Chance is what a slightly shorter step does to micro itself."""
    scenario, settings = (seeded_layout(seed), []) if name == "layout" else workload(name)
    settings = [*settings, f"simulation.seed={seed}"]
    unrecorded = [*settings, "simulation.record_interval=0"]
    with run(scenario, "micro", *unrecorded) as micro, run(scenario, "macro-micro", *settings) as macro:
        figures = errors(micro, macro)
        if with_chance:
            with run(scenario, "micro", *unrecorded, "model.time_step=0.09") as again:
                figures |= {f"chance {key}": value for key, value in errors(micro, again).items()}
    return figures


def cells(runs: Sequence[Figures]) -> list[str]:
    def mean(key: str, form: str) -> str:
        values = [figures[key] for figures in runs if not math.isnan(figures.get(key, math.nan))]
        return format(statistics.mean(values), form) if values else "-"

    return [
        ", ".join(mean(key, "+.1%") for key in ("t50", "t90", "t100")),
        ", ".join(mean(key, ".1%") for key in ("median", "p90")),
        ", ".join(mean(f"chance {key}", ".1%") for key in ("median", "p90")),
        *(mean(key, "+.0%") for key in ("peak", "jams")),
        mean("inside", ".1%"),
        mean("depth", ".2f"),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("scenarios", "layouts"))
    parser.add_argument(
        "--seeds", type=int, nargs="+", help="other layouts than the unseen ones; leaves the docs alone"
    )
    arguments = parser.parse_args()
    header = [
        "T50, T90, last out",
        "A person: median, 90th percentile",
        "The same by chance",
        "Peak density",
        "Time in jams",
    ]
    header += ["Inside another", "Hulls deep"]
    with ProcessPoolExecutor() as pool:
        if arguments.only != "layouts" and not arguments.seeds:
            jobs = {
                name: [pool.submit(compare, name, seed, seed == 1) for seed in (1, 2, 3)]
                for name in filter(is_available, SCENARIOS)
            }
            rows = [[name, *cells([job.result() for job in seeds])] for name, seeds in jobs.items()]
            publish(PAGE, "agreement", table(["Scenario", *header], rows))
        if arguments.only != "scenarios":
            layouts = {seed: pool.submit(compare, "layout", seed, True) for seed in arguments.seeds or UNSEEN}
            text = table(
                ["Layout", *header],
                [[f"{seed}, {KINDS[seed % len(KINDS)]}", *cells([job.result()])] for seed, job in layouts.items()],
            )
            print(text) if arguments.seeds else publish(PAGE, "layouts", text)


if __name__ == "__main__":
    main()
