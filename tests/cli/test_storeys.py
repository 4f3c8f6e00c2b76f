"""The commands on a run with several levels."""

import csv
import io
import json
import unittest

from support import HOSTILE, ROOM, ROOT, THRONG, Case, rows

FLOORS = ROOT / "scenarios" / "two-floors.toml"


class Storeys(Case):
    def test_check_lists_the_levels(self) -> None:
        levels = {level["name"]: level for level in json.loads(self.throng("check", FLOORS, "--json"))["levels"]}
        self.assertEqual(levels["first"]["civilians"], 154)
        self.assertEqual(levels["stair"]["rise_m"], 3.5)
        self.assertEqual(levels["lift"]["stops"], ["first"])
        self.assertIn("stair: stair, 2 m wide; rises 3.5 m in 6 m", self.throng("check", FLOORS))

    def test_track_and_export_go_by_level(self) -> None:
        database = self.simulate(FLOORS, "--set", f"stair.stair.name={HOSTILE}")
        track = json.loads(self.throng("track", database, 254, "--json"))
        self.assertEqual([row["detail"] for row in track["story"] if row["event"] == "on"], ["first", "lift", "ground"])
        self.assertEqual((track["path"][0]["z"], track["path"][-1]["z"]), (3.5, 0))

        self.assertIn("--level: 'ground', 'first'", self.refusal("export", database, "-o", "pedpy.txt"))
        self.assertIn("did you mean 'first'", self.refusal("export", database, "--level", "frist"))
        done = self.call(THRONG, "export", database, "--format", "pedpy", "--level", HOSTILE)
        expected = rows(database, "SELECT civilian_id, frame, x, y, z FROM trajectory_3d WHERE level = ?", HOSTILE)
        self.assertGreater(len(expected), 100)
        self.assertEqual(
            sorted(tuple(map(float, row.split())) for row in done.stdout.splitlines()[2:]), sorted(expected)
        )
        self.assertEqual(done.stderr, "")
        for what in ("tracks", "outcomes", "density"):
            table = csv.DictReader(io.StringIO(self.throng("export", database, "--what", what, "--level", "first")))
            self.assertEqual({row["level"] for row in table}, {"first"})
        lines = json.loads(self.throng("export", database, "--format", "geojson", "--civilian", 254))["features"]
        self.assertEqual([line["properties"]["level"] for line in lines], ["first", "lift", "ground"])

    def test_one_level_is_one_row_and_both_views_use_indexes(self) -> None:
        database = self.simulate(ROOM, "--set", "simulation.max_time=5")
        self.assertEqual(
            rows(database, "SELECT name, elevation, wkt FROM level"),
            rows(database, "SELECT 'ground', 0, wkt FROM geometry"),
        )
        self.assertEqual(rows(database, "SELECT DISTINCT level, z FROM trajectory_3d"), [("ground", 0)])
        for column in ("civilian_id", "frame"):
            plan = rows(database, f"EXPLAIN QUERY PLAN SELECT * FROM trajectory_3d WHERE {column} = 3")
            self.assertEqual(
                [step for *_, step in plan if step.startswith(("SCAN k", "SCAN r", "SCAN s", "SCAN c"))], []
            )


if __name__ == "__main__":
    unittest.main()
