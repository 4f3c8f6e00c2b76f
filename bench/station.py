#!/usr/bin/python3
"""Converts a JuPedSim geometry file with stairs to a scenario, and empties the underground station in both modes."""

import argparse
import math
import statistics
import xml.etree.ElementTree as xml
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from harness import DATA, MODES, Point, polygon, summary, table

Segment = tuple[Point, Point]
STATION = DATA / "storeys" / "jps_UBF_station.xml"


@dataclass
class Door:
    line: Segment
    # None is the outside.
    sides: list["Room | None"]


@dataclass
class Room:
    name: str
    kind: str
    # z = a x + b y + c
    plane: tuple[float, ...]
    walls: list[Segment]
    obstacles: list[list[Segment]]
    doors: list[Door] = field(default_factory=list, repr=False)

    @property
    def is_flight(self) -> bool:
        return math.hypot(*self.plane[:2]) > 0.01

    @property
    def level(self) -> str:
        return "ground" if abs(self.plane[2]) < 0.005 else f"{self.plane[2]:.2f} m"

    def height_at(self, line: Segment) -> float:
        return statistics.mean(self.plane[0] * x + self.plane[1] * y + self.plane[2] for x, y in line)


def segments(element: xml.Element) -> list[Segment]:
    points = [(float(v.attrib["px"]), float(v.attrib["py"])) for v in element.findall("vertex")]
    return list(zip(points, points[1:]))


def sides_of(element: xml.Element) -> list[Segment]:
    return [side for part in element.findall("polygon") for side in segments(part)]


def ring(sides: list[Segment], name: str) -> list[Point]:
    """Chains sides that come in any order and direction."""
    points, left = list(sides[0]), sides[1:]
    while math.dist(points[0], points[-1]) > 0.02:
        ways = [(math.dist(a, points[-1]), b, side) for side in left for a, b in (side, side[::-1])]
        gap, end, side = min(ways, default=(math.inf, points[0], sides[0]))
        if gap > 0.1:
            raise ValueError(f"the outline of {name} is open at {points[-1]}")
        points.append(end)
        left.remove(side)
    return points[:-1]


def read(path: Path) -> tuple[list[Room], list[Door]]:
    root = xml.parse(path).getroot()
    rooms: dict[tuple[str, str], Room] = {}
    joins = [(door, door.attrib["room1_id"], door.attrib["room2_id"]) for door in root.iter("transition")]
    for group in root.iter("room"):
        number = group.attrib["id"]
        joins += [(door, number, number) for door in group.iter("crossing")]
        for room in group.iter("subroom"):
            rooms[number, room.attrib["id"]] = Room(
                room.get("caption", f"{number}.{room.attrib['id']}"),
                room.get("class", ""),
                tuple(float(room.get(key, "0")) for key in ("A_x", "B_y", "C_z")),
                sides_of(room),
                [sides_of(obstacle) for obstacle in room.findall("obstacle")],
            )
    doors = []
    for element, one, other in joins:
        keys = ((one, element.attrib["subroom1_id"]), (other, element.attrib["subroom2_id"]))
        doors.append(Door(segments(element)[0], [rooms.get(key) for key in keys]))
        for side in filter(None, doors[-1].sides):
            side.doors.append(doors[-1])
    return list(rooms.values()), doors


def line(segment: Segment) -> str:
    return '"LINESTRING (' + ", ".join(f"{x:.4f} {y:.4f}" for x, y in segment) + ')"'


def outline(room: Room) -> str:
    return polygon(ring(room.walls + [door.line for door in room.doors], room.name))


def floor(name: str, rooms: list[Room]) -> str:
    head = "[geometry]" if name == "ground" else f'[[level]]\nname = "{name}"\nelevation = {rooms[0].plane[2]}'
    obstacles = [polygon(ring(sides, f"an obstacle in {room.name}")) for room in rooms for sides in room.obstacles]
    # Rooms that touch would merge, so their walls are drawn too.
    obstacles += [line(wall) for room in rooms for wall in room.walls]
    return f"{head}\nwalkable = [{', '.join(map(outline, rooms))}]\nobstacles = [{', '.join(obstacles)}]"


def stair(room: Room, are_running: bool) -> str:
    text = f'[[stair]]\nname = "{room.name}"'
    if "escalator" in room.kind:
        text += f'\nkind = "escalator"\nstopped = {str(not are_running).lower()}'
    if len(room.doors) != 2:
        raise ValueError(f"{room.name} has {len(room.doors)} ends")
    for end, door in zip(("bottom", "top"), sorted(room.doors, key=lambda door: room.height_at(door.line))):
        beyond = next(side for side in door.sides if side is not room)
        if beyond is None or beyond.is_flight:
            raise ValueError(f"the {end} of {room.name} is on no floor")
        text += f'\n{end} = {{ level = "{beyond.level}", line = {line(door.line)} }}'
    return text


def convert(path: Path, people: int, starts: list[str], are_running: bool = False) -> str:
    """People start in the rooms whose names hold one of `starts`, shared equally among those rooms' levels."""
    rooms, doors = read(path)
    floors: dict[str, list[Room]] = defaultdict(list)
    for room in rooms:
        if not room.is_flight:
            floors[room.level].append(room)
    parts = [floor(name, own) for name, own in floors.items()]
    parts += [stair(room, are_running) for room in rooms if room.is_flight]
    for door in doors:
        if None in door.sides:
            (inside,) = filter(None, door.sides)
            parts.append(f'[[exit]]\nname = "{inside.name}"\nlevel = "{inside.level}"\nline = {line(door.line)}')
    filled = {name: [r for r in own if any(word in r.name for word in starts)] for name, own in floors.items()}
    filled = {name: own for name, own in filled.items() if own}
    for i, (name, own) in enumerate(filled.items()):
        count = people * (i + 1) // len(filled) - people * i // len(filled)
        parts.append(f'[[population]]\nlevel = "{name}"\narea = [{", ".join(map(outline, own))}]\ncount = {count}')
    return "\n\n".join(parts) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("geometry", nargs="?", type=Path, default=STATION)
    parser.add_argument("-o", "--output", type=Path, help="write the scenario, and do not run it")
    parser.add_argument("--people", type=int, default=5000)
    parser.add_argument("--start", nargs="+", default=["Bahnsteig", "Zug"], help="parts of the names of their rooms")
    parser.add_argument("--running", action="store_true", help="run the escalators upwards; the file has them idle")
    arguments = parser.parse_args()
    scenario = convert(arguments.geometry, arguments.people, arguments.start, arguments.running)
    if arguments.output:
        arguments.output.write_text(scenario)
        return
    keys = ("evacuated", "t50", "t90", "last_out", "cpu_s")
    results = [(mode, summary(scenario, mode)) for mode in MODES]
    print(table(["mode", *keys], [[mode, *(f"{result[key]:.0f}" for key in keys)] for mode, result in results]))


if __name__ == "__main__":
    main()
