"""Cases after RiMEA and IMO, numbered as they number them."""

import statistics

from harness import Summary, box, run, summary
from validation import Check, near


def over_seeds(scenario: str, mode: str) -> list[Summary]:
    """For figures that vary between seeds by as much as their margin."""
    return [summary(scenario, mode, f"simulation.seed={seed}") for seed in range(1, 7)]


def rimea_1(mode: str) -> list[Check]:
    corridor = f"""
        geometry.walkable = {box(-1, 0, 41, 2)}
        exit = [{{ area = {box(40, 0, 41, 2)} }}]
        population = [{{ area = {box(-0.4, 0.6, 0.4, 1.4)}, count = 1, speed = 1.33 }}]"""
    return [Check("RiMEA 1: s to walk 40 m at 1.33 m/s", summary(corridor, mode)["last_out"], 26, 34)]


def room_with_door(people: str) -> str:
    return f"""
        geometry.walkable = [{box(0, 0, 8, 5)}, {box(8, 2, 9, 3)}]
        exit = [{{ area = {box(8.3, 2, 9, 3)} }}]
        population = [{{ area = {box(0, 0, 8, 5)}, {people} }}]"""


def rimea_5(mode: str) -> list[Check]:
    with run(
        room_with_door("count = 10, delay = { min = 10, max = 100 }"), mode, "simulation.record_interval=0.1"
    ) as result:
        lags = result.rows(
            """SELECT min(t) - start_time FROM trajectory JOIN civilian ON id = civilian_id
               WHERE abs(x - x_init) + abs(y - y_init) > 0.03 GROUP BY id"""
        )
    return [
        Check(f"RiMEA 5: s from due to moving, {f.__name__}", f(lag for (lag,) in lags), 0, 0.6) for f in (min, max)
    ]


def rimea_6(mode: str) -> list[Check]:
    scenario = f"""
        simulation = {{ record_interval = 0.1, max_time = 120 }}
        geometry.walkable = [{box(0, 0, 12, 2)}, {box(10, 0, 12, 12)}]
        exit = [{{ area = {box(10, 11, 12, 12)} }}]
        population = [{{ area = {box(0, 0, 6, 2)}, count = 20 }}]"""
    with run(scenario, mode) as result:
        in_wall = result.value("SELECT count(*) FROM trajectory WHERE (x < 10 AND y > 2) OR y < 0 OR x > 12")
        return [Check("RiMEA 6: positions in a wall, and people left", in_wall + result.summary["inside"], 0, 0)]


def rimea_7(mode: str) -> list[Check]:
    scenario = f"""
        geometry.walkable = {box(0, 0, 60, 200)}
        exit = [{{ area = {box(59, 0, 60, 200)} }}]
        population = [{{ area = {box(0, 0, 4, 200)}, count = 50 }}]"""
    sql = "SELECT (max(x) - min(x)) / (max(t) - min(t)) FROM trajectory WHERE t > 3 GROUP BY civilian_id"
    with run(scenario, mode) as result:
        speeds = [speed for (speed,) in result.rows(sql)]
    # Two standard errors of a sample of 50.
    return [
        near("RiMEA 7: mean m/s walked", statistics.mean(speeds), 1.34, 0.074),
        near("RiMEA 7: their standard deviation", statistics.stdev(speeds), 0.26, 0.053),
    ]


def hall(doors: list[tuple[float, float]], people: str) -> str:
    """30 x 20 m, with 1 m doors in the long walls, each given by its west end and its wall's y."""
    passages = [box(x, y - 1 if y == 0 else y, x + 1, y if y == 0 else y + 1) for x, y in doors]
    exits = [box(x, y - 1 if y == 0 else y + 0.3, x + 1, y - 0.3 if y == 0 else y + 1) for x, y in doors]
    return f"""
        simulation.record_interval = 0
        geometry.walkable = [{", ".join([box(0, 0, 30, 20), *passages])}]
        exit = [{", ".join(f"{{ area = {area} }}" for area in exits)}]
        population = [{{ area = {people}, count = 1000 }}]"""


def rimea_9(mode: str) -> list[Check]:
    doors: list[tuple[float, float]] = [(7, 0), (22, 0), (7, 20), (22, 20)]
    four, two = (summary(hall(doors[:count], box(0, 0, 30, 20)), mode)["last_out"] for count in (4, 2))
    return [
        near("RiMEA 9: s with four exits", four, 221, 33),
        Check("RiMEA 9: times as long with two", two / four, 1.8, 2.2, 1.87),
    ]


def rimea_10(mode: str) -> list[Check]:
    cabins = [(3 * (i % 6), 0 if i < 6 else 6.4) for i in range(12)]
    ground = [box(-2, 5.1, 20, 6.3), *(box(x, y, x + 2.9, y + 5) for x, y in cabins)]
    ground += [box(x + 1, 4.9, x + 1.9, 6.5) for x, _ in cabins[:6]]
    sent_to = ["main" if x < 12 else "side" for x, _ in cabins]
    people = [
        f'{{ area = {box(x, y, x + 2.9, y + 5)}, count = {1 if i == 2 else 2}, exit = "{sent_to[i]}", name = "{sent_to[i]}" }}'
        for i, (x, y) in enumerate(cabins)
    ]
    scenario = f"""
        simulation.max_time = 300
        geometry.walkable = [{", ".join(ground)}]
        exit = [{{ name = "main", area = {box(-2, 5.1, -1, 6.3)} }}, {{ name = "side", area = {box(19, 5.1, 20, 6.3)} }}]
        population = [{", ".join(people)}]"""
    with run(scenario, mode) as result:
        obeyed = result.value(
            """SELECT count(*) FROM outcome JOIN civilian ON civilian.id = civilian_id
               JOIN population ON population.id = population_id WHERE exit = population.name"""
        )
    return [Check("RiMEA 10: people at their assigned exit", obeyed, 23, 23)]


def rimea_11(mode: str) -> list[Check]:
    runs = over_seeds(hall([(19, 20), (26, 20)], box(0, 0, 14, 20)), mode)
    return [
        Check(
            "RiMEA 11: people of 1,000 at the nearer exit",
            statistics.mean(r["exits"]["exit 1"] for r in runs),
            501,
            900,
        )
    ]


def rimea_12(mode: str) -> list[Check]:
    scenario = f"""
        geometry.walkable = [{box(0, 0, 10, 10)}, {box(10, 4.5, 15, 5.5)}, {box(15, 0, 25, 10)}, {box(25, 4.5, 26, 5.5)}]
        exit = [{{ area = {box(25.3, 4.5, 26, 5.5)} }}]
        population = [{{ area = {box(0, 0, 5, 10)}, count = 150 }}]
        measure_area = [{{ area = {box(7, 3.5, 10, 6.5)} }}, {{ area = {box(22, 3.5, 25, 6.5)} }}]"""
    with run(scenario, mode) as result:
        (first,), (second,) = result.rows("SELECT max(density) FROM area_density GROUP BY area ORDER BY area")
    return [
        Check("RiMEA 12: peak persons/m2 before the first door", first, 3),
        Check("RiMEA 12: the same before the second", second, 0, 2),
    ]


def rimea_15(mode: str) -> list[Check]:
    """The corner's inside is as long as the short way, and its outside as the long way."""

    def seconds(ground: list[str], exit_area: str) -> float:
        scenario = f"""
            simulation.record_interval = 0
            geometry.walkable = [{", ".join(ground)}]
            exit = [{{ area = {exit_area} }}]
            population = [{{ area = {box(0, 0, 6, 20)}, count = 500, speed = 1.34 }}]"""
        return statistics.mean(float(r["last_out"]) for r in over_seeds(scenario, mode))

    short, long = (seconds([box(0, 0, end + 1, 20)], box(end, 0, end + 1, 20)) for end in (44, 84))
    corner = seconds([box(0, 0, 54, 20), box(34, 0, 54, 31)], box(34, 30, 54, 31))
    return [Check("RiMEA 15: the corner's time, from short (0) to long (1)", (corner - short) / (long - short), 0, 1)]


def imo_4(mode: str) -> list[Check]:
    return [
        Check("IMO 4: persons/s through 1 m", 100 / summary(room_with_door("count = 100"), mode)["last_out"], 1, 1.33)
    ]


def imo_8(mode: str) -> list[Check]:
    checks = []
    before = 0.0
    for against, peer in ((0, 50), (10, 75), (50, 107), (100, 136)):
        scenario = f"""
            simulation = {{ record_interval = 0, max_time = 900 }}
            geometry.walkable = [{box(0, 0, 10, 10)}, {box(10, 4, 20, 6)}, {box(20, 0, 30, 10)}]
            exit = [{{ name = "e", area = {box(23, 0, 30, 10)} }}, {{ name = "w", area = {box(0, 0, 1, 10)} }}]
            population = [{{ area = {box(1, 0, 7, 10)}, count = 100, exit = "e" }},
                          {{ area = {box(20, 0, 23, 10)}, count = {against}, exit = "w" }}]"""
        runs = over_seeds(scenario, mode)
        seconds = statistics.mean(r["last_out"] for r in runs) if all(r["inside"] == 0 for r in runs) else -1
        checks.append(
            Check(f"IMO 8: s more, against {against} people (FDS+Evac: {peer} s in all)", seconds - before, 0.1)
        )
        before = seconds
    return checks
