#!/usr/bin/env python3
"""Makes the databases in this folder, and expected.json, with the program of release 96a0370:

    tests/released/make.py PATH/TO/THAT/throng

scenarios/ is that release's folder of examples. cli/test_released.py holds every later build to all of these, so they
are never made again with a later build.
"""

import hashlib
import json
import lzma
import shutil
import signal
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, Callable

HERE = Path(__file__).resolve().parent
Throng = Callable[..., str]

RUN_NAMES = """civilian outcome trajectory timeline event rescuer_track crowd_history crowd_event evacuation_curve
    exit_flow line_flow area_density density_cell jam geometry exit population metadata trajectory_data frame_data
    colony_agent colony_result colony_edge""".split()
SWEEP_NAMES = "metadata sweep_setting sweep_run sweep_exit sweep_summary".split()
METADATA_KEYS = """SELECT key FROM metadata WHERE key IN ('scenario', 'seed', 'mode', 'program_version', 'coordinate_system',
    'status', 'summary', 'warnings', 'attribution', 'version', 'fps', 'xmin', 'xmax', 'ymin', 'ymax')"""

ROOM = ["room.toml", "--set", "simulation.record_interval=5"]
FEW = [*ROOM, "--set", "population.count=40"]
FINISHED = {
    "macro-micro": ["run", *ROOM],
    "micro": ["run", "behaviour/rescuer.toml", "--mode", "micro", "--set", "population.count=20"],
    "paged": ["run", *FEW, "--mode", "paged"],
    "ca": ["run", *FEW, "--mode", "ca"],
    "ca-force": ["run", *FEW, "--mode", "ca-force"],
    "colony": ["run", "crespi-pavone.toml", "--set", "colony.agents=50"],
    "sweep": ["sweep", "room.toml", "--seeds", "3", "--vary", "population.count=10,20"],
}
UNFINISHED = {"interrupted": signal.SIGINT, "killed": signal.SIGKILL}


def digest(lines: list[str]) -> str:
    """The number of lines, and a hash of them in any order."""
    return f"{len(lines)} {hashlib.sha256(chr(10).join(sorted(lines)).encode()).hexdigest()[:16]}"


def columns(throng: Throng, database: str, names: list[str]) -> dict[str, str]:
    return {name: throng("query", database, f"SELECT * FROM {name} LIMIT 0", "--csv").strip() for name in names}


def tables(throng: Throng, database: str) -> dict[str, str]:
    names = SWEEP_NAMES if database == "sweep.db" else RUN_NAMES
    read = {name: json.loads(throng("query", database, f"SELECT * FROM {name}", "--json")) for name in names}
    return {name: digest([json.dumps(row) for row in rows]) for name, rows in read.items()}


def exports(throng: Throng, database: str) -> dict[str, str]:
    found = {}
    for what in ["outcomes"] if database == "colony.db" else ["tracks", "outcomes", "hulls", "jams", "density"]:
        for form in ["csv", "geojson"] + ["pedpy"] * (what == "tracks"):
            if (database, form) != ("colony.db", "geojson"):
                text = throng("export", database, "--what", what, "--format", form)
                found[f"{what} {form}"] = digest([line.rstrip(",") for line in text.splitlines()])
    return found


def track(throng: Throng, database: str) -> dict[str, str]:
    told = json.loads(throng("track", database, "7", "--json"))
    return {key: digest([json.dumps(value)]) for key, value in told.items()}


def shape_of(value: Any) -> Any:
    """The keys of a JSON object, and the type under each."""
    if isinstance(value, dict):
        return {key: shape_of(member) for key, member in value.items()}
    return "number" if type(value) in (int, float) else type(value).__name__


def json_shapes(throng: Throng) -> dict[str, Any]:
    """Of what each command prints for --json. The runs are left in the working folder, as new-NAME.db."""
    printed = {name: throng(*words, "-o", f"new-{name}.db", "--json") for name, words in FINISHED.items()}
    printed["check"] = throng("check", *FEW, "--json")
    printed["check colony"] = throng("check", "crespi-pavone.toml", "--json")
    printed["compare"] = throng("compare", *FEW, "--json")
    printed["track"] = throng("track", "new-micro.db", "7", "--json")
    values = {name: json.loads(text) for name, text in printed.items()}
    values["track story"], values["track path"] = values["track"]["story"], values["track"]["path"]
    return {name: shape_of(value[0] if isinstance(value, list) else value) for name, value in values.items()}


def stop_a_run(program: str, database: Path, how: signal.Signals) -> None:
    words = [program, "run", *ROOM, "-o", database.name, "--threads", "1", "--checkpoint-every", "0.01"]
    with subprocess.Popen(words, cwd=database.parent) as process:
        while process.poll() is None:
            time.sleep(0.002)
            process.send_signal(signal.SIGSTOP)
            address = f"{database.as_uri()}?mode=ro"
            with suppress(sqlite3.OperationalError), closing(sqlite3.connect(address, uri=True, timeout=0)) as reader:
                if reader.execute("SELECT 1 FROM timeline WHERE frame >= 8 AND crowds > 0").fetchall():
                    break
            process.send_signal(signal.SIGCONT)
        process.send_signal(how)
        process.send_signal(signal.SIGCONT)
    if process.returncode == 0:
        sys.exit("the run ended before it could be stopped")


def make(program: str, folder: Path) -> None:
    def throng(*words: str) -> str:
        return subprocess.run([program, *words], cwd=folder, check=True, capture_output=True, text=True).stdout

    shutil.copytree(HERE / "scenarios", folder, dirs_exist_ok=True)
    for name, words in FINISHED.items():
        throng(*words, "-o", f"{name}.db", "--threads", "1")
    for name, how in UNFINISHED.items():
        stop_a_run(program, folder / f"{name}.db", how)
    databases = sorted(path.name for path in folder.glob("*.db"))
    for name in [*databases, "killed.db-wal"]:
        (HERE / f"{name}.xz").write_bytes(lzma.compress((folder / name).read_bytes()))
    runs = [name for name in databases if name != "sweep.db"]
    expected = {
        "run columns": columns(throng, "micro.db", RUN_NAMES),
        "sweep columns": columns(throng, "sweep.db", SWEEP_NAMES),
        "metadata": {name: throng("query", f"{name}.db", METADATA_KEYS, "--csv").split()[1:] for name in FINISHED},
        "tables": {name: tables(throng, name) for name in databases},
        "exports": {name: exports(throng, name) for name in runs},
        "track": {name: track(throng, name) for name in runs},
        "json": json_shapes(throng),
    }
    (HERE / "expected.json").write_text(json.dumps(expected, indent=1) + "\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        make(str(Path(sys.argv[1]).resolve()), Path(scratch))
