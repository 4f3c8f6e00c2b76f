"""Runs throng, reads its results, and writes tables into the docs."""

import json
import os
import re
import sqlite3
import subprocess
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
THRONG = os.environ.get("THRONG", str(ROOT / "build" / "throng"))
SCENARIOS = ROOT / "scenarios"
DOCS = ROOT / "docs"
DATA = Path(os.environ.get("THRONG_DATA", ROOT.parent / "shared" / "data"))
MODES = ("micro", "macro-micro")

Point = tuple[float, float]
Summary = dict[str, Any]


@dataclass
class Run:
    summary: Summary
    path: Path
    database: sqlite3.Connection

    def rows(self, sql: str, *parameters: object) -> list[Any]:
        return self.database.execute(sql, parameters).fetchall()

    def value(self, sql: str, *parameters: object) -> Any:
        return self.rows(sql, *parameters)[0][0]


@contextmanager
def run(
    scenario: str | Path, mode: str, *settings: str, flags: Sequence[str] = (), threads: int = 1, program: str = THRONG
) -> Iterator[Run]:
    """Runs a scenario file, or the text of one, with each setting passed to --set."""
    with tempfile.TemporaryDirectory(prefix="throng-") as folder:
        if isinstance(scenario, str):
            (Path(folder) / "scenario.toml").write_text(scenario)
            scenario = Path(folder) / "scenario.toml"
        path = Path(folder) / "run.db"
        command = [program, "run", str(scenario), "-o", str(path), "--json", "--mode", mode, "--threads", str(threads)]
        done = subprocess.run([*command, *flags, *(f"--set={s}" for s in settings)], capture_output=True, text=True)
        if done.returncode != 0:
            raise RuntimeError(done.stderr)
        with closing(sqlite3.connect(path)) as database:
            yield Run({**json.loads(done.stdout), "file_bytes": path.stat().st_size}, path, database)


def summary(scenario: str | Path, mode: str, *settings: str, flags: Sequence[str] = (), threads: int = 1) -> Summary:
    with run(scenario, mode, *settings, flags=flags, threads=threads) as result:
        return result.summary


def polygon(points: Iterable[Point]) -> str:
    ring = list(points)
    return '"POLYGON ((' + ", ".join(f"{x:.4f} {y:.4f}" for x, y in [*ring, ring[0]]) + '))"'


def corners(west: float, south: float, east: float, north: float) -> list[Point]:
    return [(west, south), (east, south), (east, north), (west, north)]


def box(west: float, south: float, east: float, north: float) -> str:
    return polygon(corners(west, south, east, north))


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in [header, ["---"] * len(header), *rows])


def publish(page: str, name: str, text: str) -> None:
    """Prints the text, and puts it between the page's markers of this name."""
    print(text, end="\n\n", flush=True)
    path = DOCS / page
    pattern = re.compile(f"(<!-- {name} -->\n).*?(<!-- /{name} -->)", re.DOTALL)
    changed, count = pattern.subn(lambda match: f"{match[1]}{text}\n{match[2]}", path.read_text())
    if count != 1:
        raise RuntimeError(f"{path} has no marker {name}")
    path.write_text(changed)
