"""The scenarios that performance.py and agreement.py run, by name."""

from pathlib import Path

from harness import DATA, SCENARIOS, box

CITIES = ("munich", "helsinki", "geneva")
WRITTEN = {
    "a hundred": f"""
        geometry.walkable = {box(0, 0, 20, 10)}
        exit = [{{ area = {box(19.8, 4, 20, 5.2)} }}]
        population = [{{ count = 100 }}]""",
    "scattered": f"""
        simulation.max_time = 120
        geometry.walkable = {box(0, 0, 1000, 1000)}
        exit = [{{ edge = true }}]
        population = [{{ count = 50000 }}]""",
    "two exits": f"""
        geometry.walkable = [{box(0, 0, 60, 20)}, {box(-11, 9.5, 0, 10.5)}, {box(60, 8, 71, 12)}]
        exit = [{{ area = {box(-11, 9.5, -10.5, 10.5)} }}, {{ area = {box(70.5, 8, 71, 12)} }}]
        population = [{{ area = {box(0, 0, 25, 20)}, count = 1000 }}]""",
}


def workload(name: str) -> tuple[str | Path, list[str]]:
    """A scenario's file or text, and the settings that point it at THRONG_DATA."""
    if name in CITIES:
        return SCENARIOS / "munich.toml", [f"geometry.osm_file={DATA}/osm/{name}.osm.pbf"]
    if name in ("munich-homes", "aachen"):
        return SCENARIOS / f"{name}.toml", [f"geometry.osm_file={DATA}/osm/{name.split('-')[0]}.osm.pbf"]
    return WRITTEN.get(name, SCENARIOS / f"{name}.toml"), []


def is_available(name: str) -> bool:
    return DATA.is_dir() or not workload(name)[1]
