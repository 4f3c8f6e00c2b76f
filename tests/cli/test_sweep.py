"""Ensembles, on local cores and under mpirun."""

import os
import signal
import statistics
import unittest
from pathlib import Path

from support import ROOM, THRONG, Case, rows

SWEEP = (
    "sweep",
    ROOM,
    "--seeds",
    4,
    "--vary",
    "population.count=20,60",
    "--vary",
    "population.speed=1,{ min = 1, max = 2 }",
)


def everything(database: Path) -> list[object]:
    return [rows(database, f"SELECT * FROM sweep_{table}") for table in ("setting", "run", "exit", "summary")]


class Sweep(Case):
    def test_rows_are_those_of_single_runs(self) -> None:
        self.assertIn("population.count=60, population.speed=1 ", self.throng(*SWEEP, "-o", "s.db"))
        times = [
            time for (time,) in rows(self.folder / "s.db", "SELECT evacuation_time FROM sweep_run WHERE setting = 3")
        ]
        self.simulate(ROOM, "--seed", 2, "--set", "population.count=60", "--set", "population.speed=1")
        self.assertEqual((len(times), times[1]), (4, self.summary["last_out"]))
        ((mean, high),) = rows(
            self.folder / "s.db",
            "SELECT mean, ci_high FROM sweep_summary WHERE setting = 3 AND measure = 'evacuation_time'",
        )
        self.assertAlmostEqual(mean, statistics.mean(times))
        self.assertAlmostEqual(high - mean, 3.1824 * statistics.stdev(times) / 2, places=3)

    @unittest.skipUnless(os.environ.get("THRONG_MPI"), "built without MPI")
    def test_mpirun_gives_the_rows_of_a_local_sweep(self) -> None:
        self.throng(*SWEEP, "-o", "local.db")
        mpirun = ("mpirun", "-n", 3, "--oversubscribe", *["--allow-run-as-root"] * (os.geteuid() == 0))
        self.call(*mpirun, THRONG, *SWEEP, "-o", "ranks.db", timeout=120)
        self.assertEqual(everything(self.folder / "ranks.db"), everything(self.folder / "local.db"))

    def test_a_stopped_sweep_goes_on(self) -> None:
        sweep = ("sweep", ROOM, "--seeds", 24, "--threads", 2)
        process = self.start(*sweep, "-o", "stopped.db")
        self.wait_for_rows(process, self.folder / "stopped.db", "SELECT 1 FROM sweep_run")
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(), 1)
        self.assertLess(len(rows(self.folder / "stopped.db", "SELECT * FROM sweep_run")), 24)
        self.assertIn("different sweep", self.refusal(*SWEEP, "-o", "stopped.db"))
        for name in ("stopped.db", "whole.db"):
            self.throng(*sweep, "-o", name)
        self.assertEqual(everything(self.folder / "stopped.db"), everything(self.folder / "whole.db"))

    def test_a_failed_run_is_recorded_beside_the_others(self) -> None:
        self.call(THRONG, "sweep", ROOM, "--seeds", 1, "--vary", "population.count=9999,10", "-o", "s.db", status=1)
        self.assertEqual(
            rows(self.folder / "s.db", "SELECT error LIKE '%do not fit%', evacuated FROM sweep_run"),
            [(1, None), (None, 10)],
        )
        self.assertIn(
            "did you mean 'count'", self.refusal("sweep", ROOM, "--vary", "population.cuont=1,2", "-o", "t.db")
        )
        self.assertFalse((self.folder / "t.db").exists())

    def test_no_value_and_no_warning_is_lost(self) -> None:
        sweep = ("sweep", ROOM, "--seeds", 2, "--set", "population.count=5", "-o", "s.db", "--force")
        self.throng(*sweep, "--vary", "exit.name='north, upper',king's")
        self.assertEqual(
            rows(self.folder / "s.db", "SELECT DISTINCT exit FROM sweep_exit"), [("north, upper",), ("king's",)]
        )
        self.assertIn("empty", self.refusal(*sweep, "--vary", "exit.name=a,,b"))
        self.assertIn("not closed", self.refusal(*sweep, "--vary", "exit.name=(a,b"))
        self.assertIn("has no effect", self.call(THRONG, *sweep, "--vary", "population.count=3,4").stderr)

        (self.folder / "clean.csv").write_text("x,y\n1,1\n")
        (self.folder / "old.csv").write_bytes(b"x,y,name\n1,1,Ren\xe9\n")
        (self.folder / "s.toml").write_text(
            """geometry.walkable = "POLYGON ((0 0, 9 0, 9 9, 0 9))"
            exit = [{ edge = true }]
            population = [{ positions_file = "clean.csv" }]"""
        )
        files = "population.positions_file=clean.csv,old.csv"
        said = self.call(THRONG, "sweep", "s.toml", "--seeds", 3, "--vary", files, "-o", "t.db").stderr
        self.assertEqual(said.count("Windows-1252"), 1)
        self.assertIn("warning: population.positions_file=old.csv: ", said)


if __name__ == "__main__":
    unittest.main()
