"""Random buildings with narrow doors, thin walls and opposing streams."""

import math
import random

from harness import Point, corners, polygon, run
from validation import Check

ROOM = 6.0  # m
COLUMNS, ROWS = 3, 2
Segment = tuple[Point, Point]


def wall_lines(rng: random.Random) -> list[Segment]:
    """The centre lines of the inner walls, each with one door."""
    walls: list[Segment] = []
    sides = [((i * ROOM, j * ROOM), (0, 1)) for i in range(1, COLUMNS) for j in range(ROWS)]
    sides += [((i * ROOM, j * ROOM), (1, 0)) for i in range(COLUMNS) for j in range(1, ROWS)]
    for (x, y), (dx, dy) in sides:
        width = rng.choice([0.6, 0.6, 0.8, 1.0, 1.6])
        start = rng.uniform(0.5, ROOM - width - 0.5)
        walls += [((x + dx * a, y + dy * a), (x + dx * b, y + dy * b)) for a, b in ((0, start), (start + width, ROOM))]
    return walls


def crosses(a: Point, b: Point, wall: Segment) -> bool:
    """Frames are half a second apart, so a straight line between two may cut the last 0.3 m of a wall's end."""
    across = 0 if wall[0][0] == wall[1][0] else 1
    along, at = 1 - across, wall[0][across]
    if (a[across] < at) == (b[across] < at):
        return False
    where = a[along] + (b[along] - a[along]) * (at - a[across]) / (b[across] - a[across])
    return wall[0][along] + 0.3 < where < wall[1][along] - 0.3


def try_layout(mode: str, seed: int) -> tuple[int, int]:
    """How many people remain, and how many moves cross a wall."""
    rng = random.Random(seed)
    walls = wall_lines(rng)
    angle = rng.uniform(0, math.pi)

    def turned(p: Point, by: float) -> Point:
        return p[0] * math.cos(by) - p[1] * math.sin(by), p[0] * math.sin(by) + p[1] * math.cos(by)

    def shape(west: float, south: float, east: float, north: float) -> str:
        return polygon(turned(p, angle) for p in corners(west, south, east, north))

    obstacles = []
    for (x0, y0), (x1, y1) in walls:
        half = rng.choice([0.02, 0.1, 0.3])
        obstacles.append(shape(x0 - half, y0, x1 + half, y1) if x0 == x1 else shape(x0, y0 - half, x1, y1 + half))
    east, north = COLUMNS * ROOM, ROWS * ROOM
    scenario = f"""
        simulation = {{ max_time = 1200, record_interval = 0.5, seed = {seed} }}
        geometry = {{ walkable = {shape(0, 0, east, north)}, obstacles = [{", ".join(obstacles)}] }}
        exit = [{{ name = "a", area = {shape(0, 0, 1, 2)} }}, {{ name = "b", area = {shape(east - 1, north - 2, east, north)} }}]
        population = [{{ count = {rng.randint(10, 120)}, exit = "a" }}, {{ count = {rng.randint(10, 120)}, exit = "b" }}]"""
    with run(scenario, mode) as result:
        rows = result.rows("SELECT civilian_id, x, y FROM trajectory ORDER BY civilian_id, frame")
        path = [(who, turned((x, y), -angle)) for who, x, y in rows]
        crossings = sum(
            any(crosses(a, b, wall) for wall in walls)
            for (one, a), (other, b) in zip(path, path[1:])
            if one == other and (a[0] // ROOM, a[1] // ROOM) != (b[0] // ROOM, b[1] // ROOM)
        )
        return result.summary["inside"], crossings


def random_layouts(mode: str, count: int) -> list[Check]:
    remaining, crossings = map(sum, zip(*(try_layout(mode, seed) for seed in range(count))))
    return [
        Check(f"{count} random layouts: people left inside", remaining, 0, 0),
        Check(f"{count} random layouts: moves through a wall", crossings, 0, 0),
    ]
