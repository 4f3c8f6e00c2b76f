"""Flow through openings."""

import itertools
import math
import statistics

from harness import Point, Run, box, corners, polygon, run
from validation import Check, near

# Up to 1.2 m: Seyfried et al. 2009. Wider: Juelich's "AO" series.
MEASURED_FLOWS = {
    0.8: 1.29,
    0.9: 1.67,
    1.0: 1.9,
    1.1: 2.12,
    1.2: 2.36,
    2.4: 5.8,
    3.0: 6.7,
    3.6: 8.44,
    4.4: 9.53,
    5.0: 11.58,
}


def steady_flow(result: Run) -> float:
    """Persons per second over the measuring line, leaving out the first and last 15%."""
    times, flows = zip(*result.rows("SELECT t, forward - backward FROM line_flow ORDER BY t"))
    counts = list(zip(times, itertools.accumulate(flows)))
    (t0, n0), (t1, n1) = (
        next(c for c in counts if c[1] >= share * result.summary["civilians"]) for share in (0.15, 0.85)
    )
    return float((n1 - n0) / (t1 - t0))


def door_scenario(width: float, depth: float, people: int, degrees: float = 0, shift: float = 0) -> str:
    """A waiting room at 2.5 per m2, a door in a wall, and open ground beyond."""
    half = max(width, math.sqrt(people / 2.5) * 0.6)
    back = people / 2.5 / (2 * half)
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))

    def turned(points: list[Point]) -> list[Point]:
        return [(x * cos - y * sin, x * sin + y * cos) for x, y in points]

    walls = [corners(0, shift + width / 2, depth, half + 1), corners(0, -half - 1, depth, shift - width / 2)]
    (x0, y0), (x1, y1) = turned([(depth / 2, -half), (depth / 2, half)])
    return f"""
        simulation = {{ max_time = 1500, record_interval = 0, measure_interval = 0.5 }}
        geometry.walkable = {polygon(turned(corners(-back - 0.5, -half, depth + 8, half)))}
        geometry.obstacles = [{", ".join(polygon(turned(wall)) for wall in walls)}]
        exit = [{{ area = {polygon(turned(corners(depth + 7, -half, depth + 8, half)))} }}]
        population = [{{ area = {polygon(turned(corners(-back - 0.5, -half, -0.5, half)))}, count = {people} }}]
        measure_line = [{{ line = "LINESTRING ({x0} {y0}, {x1} {y1})" }}]"""


def mean_flow(scenario: str, mode: str, *settings: str, seeds: int = 1) -> float:
    flows = []
    for seed in range(1, seeds + 1):
        with run(scenario, mode, f"simulation.seed={seed}", *settings) as result:
            flows.append(steady_flow(result))
    return statistics.mean(flows)


def design_flows(mode: str) -> list[Check]:
    checks = []
    for width in (1, 1.5, 2, 3, 5, 10, 20):
        flow = mean_flow(door_scenario(width, 0.3, int(200 * width)), mode) / width
        checks.append(
            Check(f"design: persons/s per m of a {width} m opening", flow, 1, 1.33, plotted=("flow", "design", width))
        )
    return checks


def exit_flow(scenario: str, mode: str, seed: int, left_out: int) -> float:
    """Without this many of the first and of the last."""
    with run(scenario, mode, f"simulation.seed={seed}") as result:
        times: list[float] = [t for (t,) in result.rows("SELECT time FROM outcome ORDER BY time")][left_out:-left_out]
    return (len(times) - 1) / (times[-1] - times[0])


def doors_that_are_exits(mode: str) -> list[Check]:
    checks = []
    for width in (1, 2, 4):
        door = box(15, 7 - width / 2, 15.5, 7 + width / 2)
        scenario = f"""
            simulation.record_interval = 0
            geometry.walkable = [{box(0, 0, 15, 14)}, {door}]
            exit = [{{ area = {door} }}]
            population = [{{ count = {150 * width} }}]"""
        flow = statistics.mean(exit_flow(scenario, mode, seed, 20 * width) for seed in range(1, 7)) / width
        checks.append(Check(f"design: persons/s per m of a {width} m door that is itself the exit", flow, 1, 1.33))
    return checks


def laboratory_flows(mode: str) -> list[Check]:
    checks = []
    for width, reference in MEASURED_FLOWS.items():
        flow = mean_flow(
            door_scenario(width, 1.06, 348 if width > 2 else 120), mode, "model.profile=laboratory", seeds=2
        )
        name = f"laboratory: persons/s per m of a {width} m opening"
        checks.append(
            near(name, flow / width, reference / width, 0.15 * reference / width, ("flow", "laboratory", width))
        )
    return checks


def door_invariance(mode: str) -> list[Check]:
    checks = []
    for profile in ("design", "laboratory"):
        plain, turned, shifted = (
            mean_flow(door_scenario(1, 0.3, 200, degrees, shift), mode, f"model.profile={profile}", seeds=3)
            for degrees, shift in ((0, 0), (30, 0), (0, 0.37))
        )
        checks.append(
            Check(f"{profile}: % change in flow of a 1 m door turned by 30 degrees", 100 * (turned / plain - 1), -7, 7)
        )
        checks.append(
            Check(f"{profile}: % change in flow of a 1 m door shifted by 0.37 m", 100 * (shifted / plain - 1), -7, 7)
        )
    narrow = mean_flow(door_scenario(0.5, 0.05, 60), mode, "model.cell_size=5")
    return [*checks, Check("design: persons/s through 0.5 m of a 5 cm wall, with 5 m cells", narrow, 0.3, 0.67)]
