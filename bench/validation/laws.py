"""What the published force laws are known for."""

import math
import statistics

from harness import box, run, summary
from validation import Check

# Helbing, Farkas and Vicsek's room and bodies.
ROOM = f"""
    simulation.max_time = 400
    geometry.walkable = [{box(0, 0, 15, 15)}, {box(15, 7, 15.2, 8)}, {box(15.2, 0, 19, 15)}]
    exit = [{{ area = {box(17, 0, 19, 15)} }}]
    population = [{{ area = {box(0, 0, 15, 15)}, count = 200, radius = {{ min = 0.25, max = 0.35 }}, mass = 80 }}]"""


def arching(mode: str) -> list[Check]:
    """An arch is a half disc round the door: as deep in front of it as it is wide along the walls."""
    checks = []
    for law in ("helbing", "bansal"):
        with run(ROOM, mode, f"model.force={law}", "population.speed=1.5", "simulation.max_time=25") as result:
            offsets = result.rows("SELECT 15 - x, y - 7.5 FROM trajectory WHERE frame = 25 AND x < 15")
        ahead = max(math.hypot(x, y) for x, y in offsets if x > abs(y))
        beside = max(math.hypot(x, y) for x, y in offsets if x < abs(y))
        checks.append(Check(f"{law}: depth over half-width of the arch at a 1 m door", ahead / beside, 0.7, 1.4, 1))
        checks.append(Check(f"{law}: persons/m2 in that arch", len(offsets) / (math.pi / 2 * ahead * beside), 1.5))
    return checks


def faster_is_slower(mode: str) -> list[Check]:
    def flow(speed: float) -> float:
        settings = [
            "model.force=helbing",
            f"population.speed={speed}",
            "simulation.record_interval=0",
            "simulation.max_time=80",
        ]
        return statistics.mean(
            float(summary(ROOM, mode, *settings, f"simulation.seed={seed}")["evacuated"]) for seed in (1, 2, 3)
        )

    return [Check("helbing: flow when wanting 5 m/s, over flow when wanting 1.5 m/s", flow(5) / flow(1.5), 0, 0.95)]
