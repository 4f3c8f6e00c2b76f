#!/usr/bin/python3
"""Runs the validation cases in micro and macro-micro, and writes docs/validation.md's table and plots."""

import argparse
import sys
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from harness import MODES, Point, publish, table
from plots import plot
from validation import Case, Check, corridors, doors, laws, layouts
from validation import verification as v

QUICK: dict[str, Case] = {
    case.__name__: case
    for case in (
        *(corridors.design_speeds, corridors.laboratory_speeds, corridors.two_way_flow),
        *(doors.design_flows, doors.doors_that_are_exits, doors.laboratory_flows, doors.door_invariance),
        *(v.rimea_1_to_3, v.rimea_5, v.rimea_6, v.rimea_7, v.rimea_9, v.rimea_10, v.rimea_11, v.rimea_12, v.rimea_15),
        *(v.imo_4, v.imo_8),
    )
}
QUICK["some_layouts"] = partial(layouts.random_layouts, count=8)
ALL: dict[str, Case] = {**QUICK, "arching": laws.arching, "faster_is_slower": laws.faster_is_slower}
ALL["some_layouts"] = partial(layouts.random_layouts, count=200)
MICRO_ONLY = ("arching", "faster_is_slower")


def draw(results: dict[str, list[Check]]) -> None:
    plots: dict[str, dict[str, list[Point]]] = defaultdict(lambda: defaultdict(list))
    for mode, checks in results.items():
        for check in checks:
            if check.plotted:
                name, line, x = check.plotted
                plots[name][f"{line}, {mode}"].append((x, check.measured))
                if mode == MODES[0] and check.reference is not None:
                    plots[name][f"{line}, reference"].append((x, check.reference))
    plot("speed", "persons per m2", "m/s", plots["speed"])
    plot("flow", "width of the opening, m", "persons/s per m", plots["flow"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="leave out the slow cases, and leave the docs alone")
    parser.add_argument("--only", nargs="+", choices=ALL, help="run these cases, and leave the docs alone")
    arguments = parser.parse_args()
    cases = QUICK if arguments.quick else ALL
    jobs = [
        (name, mode) for name in arguments.only or cases for mode in MODES if mode == "micro" or name not in MICRO_ONLY
    ]
    results: dict[str, list[Check]] = defaultdict(list)
    with ProcessPoolExecutor() as pool:
        for (_, mode), future in [(job, pool.submit(cases[job[0]], job[1])) for job in jobs]:
            results[mode] += future.result()

    cells = {
        (c.name, mode): f"{c.measured:.3g}" + ("" if c.holds else " **miss**")
        for mode in results
        for c in results[mode]
    }
    rows = [[c.name, c.target, *(cells.get((c.name, mode), "") for mode in MODES)] for c in results["micro"]]
    text = table(["Case", "Target", *MODES], rows)
    if arguments.quick or arguments.only:
        print(text)
    else:
        publish("validation.md", "cases", text)
        draw(results)
    missed = sum(not check.holds for checks in results.values() for check in checks)
    print(f"{len(cells) - missed} passed, {missed} failed")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
