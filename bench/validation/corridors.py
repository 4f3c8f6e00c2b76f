"""Speed against density, one way and both ways."""

import math
import statistics
from collections import defaultdict

from harness import box, run
from validation import Check, near

# Computed from Juelich's "uo" trajectories, in a 1.8 m corridor.
JUELICH = {0.5: 1.34, 0.67: 1.34, 1.14: 1.2, 1.56: 0.99, 2.06: 0.65, 2.46: 0.43, 3.06: 0.34}


def weidmann(density: float) -> float:
    return max(0, 1.34 * (1 - math.exp(-1.913 * (1 / density - 1 / 5.4))))


def corridor_speed(mode: str, profile: str, width: float, density: float) -> float:
    """The middle of a full corridor, after it has settled and before the waves from its ends arrive."""
    length = max(110, 1000 / width / density)
    scenario = f"""
        simulation.max_time = 25
        model.profile = "{profile}"
        geometry.walkable = {box(0, 0, length + 40, width)}
        exit = [{{ area = {box(length + 38, 0, length + 40, width)} }}]
        population = [{{ area = {box(0, 0, length, width)}, density = {density} {", radius = 0.19" * (density > 5)} }}]"""
    with run(scenario, mode) as result:
        sql = """SELECT avg(b.x - a.x) / 15 FROM trajectory AS a JOIN trajectory AS b USING (civilian_id)
                 WHERE a.frame = 10 AND b.frame = 25 AND a.x BETWEEN 40 AND ?"""
        return float(result.value(sql, length - 30))


def design_speeds(mode: str) -> list[Check]:
    return [
        near(
            f"design, and RiMEA 4: m/s at {d} per m2",
            corridor_speed(mode, "design", 10, d),
            weidmann(d),
            0.1,
            ("speed", "design", d),
        )
        for d in (0.5, 1, 2, 3, 4, 5, 6)
    ]


def laboratory_speeds(mode: str) -> list[Check]:
    return [
        near(
            f"laboratory: m/s at {d} per m2",
            corridor_speed(mode, "laboratory", 1.8, d),
            speed,
            0.2,
            ("speed", "laboratory", d),
        )
        for d, speed in JUELICH.items()
    ]


def two_way_flow(mode: str) -> list[Check]:
    """Both streams start mixed along a 4 m corridor, and must sort themselves into lanes."""
    length = 240
    scenario = f"""
        simulation.max_time = 60
        model.profile = "laboratory"
        geometry.walkable = {box(-2, 0, length + 2, 4)}
        exit = [{{ name = "e", area = {box(length, 0, length + 2, 4)} }}, {{ name = "w", area = {box(-2, 0, 0, 4)} }}]
        population = [{{ density = 0.495, exit = "e" }}, {{ density = 0.495, exit = "w" }}]"""
    with run(scenario, mode) as result:
        rows = result.rows(
            """SELECT population_id, a.x, a.y, abs(b.x - a.x) / 10
               FROM trajectory AS a JOIN trajectory AS b USING (civilian_id) JOIN civilian ON id = civilian_id
               WHERE a.frame = 45 AND b.frame = 55 AND a.x BETWEEN 80 AND 160"""
        )
    patches = defaultdict(list)
    for stream, x, y, _ in rows:
        patches[x // 10, y // 0.5].append(stream)
    pairs = [a == b for streams in patches.values() for i, a in enumerate(streams) for b in streams[:i]]
    return [
        near("laboratory: m/s in two-way flow at 0.99 per m2", statistics.mean(row[3] for row in rows), 1.02, 0.2),
        Check("laboratory: lane order in that flow (0.5 is mixed)", statistics.mean(pairs), 0.8),
    ]
