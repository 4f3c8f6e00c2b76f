#!/usr/bin/python3
"""Runs seeded layouts with unequal exits or paths against a hand calculation, and counts who turns back."""

import argparse
import itertools
import math
import random
import statistics
import sys
from dataclasses import dataclass

from harness import Point, Run, box, publish, run, table

FLOW = 1.1  # persons/s per m of width, in the design profile
SPEED = 1.34  # m/s
MOST_TIME = 1.5  # times the hand calculation
MOST_DITHERERS = 0.05


@dataclass
class Outlet:
    mouth: Point
    flow: float  # persons/s at its narrowest
    beyond: float  # m from its mouth to the exit


@dataclass
class Layout:
    kind: str
    ground: list[str]
    exits: list[str]
    outlets: list[Outlet]


def streets(rng: random.Random, east: float, north: float) -> Layout:
    """A short narrow street, and two longer and wider ones."""
    a, b, c = rng.uniform(1, 2), rng.uniform(5, 9), rng.uniform(2, 4)
    far, middle = rng.uniform(60, 140), rng.uniform(20, 60)
    y, v, x = rng.uniform(2, north - 4), rng.uniform(0, north - b), rng.uniform(2, east - 6)
    return Layout(
        "three streets",
        [box(east, y, east + 8, y + a), box(-far, v, 0, v + b), box(x, north, x + c, north + middle)],
        [
            f"area = {box(east + 7, y, east + 8, y + a)}",
            f"area = {box(-far, v, 1 - far, v + b)}",
            f"area = {box(x, north + middle - 1, x + c, north + middle)}",
        ],
        [
            Outlet((east, y + a / 2), FLOW * a, 7),
            Outlet((0, v + b / 2), FLOW * b, far),
            Outlet((x + c / 2, north), FLOW * c, middle),
        ],
    )


def paths(rng: random.Random, east: float, north: float) -> Layout:
    """One exit, by a straight narrow path or a wide one that goes round."""
    a, b, long, out = rng.uniform(1, 2.5), rng.uniform(5, 8), rng.uniform(20, 40), rng.uniform(15, 40)
    y, x, yard = rng.uniform(2, north - 4), rng.uniform(0, east / 2), east + long
    top = north + out
    return Layout(
        "two paths to one exit",
        [
            box(east, y, yard, y + a),
            box(x, north, x + b, top + b),
            box(x, top, yard + 15, top + b),
            box(yard, 0, yard + 15, top + b),
        ],
        [f"area = {box(yard + 14, 0, yard + 15, north)}"],
        [
            Outlet((east, y + a / 2), FLOW * a, long + 14),
            Outlet((x + b / 2, north), FLOW * b, out + yard - x - b + math.hypot(14, out)),
        ],
    )


def inner_gaps(rng: random.Random, east: float, north: float) -> Layout:
    """Three gaps in a thin wall, with the narrowest nearest the exit."""
    widths = [rng.uniform(0.9, 1.4), rng.uniform(1.5, 2.5), rng.uniform(3.5, 6)]
    gaps = list(zip([4, north / 2 - 2, north - 7], widths))
    return Layout(
        "gaps in a wall",
        [box(east + 0.3, 0, east + 25, north), *(box(east, y, east + 0.3, y + width) for y, width in gaps)],
        [f"area = {box(east + 24, 0, east + 25, 14)}"],
        [Outlet((east, y + width / 2), FLOW * width, math.hypot(24, max(0, y - 14))) for y, width in gaps],
    )


def hidden_neck(rng: random.Random, east: float, north: float) -> Layout:
    """The near street is the wider, but ends in a door."""
    door, b, near, far = rng.uniform(1, 2), rng.uniform(4, 6), rng.uniform(15, 30), rng.uniform(50, 100)
    y, v, end = rng.uniform(0, north - 8), rng.uniform(0, north - b), east + near
    return Layout(
        "a door down a street",
        [box(east, y, end, y + 8), box(end, y + 3, end + 3, y + 3 + door), box(-far, v, 0, v + b)],
        [f"area = {box(end + 2, y + 3, end + 3, y + 3 + door)}", f"area = {box(-far, v, 1 - far, v + b)}"],
        [Outlet((east, y + 4), FLOW * door, near + 2), Outlet((0, v + b / 2), FLOW * b, far)],
    )


def stair(rng: random.Random, east: float, north: float) -> Layout:
    """Two streets of one width. The near one has a slow stretch, which passes fewer."""
    width, share, far = rng.uniform(4, 6), rng.uniform(0.3, 0.5), rng.uniform(40, 90)
    y, v = rng.uniform(0, north - width), rng.uniform(0, north - width)
    slow = f"[[zone]]\narea = {box(east + 5, y, east + 10, y + width)}\nspeed = {share * SPEED}"
    return Layout(
        "a slow stair",
        [box(east, y, east + 15, y + width), box(-far, v, 0, v + width)],
        [f"area = {box(east + 14, y, east + 15, y + width)}", f"area = {box(-far, v, 1 - far, v + width)}\n{slow}"],
        [
            Outlet((east, y + width / 2), FLOW * width * share, 9 + 5 / share),
            Outlet((0, v + width / 2), FLOW * width, far),
        ],
    )


def by_hand(outlets: list[Outlet], starts: list[Point]) -> float:
    """When 99% are out, if each outlet runs full from the time that its nearest person can reach the exit."""
    opens = [(min(math.dist(o.mouth, p) for p in starts) + o.beyond) / SPEED for o in outlets]
    seconds = 0
    while sum(o.flow * max(0.0, seconds - first) for o, first in zip(outlets, opens)) < 0.99 * len(starts):
        seconds += 1
    return seconds


def turns_back(path: list[Point]) -> int:
    """How often a leg of 2 m runs more than 120 degrees from the one or two before it."""
    legs: list[Point] = []
    anchor, turns = path[0], 0
    for p in path:
        if (metres := math.dist(p, anchor)) >= 2:
            leg = ((p[0] - anchor[0]) / metres, (p[1] - anchor[1]) / metres)
            if any(leg[0] * x + leg[1] * y < -0.5 for x, y in legs[-2:]):
                turns, legs = turns + 1, []
            legs.append(leg)
            anchor = p
    return turns


def ditherers(result: Run) -> float:
    """The share of people who turn back more than twice."""
    rows = result.database.execute("SELECT civilian_id, x, y FROM trajectory ORDER BY civilian_id, frame")
    people = itertools.groupby(rows, lambda row: int(row[0]))
    return statistics.mean(turns_back([(x, y) for _, x, y in path]) > 2 for _, path in people)


def scenario_of(seed: int) -> tuple[Layout, str]:
    rng = random.Random(seed)
    east, north = rng.uniform(35, 60), rng.uniform(30, 45)
    layout = (streets, paths, inner_gaps, hidden_neck, stair)[seed % 5](rng, east, north)
    exits = "".join(f"[[exit]]\n{keys}\n" for keys in layout.exits)
    return (
        layout,
        f"""
        simulation = {{ max_time = 3000, record_interval = 2 }}
        geometry.walkable = [{", ".join([box(0, 0, east, north), *layout.ground])}]
        population = [{{ area = {box(0, 0, east, north)}, count = {rng.randint(2000, 3000)} }}]
        {exits}""",
    )


def measure(layout: Layout, scenario: str, mode: str, seed: int) -> tuple[float, float, float]:
    """Seconds by hand, seconds until 99% are out, and the share who dither."""
    with run(scenario, mode, f"simulation.seed={seed}") as result:
        starts = result.rows("SELECT x_init, y_init FROM civilian")
        times = [time for (time,) in result.rows("SELECT time FROM outcome WHERE status = 'evacuated' ORDER BY time")]
        rank = math.ceil(0.99 * len(starts)) - 1
        return by_hand(layout.outlets, starts), times[rank] if rank < len(times) else math.inf, ditherers(result)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--layouts", type=int, nargs="+", help="run these layouts, and leave the docs alone")
    parser.add_argument("--seeds", type=int, default=3, help="runs of each layout")
    parser.add_argument("--mode", default="micro")
    arguments = parser.parse_args()
    rows, holds = [], True
    for number in arguments.layouts or range(10):
        layout, scenario = scenario_of(number)
        runs = [measure(layout, scenario, arguments.mode, seed + 1) for seed in range(arguments.seeds)]
        hand, taken, share = (statistics.fmean(column) for column in zip(*runs))
        holds = holds and taken <= MOST_TIME * hand and share < MOST_DITHERERS
        rows.append([f"{number}: {layout.kind}", f"{hand:.0f}", f"{taken:.0f}", f"{taken / hand:.2f}", f"{share:.1%}"])
    text = table(["Layout", "By hand, s", "99% out, s", "Ratio", "Turn back more than twice"], rows)
    if arguments.layouts:
        print(text)
    else:
        publish("routes.md", "layouts", text)
    return 0 if holds else 1


if __name__ == "__main__":
    sys.exit(main())
