"""Stairs, escalators and lifts."""

import math
import random
import re
import statistics

from harness import Run, box, run, summary
from validation import Check, near

RISER, TREAD = 0.178, 0.279  # m: the handbooks' 7 by 11 inches


def line(x0: float, y0: float, x1: float, y1: float) -> str:
    return f'"LINESTRING ({x0:.4f} {y0:.4f}, {x1:.4f} {y1:.4f})"'


def flight(name: str, top: tuple[str, str], bottom: tuple[str, str], more: str = "") -> str:
    """Each end is a level and a line."""
    ends = [
        f'{key} = {{ level = "{level}", line = {wkt} }}' for key, (level, wkt) in (("top", top), ("bottom", bottom))
    ]
    return f'{{ name = "{name}", {", ".join(ends)}{more} }}'


def one_flight(before: list[str], start: float, plan: float, rise: float, width: float, more: str = "") -> str:
    """People start on the ground, which ends at x = start. The flight, along y = 0, leads up or down to an exit."""
    end, side = start + plan, width / 2
    ends = [("beyond", line(end, -side, end, side)), ("ground", line(start, -side, start, side))]
    top, bottom = ends if rise > 0 else reversed(ends)
    return f"""
        geometry.walkable = [{", ".join(before)}]
        level = [{{ name = "beyond", elevation = {rise}, walkable = {box(end, -side - 1, end + 5, side + 1)} }}]
        stair = [{flight("flight", top, bottom, more)}]
        exit = [{{ level = "beyond", area = {box(end + 4, -side - 1, end + 5, side + 1)} }}]"""


def steady_flow(result: Run) -> float:
    """Persons/s, from the first fifth out to the last."""
    times = [time for (time,) in result.rows("SELECT time FROM outcome WHERE status = 'evacuated' ORDER BY time")]
    first, last = len(times) // 5, len(times) * 4 // 5
    return float((last - first) / (times[last] - times[first]))


def flow_over(mode: str, width: float, rise: float, more: str = "") -> float:
    scenario = f"""{one_flight([box(0, -5, 10, 5)], 10, abs(rise) * TREAD / RISER, rise, width, more)}
        population = [{{ count = {round(100 * width)} }}]"""
    with run(scenario, mode, "simulation.record_interval=0") as result:
        return steady_flow(result)


def stair_flows(mode: str) -> list[Check]:
    checks = []
    for width in (1.2, 1.8, 2.4):
        down, up = (flow_over(mode, width, rise) / (width - 0.3) for rise in (-3.5, 3.5))
        checks.append(Check(f"design: persons/s per effective m down a {width} m stair", down, 0.9, 1.15, 1.01))
        checks.append(Check(f"design: the flow up a {width} m stair, over that down", up / down, 0.7, 0.95, 0.8))
    return checks


def rimea_2_and_3(mode: str) -> list[Check]:
    """10 m along a slope of 30 degrees, at the default speeds and then at IMO's 1 m/s."""
    checks = []
    for number, way, rise, usual in ((2, "up", 5, 0.68), (3, "down", -5, 0.78)):
        for name, speed, key in (("RiMEA", usual, ""), ("IMO", 1, f", stair_speed.{way} = 1")):
            scenario = f"""{one_flight([box(0, -1, 5, 1)], 5, math.sqrt(75), rise, 2)}
                population = [{{ area = {box(0, -0.5, 1, 0.5)}, count = 1, speed = 1.34{key} }}]"""
            with run(scenario, mode, "simulation.record_interval=0.1") as result:
                seconds = 0.1 * result.value("SELECT count(*) FROM trajectory_3d WHERE level = 'flight'")
            checks.append(
                near(f"{name} {number}: s {way} a 10 m stair at {speed} m/s", seconds, 10 / speed, 0.5 / speed)
            )
    return checks


def tower(floors: int, floor: str, height: float, x: float, width: float, plan: float, well: float = 0.1) -> str:
    """A dog-leg stair west of x. It goes down along y = 0, and comes back along the other flight."""
    far, north = x - plan, 2 * width + well
    return f"""
        geometry.walkable = {floor}
        [[level]]
        repeat = {{ from = 1, to = {floors}, height = {height} }}
        name = "floor {{n}}"
        elevation = {height}
        walkable = {floor}
        [[level]]
        repeat = {{ from = 1, to = {floors}, height = {height} }}
        name = "landing {{n}}"
        elevation = {height / 2}
        walkable = {box(far - width, 0, far, north)}
        [[stair]]
        repeat = {{ from = 1, to = {floors} }}
        name = "upper {{n}}"
        top = {{ level = "floor {{n}}", line = {line(x, 0, x, width)} }}
        bottom = {{ level = "landing {{n}}", line = {line(far, 0, far, width)} }}
        [[stair]]
        repeat = {{ from = 1, to = {floors} }}
        name = "lower {{n}}"
        top = {{ level = "landing {{n}}", line = {line(far, width + well, far, north)} }}
        bottom = {{ level = "floor {{n-1}}", line = {line(x, width + well, x, north)} }}"""


def floor_and_stair_merge(mode: str) -> list[Check]:
    """Galea et al.'s landing of 1.5 by 3 m, with the floor's 1 m door in three places."""
    checks = []
    doors = {
        "beside the incoming flight": f"{box(0.25, 3.1, 1.25, 3.3)}, {box(0, 3.3, 2, 7)}",
        "facing the incoming flight": box(1.5, 1.85, 1.7, 2.85),
        "facing the outgoing flight": box(1.5, 0.25, 1.7, 1.25),
    }
    for where, door in doors.items():
        floor = f"[{box(0, 0, 1.5, 3.1)}, {door}, {box(1.7, -4, 12, 7)}]"
        scenario = f"""{tower(2, floor, 3.2, 0, 1.5, 2.5)}
            [[exit]]
            area = [{box(3, -4, 12, 7)}, {box(0, 5, 3, 7)}]
            [[population]]
            repeat = {{ from = 1, to = 2 }}
            level = "floor {{n}}"
            area = {box(2, -4, 12, 7)}
            count = 200"""
        shares = []
        for seed in (1, 2):
            with run(scenario, mode, "simulation.record_interval=0", f"simulation.seed={seed}") as result:
                order = result.rows("SELECT population_id FROM civilian ORDER BY end_time LIMIT 240 OFFSET 40")
            shares.append(100 * order.count((1,)) / len(order))
        name = f"% from the floor on a landing whose door is {where}"
        checks.append(Check(name, statistics.mean(shares), 45, 65))
    return checks


def rimea_8(mode: str) -> list[Check]:
    """Three storeys of 22 by 14 m, with four people in each small room. One parameter is varied at a time."""
    rooms = [
        (x, y, door)
        for y, door in ((-4, -1.1), (0.1, -0.1), (3.1, 5.9), (7.1, 6.9))
        for x in range(-18, 4, 2)
        if x < -6 or y in (-4, 7.1)
    ]
    ground = [box(-18, -1, 4, 0), box(-18, 6, 4, 7), box(0, -1, 2, 7)]
    ground += [box(x + 0.05, y, x + 1.95, y + 2.9) for x, y, _ in rooms]
    ground += [box(x + 0.5, door, x + 1.5, door + 0.25) for x, _, door in rooms]
    levels = '["ground", "floor 1", "floor 2"]'
    scenario = f"""simulation.record_interval = 0
        {tower(2, f"[{', '.join(ground)}]", 4, 0, 2, 3.2)}
        [[exit]]
        line = {line(2, 2, 2, 4)}
        [[population]]
        level = {levels}
        area = [{", ".join(box(x + 0.05, y, x + 1.95, y + 2.9) for x, y, _ in rooms)}]
        count = {3 * 4 * len(rooms)}"""
    slow, usual, quick = (summary(scenario, mode, f"population.speed={v}")["last_out"] for v in (0.75, 1.0, 1.25))
    varied = summary(scenario, mode, "population.speed={ min = 0.5, max = 1.5 }")["last_out"]
    return [
        Check("RiMEA 8: s for three storeys, all at 1 m/s", usual, 0),
        Check("RiMEA 8: times as long at 0.75 m/s", slow / usual, 1.05),
        Check("RiMEA 8: times as long at 1.25 m/s", quick / usual, 0, 0.95),
        Check("RiMEA 8: times as long at 0.5 to 1.5 m/s", varied / usual, 0.95),
    ]


def rimea_13(mode: str) -> list[Check]:
    """Corbetta et al.'s band ends at 1.5 per m2. RiMEA's 100 people fill the stair to 2, so a stream is measured too."""

    def speed_and_density(rise: float, people: str) -> tuple[float, float]:
        with run(f"{one_flight([box(0, -5, 10, 5), box(10, -1, 12, 1)], 12, 5, rise, 2)}\n{people}", mode) as result:
            speed, density = result.rows(
                """SELECT avg(b.x - a.x), count(*) / 10.0 / count(DISTINCT a.frame) FROM trajectory_3d AS a
                   JOIN trajectory AS b ON b.civilian_id = a.civilian_id AND b.frame = a.frame + 1
                   WHERE a.level = 'flight' AND a.t BETWEEN 20 AND 55"""
            )[0]
        return speed, density

    stream = f"source = [{{ area = {box(0, -5, 5, 5)}, rate = 1.1, count = 100 }}]"
    (up, d), (down, e) = (speed_and_density(rise, stream) for rise in (2.5, -2.5))
    (full_up, _), (full_down, full) = (
        speed_and_density(rise, "population = [{ count = 100 }]") for rise in (2.5, -2.5)
    )
    by_hand = 1.08 * (1 - 0.266 * full) * 5 / math.hypot(5, 2.5)
    return [
        Check(
            "RiMEA 13: m/s up a stair, in a stream of 1.1 persons/s",
            up,
            0.38 + 0.03 * d,
            1.37 - 0.69 * d + 0.18 * d * d,
        ),
        Check("RiMEA 13: the same down", down, 0.53 - 0.02 * e, 1.68 - 1.13 * e + 0.33 * e * e),
        near("RiMEA 13: m/s down it with 100 queueing, against SFPE's line", full_down, by_hand, 0.1),
        Check("RiMEA 13: that speed, over the speed up", full_down / full_up, 1),
    ]


def rimea_14(mode: str) -> list[Check]:
    """The short way is down one stair and up another. The long way is level, and quicker unless it is crowded."""
    scenario = f"""
        geometry.walkable = [{box(0, 0, 5, 20)}, {box(25, 0, 30, 20)}, {box(0, 15, 30, 20)}]
        level = [{{ name = "hall", elevation = -2.5, walkable = {box(10, 3, 20, 7)} }}]
        stair = [{flight("down", ("ground", line(5, 4, 5, 6)), ("hall", line(10, 4, 10, 6)))},
                 {flight("up", ("ground", line(25, 4, 25, 6)), ("hall", line(20, 4, 20, 6)))}]
        exit = [{{ line = {line(27, 0, 29, 0)} }}]
        population = [{{ area = {box(0, 0, 5, 8)}, count = 100 }}]"""
    checks = []
    for routing, low, high in (("quickest", 1, 99), ("shortest", 51, 100)):
        with run(scenario, mode, f"model.routing={routing}") as result:
            short = result.value("SELECT count(DISTINCT civilian_id) FROM trajectory_3d WHERE level = 'hall'")
        checks.append(
            Check(f"RiMEA 14: people of 100 on the short way, by the stairs, with {routing} routes", short, low, high)
        )
    return checks


def imo_11(mode: str) -> list[Check]:
    areas = {"door": box(3, -1, 5, 1), "corridor": box(8, -1, 11, 1), "foot": box(15, -1, 17, 1)}
    scenario = f"""{one_flight([box(0, -4, 5, 4), box(5, -1, 17, 1)], 17, 3, 1.8, 2)}
        population = [{{ area = {box(0, -4, 5, 4)}, count = 150 }}]
        measure_area = [{", ".join(f'{{ name = "{name}", area = {area} }}' for name, area in areas.items())}]"""
    with run(scenario, mode) as result:
        peak = dict(result.rows("SELECT area, max(density) FROM area_density GROUP BY area"))
        early = result.value("SELECT avg(density) FROM area_density WHERE area = 'corridor' AND t BETWEEN 8 AND 20")
    return [
        Check("IMO 11: peak persons/m2 at the room's door", peak["door"], 3),
        Check("IMO 11: the same at the stair's foot", peak["foot"], 2.2),
        Check("IMO 11: persons/m2 in the corridor, before that queue reaches it", early, 0, 2.2),
    ]


def escalator(mode: str) -> list[Check]:
    kind = ', kind = "escalator"'
    return [
        Check("persons/s up a 1 m escalator at 0.5 m/s", flow_over(mode, 1, 4, kind), 1.25, 1.72, 1.5),
        near("the same with capacity = 0.8", flow_over(mode, 1, 4, f"{kind}, capacity = 0.8"), 0.8, 0.04),
    ]


def lift(mode: str) -> list[Check]:
    """After NIST's test 2.7, and then three trips with a full car."""
    checks = []
    door, transfer, walk = 3, 1.2, 5
    for people, height in ((1, 3.5), (24, 30)):
        scenario = f"""
            geometry.walkable = {box(0, -4, 6, 4)}
            level = [{{ name = "up", elevation = {height}, walkable = {box(0, -4, 6, 4)} }}]
            lift = [{{ area = {box(-1.5, -0.7, 0, 0.7)}, door = {line(0, -0.5, 0, 0.5)}, size = 8, speed = 1 }}]
            exit = [{{ area = {box(5, -4, 6, 4)} }}]
            population = [{{ level = "up", area = {box(0, -2, 2, 2) if people == 1 else box(0, -4, 4, 4)}, count = {people}, speed = 1, lifts = true }}]"""
        trips, load = math.ceil(people / 8), min(people, 8)
        round_trip = 2 * (height / 1 + 1 / 1 + 2 * door + load * transfer)
        # The last one out walks off as the car is emptied, and does not wait for its doors to close.
        by_hand = trips * round_trip - door - transfer + walk
        name = f"Lift: s for {people} from {height} m up, against a hand sum"
        checks.append(near(name, summary(scenario, mode)["last_out"], by_hand, max(3, 0.05 * by_hand)))
    return checks


def sfpe_nine_storeys(mode: str) -> list[Check]:
    """Half of the SFPE Handbook's building: one of its two stairs, with 150 of the 300 people on each upper floor."""
    width, north, plan = 1.12, 2.34, 6.76 / 2 * TREAD / math.hypot(RISER, TREAD)
    ground = [box(0, 0, 1.22, north), box(1.22, 0.715, 1.42, 1.625), box(1.42, -0.05, 47.1, 2.39)]
    scenario = f"""simulation.record_interval = 0
        {tower(8, f"[{', '.join(ground)}]", 3.66, 0, width, plan)}
        [[exit]]
        area = {box(2.5, -0.05, 47.1, 2.39)}
        [[population]]
        repeat = {{ from = 1, to = 8 }}
        level = "floor {{n}}"
        area = {box(1.42, -0.05, 47.1, 2.39)}
        count = 150"""
    return [near("SFPE's nine storeys: s to empty", summary(scenario, mode)["last_out"], 1524, 0.15 * 1524)]


def random_building(seed: int) -> str:
    """Three storeys, turned and moved anywhere. Some people start on the ground, and are sent up against the stream."""
    rng = random.Random(seed)
    width, plan = rng.choice([0.8, 1, 1.2, 2, 3]), rng.uniform(1.5, 6)
    hall = box(rng.choice([0, -plan - width - 2]), -3, 12, 10)
    if rng.random() < 0.5:
        scenario = tower(2, hall, rng.uniform(2, 4), 0, width, plan, rng.choice([0, 0.1, 0.4]))
    else:
        hall, kind = box(-plan - 3, rng.choice([0, -3]), 12, 10), rng.choice(["stair", "ramp", "escalator"])
        scenario = f"""
            geometry.walkable = {hall}
            level = [{{ repeat = {{ from = 1, to = 2, height = 2 }}, name = "floor {{n}}", elevation = 2, walkable = {hall} }}]
            [[stair]]
            repeat = {{ from = 1, to = 2 }}
            kind = "{kind}"
            top = {{ level = "floor {{n}}", line = {line(0, 0, 0, width)} }}
            bottom = {{ level = "floor {{n-1}}", line = {line(-plan, width, -plan, 0)} }}
            {'direction = "down"' if kind == "escalator" else ""}"""
    scenario += f"""
        [[exit]]
        name = "street"
        line = {line(12, 4, 12, 6)}
        [[population]]
        level = ["floor 1", "floor 2"]
        count = 80
        exit = "street"
        """
    if "escalator" not in scenario and width > 1:
        scenario += f"""[[exit]]
            name = "roof"
            level = "floor 2"
            line = {line(12, 4, 12, 6)}
            [[population]]
            count = 10
            exit = "roof"
            """
    angle, far = rng.uniform(0, 2 * math.pi), rng.choice([0, 1e3, 5e6])

    def turn(match: re.Match[str]) -> str:
        x, y = float(match[1]), float(match[2])
        return f"{far + x * math.cos(angle) - y * math.sin(angle):.4f} {far + x * math.sin(angle) + y * math.cos(angle):.4f}"

    return re.sub(r"(-?\d+\.\d{4}) (-?\d+\.\d{4})", turn, scenario)


def random_buildings(mode: str, count: int = 60) -> list[Check]:
    settings = ("simulation.max_time=900", "simulation.record_interval=0")
    left = sum(summary(random_building(seed), mode, *settings)["inside"] for seed in range(count))
    return [Check(f"{count} random buildings of three storeys: people left inside", left, 0, 0)]
