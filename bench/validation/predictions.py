"""Measured crowds that were kept out of the fitting. Never change a constant of the law to suit these.

Waiting rooms, head counts and the places of measurement are assumed. A figure is marked if it is over 25% out.
"""

from harness import Run, box
from validation import Check
from validation.crowds import LABORATORY, busy_time, density_and_speed, entrance_scenario, flow_out, means, within

MARGIN = 0.25


def compared(case: str, measured: list[float], references: dict[str, float]) -> list[Check]:
    return [within(f"{case}: {name}", m, r, MARGIN) for m, (name, r) in zip(measured, references.items(), strict=True)]


def scenario_of(ground: list[str], exit_area: str, people: list[tuple[str, int]]) -> str:
    return f"""
        simulation = {{ max_time = 900, record_interval = 0.5 }}
        geometry.walkable = [{", ".join(ground)}]
        exit = [{{ area = {exit_area} }}]
        population = [{", ".join(f"{{ area = {area}, count = {count} }}" for area, count in people)}]"""


def corner(mode: str) -> list[Check]:
    """Juelich's "eo-240-240-240"."""
    room = box(8.3, -4.2, 16.6, 1.8)
    scenario = scenario_of([room, box(-2.4, -2.4, 8.3, 0), box(-2.4, 0, 0, 8)], box(-2.4, 7, 0, 8), [(room, 150)])

    def measure(result: Run) -> tuple[float, ...]:
        steady = busy_time(result, 0.1, 0.6)
        before, after = (density_and_speed(result, area, *steady) for area in ((1, -2.4, 3, 0), (-2.4, 1, 0, 3)))
        return flow_out(result) / 2.4, *before, *after

    references = {"persons/s per m": 1.46, "persons/m2 before": 2.02, "m/s before": 0.754}
    references |= {"persons/m2 after": 1.55, "m/s after": 0.909}
    return compared("laboratory, a 2.4 m corner", means(scenario, mode, measure, LABORATORY), references)


def corridor_with_outlet(mode: str) -> list[Check]:
    """Juelich's "uo-300-300-120"."""
    room = box(-3, 8, 6, 19)
    ground = [room, box(0, -4, 3, 8), box(0.9, -4.3, 2.1, -4), box(-2, -8, 5, -4.3)]

    def measure(result: Run) -> tuple[float, ...]:
        return flow_out(result), *density_and_speed(result, (0, -2, 3, 0), *busy_time(result, 0.2, 0.8))

    measured = means(scenario_of(ground, box(-2, -8, 5, -7), [(room, 300)]), mode, measure, LABORATORY)
    references = {"persons/s": 2.78, "persons/m2": 2.79, "m/s": 0.333}
    return compared("laboratory, a 3 m corridor with a 1.2 m outlet", measured, references)


def t_junction(mode: str) -> list[Check]:
    """Juelich's "ko-240-120-240"."""
    rooms = [box(9.5 * side, -4.2, 17.8 * side, 1.8) for side in (1, -1)]
    ground = [*rooms, box(-9.5, -1.8, 9.5, -0.6), box(-9.2, -2.4, 9.2, 0), box(-1.2, 0, 1.2, 8)]

    def measure(result: Run) -> tuple[float, ...]:
        steady = busy_time(result, 0.2, 0.8)
        after, arm = (density_and_speed(result, area, *steady) for area in ((-1.2, 1, 1.2, 3), (2.2, -2.4, 4.2, 0)))
        return flow_out(result) / 2.4, *after, *arm

    measured = means(scenario_of(ground, box(-1.2, 7, 1.2, 8), [(r, 150) for r in rooms]), mode, measure, LABORATORY)
    references = {"persons/s per m": 1.58, "persons/m2 after": 2.06, "m/s after": 0.765}
    references |= {"persons/m2 in an arm": 2.17, "m/s in an arm": 0.41}
    return compared("laboratory, a 2.4 m T-junction", measured, references)


def orderly_entrance(mode: str) -> list[Check]:
    """The 0.5 m entrance at the end of a narrower corridor, with little reason to hurry."""
    scenario = entrance_scenario(3.4, f"area = {box(-1.7, 0, 1.7, 7.9)}, count = 67")
    measured = means(scenario, mode, lambda result: (flow_out(result),))
    return compared("laboratory, a 0.5 m entrance from a 3.4 m corridor", measured, {"persons/s": 1.05})


def merging_on_a_landing(mode: str) -> list[Check]:
    """A floor's 1 m door opens beside the flight from above. The share is Boyce et al.'s (2012), and the flow SFPE's."""
    above, floor = box(-9, 8, 1.5, 18), box(-4, -12, 6, -1.7)
    ground = [above, floor, box(0, 0, 1.5, 8), box(0, -1.5, 3.2, 0), box(1.7, 0, 3.2, 7), box(0.25, -1.7, 1.25, -1.5)]
    scenario = scenario_of(ground, box(1.7, 6, 3.2, 7), [(above, 200), (floor, 200)])
    scenario += f"\nzone = [{{ area = {box(0, 0, 3.2, 8)}, speed = 0.69 }}]"

    def measure(result: Run) -> tuple[float, ...]:
        share = result.value(
            """SELECT avg(y_init < 0) FROM (
                 SELECT y_init FROM outcome JOIN civilian ON id = civilian_id ORDER BY time LIMIT 140 OFFSET 20)"""
        )
        return share, flow_out(result)

    references = {"the floor's share": 0.5, "persons/s": 1.21}
    return compared("design, merging on a landing", means(scenario, mode, measure), references)
