#!/usr/bin/python3
"""Writes the blocks of scenarios/city-1m.toml, as WKT: a skewed grid with avenues, lanes, squares and a river."""

import itertools
import random
from pathlib import Path

BLOCKS = 24  # each way
PITCH = 100  # m
RIVER_ROW = 9


def half_width(line: int) -> float:
    return 14 if line % 6 == 0 else 8 if line % 2 == 0 else 5


def main() -> None:
    rng = random.Random(1)
    lines = range(BLOCKS + 1)
    crossings = {
        (i, j): (i * PITCH + rng.uniform(-12, 12), j * PITCH + rng.uniform(-12, 12)) for i in lines for j in lines
    }

    def block(west: int, east: int, row: int) -> str:
        ring = [(i, row, 1 if i == west else -1 if i == east else 0, 1) for i in range(west, east + 1)]
        ring += [(i, row + 1, inwards, -1) for i, _, inwards, _ in reversed(ring)]
        points = [
            (crossings[i, j][0] + dx * half_width(i), crossings[i, j][1] + dy * half_width(j)) for i, j, dx, dy in ring
        ]
        return "((" + ", ".join(f"{x:.0f} {y:.0f}" for x, y in [*points, points[0]]) + "))"

    cells = itertools.product(range(BLOCKS), range(BLOCKS))
    buildings = [block(i, i + 1, j) for i, j in cells if j != RIVER_ROW and rng.random() > 0.05]
    river = [block(i, i + 6, RIVER_ROW) for i in range(0, BLOCKS, 6)]
    folder = Path(__file__).resolve().parent.parent / "scenarios"
    for name, polygons in (("city-blocks", buildings), ("city-river", river)):
        (folder / f"{name}.wkt").write_text("MULTIPOLYGON (\n" + ",\n".join(polygons) + ")\n")


if __name__ == "__main__":
    main()
