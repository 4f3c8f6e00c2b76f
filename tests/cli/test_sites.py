"""Real floor plans and maps, which are not part of the repository. THRONG_DATA names their folder."""

import os
import sys
import unittest
from pathlib import Path

from support import ROOT, Case, skip

DATA = Path(os.environ.get("THRONG_DATA", ROOT.parent / "shared" / "data"))
AUDIT = DATA.parent / "tools" / "audit_run.py"


class Sites(Case):
    def evacuate(self, scenario: str, *settings: str) -> None:
        database = self.simulate(ROOT / "scenarios" / scenario, "--force", *(f"--set={s}" for s in settings))
        self.assertEqual((self.summary["inside"], self.summary["unplaced"]), (0, 0))
        if AUDIT.exists():
            self.call(sys.executable, AUDIT, database)

    def test_floor_plans(self) -> None:
        plans = sorted((ROOT / "scenarios" / "floorplans").glob("*.toml"))
        self.assertEqual(len(plans), 5)
        for plan in plans:
            with self.subTest(plan.stem):
                self.evacuate(
                    f"floorplans/{plan.name}",
                    f"geometry.walkable_file={DATA}/floorplans/{plan.stem}.wkt",
                    "population.count=400",
                )

    def test_extracts(self) -> None:
        for city, origin in (("munich", "buildings"), ("helsinki", "ground")):
            with self.subTest(city):
                self.evacuate(
                    "munich.toml",
                    f"geometry.osm_file={DATA}/osm/{city}.osm.pbf",
                    "population.count=2000",
                    f"population.from={origin}",
                )

    def test_projected_buildings(self) -> None:
        buildings = DATA / "geojson" / "geoclimate_buildings_utm30n.geojson"
        (self.folder / "town.toml").write_text(
            f"""geometry = {{ walkable = "SRID=32630;POLYGON ((515800 5277100, 516300 5277100, 516300 5277600, 515800 5277600))", buildings_file = "{buildings}" }}
            exit = [{{ edge = true }}]
            population = [{{ count = 1000 }}]"""
        )
        self.evacuate(str(self.folder / "town.toml"))


if __name__ == "__main__":
    if not DATA.is_dir():
        skip(f"there is no {DATA}")
    unittest.main()
