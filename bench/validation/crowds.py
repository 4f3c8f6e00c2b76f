"""Single file, light and two-way flow, and people who push. The default law was fitted to these."""

import math
import statistics
import tempfile
from collections.abc import Callable
from pathlib import Path

from harness import DATA, Point, Run, box, polygon, run
from validation import Check, near
from validation.doors import door_scenario, mean_flow

# RiMEA 16: persons per m, and the 10th and 90th percentiles of measured speeds.
SINGLE_FILE = {
    0.7: (0.6, 1.31),
    0.9: (0.45, 1.1),
    1.1: (0.32, 0.84),
    1.3: (0.19, 0.61),
    1.5: (0.11, 0.49),
    1.7: (0.07, 0.38),
    1.9: (0.05, 0.31),
    2.1: (0.03, 0.27),
}
ENTRANCE_STARTS = DATA / "experiments" / "rebuilt" / "entrance-040-low.csv"
LABORATORY = "model.profile=laboratory"

Rectangle = tuple[float, float, float, float]


def means(scenario: str, mode: str, measure: Callable[[Run], tuple[float, ...]], *settings: str) -> list[float]:
    """Of each figure, over three seeds."""
    figures = []
    for seed in (1, 2, 3):
        with run(scenario, mode, f"simulation.seed={seed}", *settings) as result:
            figures.append(measure(result))
    return [statistics.mean(column) for column in zip(*figures)]


def within(name: str, measured: float, reference: float, share: float) -> Check:
    return near(name, measured, reference, share * reference)


def busy_time(result: Run, first: float = 0.1, last: float = 0.9) -> tuple[float, float]:
    """When these shares of the people had left."""
    times = [t for (t,) in result.rows("SELECT time FROM outcome WHERE status = 'evacuated' ORDER BY time")]
    return times[int(first * len(times))], times[int(last * len(times))]


def flow_out(result: Run) -> float:
    start, end = busy_time(result)
    return float(0.8 * result.summary["evacuated"] / (end - start))


def density_and_speed(result: Run, area: Rectangle, start: float, end: float) -> tuple[float, float]:
    """By head count, and the mean over everyone counted."""
    west, south, east, north = area
    frames = result.value("SELECT count(*) FROM timeline WHERE t BETWEEN ? AND ?", start, end)
    moves = result.rows(
        """SELECT dx, dy, dt FROM (
             SELECT t, x, y, lead(x) OVER path - x AS dx, lead(y) OVER path - y AS dy, lead(t) OVER path - t AS dt
             FROM trajectory WINDOW path AS (PARTITION BY civilian_id ORDER BY frame))
           WHERE x BETWEEN ? AND ? AND y BETWEEN ? AND ? AND t BETWEEN ? AND ? AND dt > 0""",
        *(west, east, south, north, start, end),
    )
    speed = statistics.mean(math.hypot(dx, dy) / dt for dx, dy, dt in moves) if moves else 0
    return len(moves) / frames / ((east - west) * (north - south)), speed


def single_file_speed(mode: str, profile: str, per_metre: float, width: float = 0.6) -> float:
    """The middle of an evenly spaced file, before the wave from its front arrives."""
    length = 100
    with tempfile.TemporaryDirectory(prefix="throng-") as folder:
        starts = Path(folder) / "starts.csv"
        starts.write_text(
            "x,y\n" + "".join(f"{0.3 + i / per_metre},{width / 2}\n" for i in range(int(length * per_metre)))
        )
        scenario = f"""
            simulation.max_time = 30
            model.profile = "{profile}"
            geometry.walkable = {box(0, 0, length + 50, width)}
            exit = [{{ area = {box(length + 49, 0, length + 50, width)} }}]
            population = [{{ positions_file = "{starts}" }}]"""
        with run(scenario, mode) as result:
            sql = """SELECT avg(b.x - a.x) / 20 FROM trajectory AS a JOIN trajectory AS b USING (civilian_id)
                     WHERE a.frame = 10 AND b.frame = 30 AND a.x BETWEEN 20 AND 60"""
            return float(result.value(sql))


def single_file(mode: str) -> list[Check]:
    return [
        Check(f"{profile}, RiMEA 16: m/s in single file at {d} per m", single_file_speed(mode, profile, d), *band)
        for profile in ("design", "laboratory")
        for d, band in SINGLE_FILE.items()
    ]


def light_flow(mode: str) -> list[Check]:
    """Juelich's one-way run in a 5 m corridor, at its measured inflow."""
    scenario = f"""
        simulation.record_interval = 0.5
        geometry.walkable = {box(0, 0, 19, 5)}
        exit = [{{ area = {box(18, 0, 19, 5)} }}]
        source = [{{ area = {box(2, 0.5, 3, 4.5)}, rate = 2.1, count = 148 }}]"""
    (speed,) = means(scenario, mode, lambda r: density_and_speed(r, (5, 0, 13, 5), *busy_time(r))[1:], LABORATORY)
    return [within("laboratory: m/s in light flow, at 0.3 per m2", speed, 1.43, 0.1)]


def mirrored(east_half: list[Point]) -> list[Point]:
    return [*east_half, *((-x, y) for x, y in reversed(east_half))]


def dense_two_way_flow(mode: str) -> list[Check]:
    """Juelich's 3.6 x 8 m corridor. At each end is a forecourt with side exits, fed through 2.5 m from a waiting room."""
    ends = [(4, -5.8, 8, 5.8), (8, -1.25, 8.3, 1.25), (8.3, -3, 17, 3)]
    ground = [box(-4, -1.8, 4, 1.8), *(box(side * w, s, side * e, n) for w, s, e, n in ends for side in (1, -1))]
    east, west = (f"[{box(4 * side, -5.8, 8 * side, -4.8)}, {box(4 * side, 4.8, 8 * side, 5.8)}]" for side in (1, -1))
    scenario = f"""
        simulation = {{ max_time = 400, record_interval = 0.5 }}
        geometry.walkable = [{", ".join(ground)}]
        exit = [{{ name = "e", area = {east} }}, {{ name = "w", area = {west} }}]
        population = [{{ area = {box(-17, -3, -8.3, 3)}, count = 150, exit = "e" }},
                      {{ area = {box(8.3, -3, 17, 3)}, count = 150, exit = "w" }}]"""

    def measure(result: Run) -> tuple[float, ...]:
        return *density_and_speed(result, (-2, -1.8, 2, 1.8), *busy_time(result, 0.25, 0.5)), flow_out(result) / 3.6

    density, speed, flow = means(scenario, mode, measure, LABORATORY)
    return [
        within("laboratory: m/s in dense two-way flow", speed, 0.533, 0.25),
        within("laboratory: persons/m2 in that flow", density, 2.56, 0.25),
        within("laboratory: persons/s per m in that flow", flow, 1.31, 0.25),
    ]


def entrance_scenario(corridor: float, people: str) -> str:
    """Juelich's 0.5 m entrance: a passage 1.1 m long with a bevelled mouth, in the end wall of a corridor."""
    outline = [(3.5, -3), (3.5, -0.3), (0.7, -0.3), (0.7, -1.1), (0.25, -1.1), (0.25, -0.15), (0.4, 0)]
    return f"""
        simulation = {{ max_time = 400, record_interval = 0.5 }}
        model.profile = "laboratory"
        geometry.walkable = {polygon(mirrored([*outline, (corridor / 2, 0), (corridor / 2, 8)]))}
        exit = [{{ area = {box(-3.5, -3, 3.5, -2.5)} }}]
        population = [{{ {people} }}]"""


def pushing_at_an_entrance(mode: str) -> list[Check]:
    """From the measured start positions, so it is left out without THRONG_DATA."""
    if not ENTRANCE_STARTS.is_file():
        return []

    def measure(result: Run) -> tuple[float, ...]:
        before, left, right = (
            density_and_speed(result, area, 10, 50)[0]
            for area in ((-0.4, 0.5, 0.4, 1.3), (-2.8, 0, -1.5, 1), (1.5, 0, 2.8, 1))
        )
        return flow_out(result), before, (left + right) * 1.3

    flow, density, beside = means(
        entrance_scenario(5.6, f'positions_file = "{ENTRANCE_STARTS}", pushing = 1'), mode, measure
    )
    return [
        within("laboratory, pushing: persons/s through a 0.5 m entrance", flow, 1.16, 0.15),
        Check("laboratory, pushing: persons/m2 just before it", density, 6, 9, 7.4),
        Check("laboratory, pushing: people beside the front wall, over 1.5 m from it", beside, 0, 1.5, 0.3),
    ]


def running_at_a_door(mode: str) -> list[Check]:
    return [
        Check(
            f"design: persons/s through 1 m at a free speed of {speed} m/s",
            mean_flow(door_scenario(1, 0.3, 120), mode, f"population.speed={speed}", seeds=3),
            1,
            1.5,
        )
        for speed in (2, 4, 8)
    ]


def wedge(mode: str) -> list[Check]:
    """200 people come straight at a 1 m door. In a half disc, the mean offset to the side equals the mean distance back."""
    scenario = f"""
        simulation.max_time = 40
        geometry.walkable = [{box(-20, -10, 0, 10)}, {box(0, -0.5, 0.3, 0.5)}, {box(0.3, -3, 4, 3)}]
        exit = [{{ area = {box(3, -3, 4, 3)} }}]
        population = [{{ area = {box(-20, -4, -4, 4)}, count = 200 }}]"""
    sql = "SELECT avg(abs(y)) / avg(-x) FROM trajectory WHERE frame = 40 AND x < 0"
    checks = []
    for routing in ("shortest", "quickest"):
        (shape,) = means(scenario, mode, lambda result: (result.value(sql),), f"model.routing={routing}")
        checks.append(
            Check(f"design, {routing} routes: a queue's width for its depth (1 is a half disc)", shape, 0, 0.9)
        )
    return checks


def crushes(mode: str) -> list[Check]:
    """Real crushes reach 7 per m2 and more. The peak is that of any whole 2 m cell."""
    funnel = f"""
        geometry.walkable = {polygon(mirrored([(0.5, -3), (0.5, 0), (10, 10), (10, 40)]))}
        exit = [{{ area = {box(-0.5, -3, 0.5, -2)} }}]
        population = [{{ area = {box(-10, 10, 10, 40)}, count = 2000, pushing = PUSHING }}]"""
    alley = f"""
        geometry.walkable = [{box(-42, -8, -20, 8)}, {box(-20, -1.6, 20, 1.6)}, {box(20, -8, 42, 8)}]
        exit = [{{ name = "e", area = {box(41, -8, 42, 8)} }}, {{ name = "w", area = {box(-42, -8, -41, 8)} }}]
        population = [{{ area = {box(-40, -8, -20, 8)}, count = 900, exit = "e", pushing = PUSHING }},
                      {{ area = {box(20, -8, 40, 8)}, count = 900, exit = "w", pushing = PUSHING }}]"""
    sql = "SELECT max(peak_density) FROM density_cell WHERE ground_area > 3.9"
    checks = []
    for name, scenario in (("a funnel to a 1 m door", funnel), ("an alley where two crowds meet", alley)):
        for pushing, manner, low, high in ((0, "orderly", 4, 6.75), (1, "pushing", 7, math.inf)):
            settings = ("simulation.max_time=120", "simulation.record_interval=0")
            (peak,) = means(scenario.replace("PUSHING", str(pushing)), mode, lambda r: (r.value(sql),), *settings)
            checks.append(Check(f"design, {manner}: peak persons/m2 in {name}", peak, low, high))
    return checks
