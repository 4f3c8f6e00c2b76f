"""What release 96a0370 wrote, and what was written for it, still works. Only public names are used here."""

import json
import lzma
import re
import shutil
import sys
import unittest
from typing import Any

from support import ROOT, Case, rows

RELEASED = ROOT / "tests" / "released"
sys.path.insert(0, str(RELEASED))
import make  # noqa: E402

EXPECTED = json.loads((RELEASED / "expected.json").read_text())
TOO_LONG_TO_RUN = re.compile(r"-\d+[km]$")
CROSSROADS = """<osm version="0.6">
<node id="1" lon="9" lat="50.001"/><node id="2" lon="9.002" lat="50.001"/>
<node id="3" lon="9.001" lat="50"/><node id="4" lon="9.001" lat="50.002"/>
<node id="5" lon="9.0011" lat="50.0011"/><node id="6" lon="9.0014" lat="50.0011"/><node id="7" lon="9.0011" lat="50.0013"/>
<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way>
<way id="2"><nd ref="3"/><nd ref="4"/><tag k="highway" v="primary"/></way>
<way id="3"><nd ref="5"/><nd ref="6"/><nd ref="7"/><nd ref="5"/><tag k="building" v="yes"/></way>
</osm>"""


class Databases(Case):
    def setUp(self) -> None:
        super().setUp()
        for packed in RELEASED.glob("*.xz"):
            (self.folder / packed.stem).write_bytes(lzma.decompress(packed.read_bytes()))

    def contents(self) -> list[bytes]:
        return [(self.folder / packed.stem).read_bytes() for packed in RELEASED.glob("*.xz")]

    def test_every_command_reads_them_whole_and_changes_nothing(self) -> None:
        before = self.contents()
        self.assertEqual(len(EXPECTED["tables"]), 9)
        for name, tables in EXPECTED["tables"].items():
            with self.subTest(name):
                self.assertEqual(rows(self.folder / name, "PRAGMA user_version"), [(1,)])
                self.assertEqual(make.tables(self.throng, name), tables)
                self.throng("report", name, "-o", "report.html")
                self.assertIn("</html>", (self.folder / "report.html").read_text())
                if name == "sweep.db":
                    continue
                self.assertEqual(make.exports(self.throng, name), EXPECTED["exports"][name])
                self.assertLessEqual(EXPECTED["track"][name].items(), make.track(self.throng, name).items())
                if name != "colony.db":
                    self.throng("export", name, "--at", 10, "--width", 100, "-o", "moment.png")
                    self.assertEqual((self.folder / "moment.png").read_bytes()[1:4], b"PNG")
        self.assertEqual(self.contents(), before)

    def test_unfinished_work_is_not_taken_up(self) -> None:
        before = self.contents()
        for name in ("interrupted.db", "killed.db"):
            self.assertRegex(self.refusal("resume", name), f"{name}: an older Throng .* only it can go on")
        self.assertIn("already finished", self.throng("resume", "micro.db"))
        more_seeds = ("--seeds", 4, "--vary", "population.count=10,20")
        self.assertIn(
            "older Throng", self.refusal("sweep", RELEASED / "scenarios/room.toml", *more_seeds, "-o", "sweep.db")
        )
        self.assertEqual(self.contents(), before)


class Scenarios(Case):
    def setUp(self) -> None:
        super().setUp()
        shutil.copytree(RELEASED / "scenarios", self.folder, dirs_exist_ok=True)

    def assert_has_keys(self, found: Any, released: Any, where: str) -> None:
        if not isinstance(released, dict):
            if released != "NoneType":
                self.assertEqual(found, released, where)
            return
        for key, member in released.items():
            self.assertIn(key, found, where)
            self.assert_has_keys(found[key], member, f"{where}.{key}")

    def test_new_results_have_the_released_columns_and_keys(self) -> None:
        self.assert_has_keys(make.json_shapes(self.throng), EXPECTED["json"], "--json")
        for name in make.FINISHED:
            with self.subTest(name):
                database = self.folder / f"new-{name}.db"
                for table, columns in EXPECTED["sweep columns" if name == "sweep" else "run columns"].items():
                    found = rows(database, "SELECT name FROM pragma_table_info(?) ORDER BY cid", table)
                    self.assertEqual(",".join(column for (column,) in found), columns, table)
                keys = {key for (key,) in rows(database, "SELECT key FROM metadata")}
                self.assertLessEqual(set(EXPECTED["metadata"][name]), keys)

    def stand_in(self, text: str, folder: str) -> list[str]:
        """Maps and plans are not in the repository. A crossroads, or the box around the exits, takes their place."""
        if named := re.search(r'osm_file = "(.*)"', text):
            (self.folder / named[1]).write_text(CROSSROADS)
        elif folder == "floorplans" and (named := re.search(r'walkable_file = "(.*)"', text)):
            corners = re.findall(r"[(,] ?(-?[\d.]+) (-?[\d.]+)", text)
            (west, *_, east), (south, *_, north) = (sorted(map(float, axis)) for axis in zip(*corners))
            box = f"POLYGON (({west} {south}, {east} {south}, {east} {north}, {west} {north}, {west} {south}))"
            (self.folder / folder / named[1]).write_text(box)
        else:
            return []
        return ["--set", "population.count=20"]

    def test_the_examples_are_accepted_and_the_small_ones_run_to_their_end(self) -> None:
        examples = sorted(self.folder.rglob("*.toml"))
        self.assertEqual(len(examples), 28)
        for path in examples:
            with self.subTest(path.stem):
                changes = self.stand_in(path.read_text(), path.parent.name)
                self.assertGreater(json.loads(self.throng("check", path, "--json", *changes))["civilians"], 0)
                if changes or TOO_LONG_TO_RUN.search(path.stem):
                    continue
                mode = ["--mode", "ca-force"] if path.stem == "henein-white" else []
                self.simulate(path, "--force", "--threads", 1, *mode)
                self.assertTrue(self.summary["finished"])
                self.assertGreater(self.summary["evacuated"], 0)


if __name__ == "__main__":
    unittest.main()
