"""Commands as real processes, timed from start to exit."""

import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median_low
from typing import NamedTuple

_QUERY_RUNS = 7
_MIB_PER_UNIT = 2**-20 if sys.platform == "darwin" else 2**-10
# Installed code runs from its compiled form and buffers its output, whatever this shell prefers.
_UNSET = ("PYTHONDONTWRITEBYTECODE", "PYTHONUNBUFFERED", "EXDATE_DB")


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_mib: float
    rows: int = 0
    """How many rows the work was on, if its rate is of interest."""
    start_up: float = 0
    """For a query: the seconds that Python took to start and import SQLAlchemy."""

    @property
    def rate(self) -> float:
        return self.rows / self.seconds


Runs = dict[str, Run]
"""By the name of the work."""


class BenchError(Exception):
    """A command failed or gave a wrong answer, so its time means nothing."""


def python(folder: Path, *arguments: str | Path) -> Run:
    """The process's output is left in the folder's `stdout`."""
    environment = {name: value for name, value in os.environ.items() if name not in _UNSET}
    command = [sys.executable, *map(str, arguments)]
    with (folder / "stdout").open("wb") as out, (folder / "stderr").open("wb") as messages:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=out, stderr=messages, env=environment)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        said = (folder / "stderr").read_text(encoding="utf-8")
        raise BenchError(f"{' '.join(command)} exited {process.returncode}:\n{said}")
    return Run(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * _MIB_PER_UNIT)


class Bench:
    """One ledger, and the times of the commands run on it."""

    def __init__(self, folder: Path, location: str) -> None:
        self.folder, self._location = folder, location
        self.runs: Runs = {}

    def run(self, *arguments: str | Path) -> Run:
        shared = "--db", self._location, "--user", "bench"
        return python(self.folder, "-m", "exdate", *shared, *arguments)

    def time(self, work: str, *arguments: str | Path, rows: int = 0) -> None:
        self.note(work, self.run(*arguments)._replace(rows=rows))

    def time_query(self, work: str, *arguments: str | Path) -> None:
        """In turns with its yardstick, so that a busy moment slows both."""
        turns = [
            (python(self.folder, "-c", "import sqlalchemy"), self.run(*arguments))
            for _ in range(_QUERY_RUNS)
        ]
        start_up, query = map(median_low, zip(*turns, strict=True))
        self.note(work, query._replace(start_up=start_up.seconds))

    def time_trades(self, work: str, files: list[Path]) -> None:
        """A file books only once, so each run has its own."""
        self.note(work, median_low(self.run("load", "trades", file) for file in files))

    def note(self, work: str, run: Run) -> None:
        self.runs[work] = run
        print(f"{self.folder.name}: {work}: {run.seconds:.2f} s", file=sys.stderr)

    def expect_rows(self, count: int) -> None:
        """Of the last command's output, below its header."""
        with (self.folder / "stdout").open("rb") as lines:
            found = sum(1 for _ in lines) - 1
        if found != count:
            raise BenchError(f"{self.folder / 'stdout'} has {found:,} rows, not {count:,}")
