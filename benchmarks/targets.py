"""Each target, and the figure that it is judged by."""

from collections.abc import Iterator
from typing import NamedTuple

from benchmarks.baseline import Baseline
from benchmarks.running import Run, Runs

_MEMORY_MIB = 1024


class Verdict(NamedTuple):
    work: str
    target: str
    figure: str
    is_met: bool


def of_bulk_work(runs: Runs, baseline: Baseline) -> Iterator[Verdict]:
    for work, times, name, rate in (
        ("load positions", 4, "creation", baseline.created),
        ("load trades", 4, "creation", baseline.created),
        ("apply", 10, "adjustment", baseline.adjusted),
        ("replay", 2, "read", baseline.read),
    ):
        ratio = runs[work].rate / rate
        figure = f"{ratio:.2f} × ({runs[work].rate:,.0f} rows a second)"
        yield Verdict(work, f"{times} × the baseline's {name} rate", figure, ratio >= times)
    yield _within_twice("reconcile", runs["reconcile"], runs["load positions"].seconds, "the load")


def of_queries(runs: Runs) -> Iterator[Verdict]:
    for work, run in runs.items():
        if run.start_up:
            yield _within_twice(work, run, run.start_up, "importing SQLAlchemy")


def of_memory(runs: Runs) -> Verdict:
    work = max(runs, key=lambda work: runs[work].peak_mib)
    peak = runs[work].peak_mib
    return Verdict("any command", "under 1 GiB", f"{peak:,.0f} MiB ({work})", peak < _MEMORY_MIB)


def allowed_growth(run: Run) -> int:
    """How many times longer a work may take in a book of ten times the size."""
    return 12 if run.rows else 2


def _within_twice(work: str, run: Run, seconds: float, name: str) -> Verdict:
    ratio = run.seconds / seconds
    figure = f"{ratio:.2f} × ({run.seconds:.2f} s against {seconds:.2f} s)"
    return Verdict(work, f"within 2 × the time of {name}", figure, ratio <= 2)
