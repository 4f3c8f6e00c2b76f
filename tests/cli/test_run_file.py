"""The run database as a file: as PedPy reads it, with readers connected, through links, and its temporary files."""

import os
import resource
import shutil
import sqlite3
import unittest
from contextlib import closing
from pathlib import Path

from support import HALL, ROOM, THRONG, Case, rows

LONG_RUN = ("run", ROOM, "--mode", "micro", "--threads", 1, "--checkpoint-every", 0.001)
LONG_SWEEP = ("sweep", ROOM, "--seeds", 6, "--threads", 1)


class RunFile(Case):
    def test_pedpy_gets_each_persons_frames_in_order_and_look_ups_stay_quick(self) -> None:
        database = self.simulate(ROOM)
        self.assertTrue(rows(database, "SELECT 1 FROM trajectory WHERE state = 'dormant' LIMIT 1"))

        def cost(condition: str) -> int:
            steps: list[None] = []
            with closing(sqlite3.connect(database)) as connection:
                connection.set_progress_handler(lambda: steps.append(None), 100)
                self.assertTrue(connection.execute(f"SELECT * FROM trajectory_data {condition}").fetchall())
            return len(steps)

        frames: dict[int, list[int]] = {}
        for frame, person, _, _ in rows(database, "select frame, id, pos_x, pos_y from trajectory_data"):
            frames.setdefault(person, []).append(frame)
        self.assertEqual(len(frames), 400)
        self.assertEqual([person for person, seen in frames.items() if seen != list(range(len(seen)))], [])
        self.assertLess(20 * max(cost("WHERE frame = 20"), cost("WHERE id = 20")), cost(""))

    def test_finished_work_is_one_whole_file_though_a_reader_is_connected(self) -> None:
        for command, table, count in ((LONG_RUN, "civilian", 400), (LONG_SWEEP, "sweep_summary", 7)):
            for holds_a_transaction in (False, True):
                with self.subTest(command[0], holds_a_transaction=holds_a_transaction):
                    database = self.folder / "a.db"
                    process = self.start(*command, "-o", database)
                    self.wait_for_rows(process, database, "SELECT 1 FROM metadata")
                    with closing(sqlite3.connect(database, isolation_level=None)) as reader:
                        if holds_a_transaction:
                            reader.execute("BEGIN")
                        reader.execute("SELECT * FROM metadata").fetchall()
                        self.assertEqual((process.communicate()[1], process.returncode), ("", 0))
                        self.assertEqual(os.listdir(self.folder), ["a.db"])
                        self.call("cp", database, "copy.db")
                        self.assertEqual(reader.execute("PRAGMA quick_check").fetchall(), [("ok",)])
                    for path in (database, self.folder / "copy.db"):
                        self.assertEqual(rows(path, "PRAGMA integrity_check"), [("ok",)])
                        self.assertEqual(rows(path, "PRAGMA journal_mode"), [("delete",)])
                        self.assertEqual(rows(path, f"SELECT count(*) FROM {table}"), [(count,)])
                        path.unlink()

    def kill_a_run(self, name: str) -> Path:
        database = self.folder / name
        process = self.start(*LONG_RUN, "-o", database)
        self.wait_for_rows(process, database, "SELECT 1 FROM timeline")
        process.kill()
        process.wait()
        return database

    def test_links_lead_to_the_file_and_its_log(self) -> None:
        (self.folder / "runs").mkdir()
        link = self.folder / "latest.db"
        link.symlink_to(self.kill_a_run("runs/a.db"))
        self.assertIn("400", self.throng("query", link, "SELECT count(*) FROM outcome"))
        self.assertIn("400 of 400", self.throng("resume", link))
        link.unlink()
        link.symlink_to(self.kill_a_run("runs/b.db"))
        self.simulate(ROOM, "--force", "--set", "population.count=3", name=link.name)
        self.assertEqual(rows(self.folder / "runs/b.db", "SELECT count(*) FROM outcome"), [(3,)])
        self.assertTrue(link.is_symlink())
        self.assertEqual(sorted(os.listdir(self.folder / "runs")), ["a.db", "b.db"])

    def test_a_copy_without_its_log_is_named_as_such(self) -> None:
        shutil.copy(self.kill_a_run("a.db"), self.folder / "copy.db")
        self.assertIn("-wal", self.refusal("query", "copy.db", "SELECT 1"))

    def test_temporary_files_go_beside_the_output_and_a_full_disk_says_so(self) -> None:
        def limit_files() -> None:
            resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 17, 1 << 17))

        for name in ("out", "scratch"):
            (self.folder / name).mkdir()
        plain = {key: value for key, value in os.environ.items() if key != "SQLITE_TMPDIR"}
        for command in (("run", ROOM), ("sweep", ROOM, "--seeds", 1)):
            for place, chosen in (("out", {}), ("scratch", {"SQLITE_TMPDIR": str(self.folder / "scratch")})):
                words = (THRONG, *command, "-o", "out/a.db", "--force")
                failure = self.call(*words, status=1, preexec_fn=limit_files, env=plain | chosen)
                self.assertRegex(failure.stderr, f"out/a.db: .*temporary files are in [^ ]*/{place};")

        # A sweep's run is a temporary file, which SQLite makes and unlinks at once. That dates the folder.
        os.utime(self.folder / "scratch", (0, 0))
        large = ("--set", "simulation.max_time=1", "--seeds", 1, "-o", "out/b.db")
        self.call(THRONG, "sweep", HALL, *large, env=plain | {"TMPDIR": str(self.folder / "scratch")})
        self.assertEqual((self.folder / "scratch").stat().st_mtime, 0)


if __name__ == "__main__":
    unittest.main()
