"""The scenarios that performance.py runs, by name."""

from pathlib import Path

from harness import DATA, SCENARIOS, box

CITIES = ("munich", "helsinki")
STREET = f"""
    geometry.walkable = {box(0, 0, 500, 30)}
    exit = [{{ area = {box(498, 0, 500, 30)} }}]"""
WRITTEN = {
    "scattered": f"""
        simulation.max_time = 120
        geometry.walkable = {box(0, 0, 1000, 1000)}
        exit = [{{ edge = true }}]
        population = [{{ count = 50000 }}]""",
    "group": f"""{STREET}
        population = [{{ area = {box(0, 0, 80, 30)}, density = 0.7 }}]""",
    "mixed group": f"""{STREET}
        population = [{{ area = {box(0, 0, 80, 30)}, density = 0.4 }},
                      {{ area = {box(0, 0, 80, 30)}, density = 0.15, speed = {{ min = 0.6, max = 0.9 }} }}]""",
    "two exits": f"""
        geometry.walkable = [{box(0, 0, 60, 20)}, {box(-11, 9.5, 0, 10.5)}, {box(60, 8, 71, 12)}]
        exit = [{{ area = {box(-11, 9.5, -10.5, 10.5)} }}, {{ area = {box(70.5, 8, 71, 12)} }}]
        population = [{{ area = {box(0, 0, 25, 20)}, count = 1000 }}]""",
    "door": f"""
        geometry.walkable = {box(0, 0, 430, 5)}
        geometry.obstacles = [{box(400, 0, 400.3, 1.3)}, {box(400, 3.7, 400.3, 5)}]
        exit = [{{ area = {box(428, 0, 430, 5)} }}]
        population = [{{ area = {box(0, 0, 370, 5)}, density = 0.6 }}]""",
}


def workload(name: str) -> tuple[str | Path, list[str]]:
    """A scenario's file or text, and the settings that point it at THRONG_DATA."""
    if name in CITIES:
        return SCENARIOS / "munich.toml", [f"geometry.osm_file={DATA}/osm/{name}.osm.pbf"]
    if name in ("munich-homes", "aachen"):
        return SCENARIOS / f"{name}.toml", [f"geometry.osm_file={DATA}/osm/{name.split('-')[0]}.osm.pbf"]
    if (plan := SCENARIOS / "floorplans" / f"{name}.toml").is_file():
        return plan, [f"geometry.walkable_file={DATA}/floorplans/{name}.wkt"]
    return WRITTEN.get(name, SCENARIOS / f"{name}.toml"), []


def is_available(name: str) -> bool:
    return DATA.is_dir() or not workload(name)[1]
