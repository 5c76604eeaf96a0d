"""The figures as Markdown."""

import os
import platform
import sqlite3
from collections.abc import Iterable, Sequence

from benchmarks.baseline import Baseline
from benchmarks.running import Run, Runs
from benchmarks.targets import Verdict, allowed_growth


def machine() -> str:
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return (
        f"{platform.system()} on {platform.machine()}, {os.cpu_count()} cores, {memory:.0f} GiB; "
        f"Python {platform.python_version()}, SQLite {sqlite3.sqlite_version}."
    )


def yardsticks(baseline: Baseline) -> str:
    rows = [
        ("Baseline: positions created a second", f"{baseline.created:,.0f}"),
        ("Baseline: positions adjusted a second", f"{baseline.adjusted:,.0f}"),
        ("Baseline: events read a second", f"{baseline.read:,.0f}"),
        ("SQLite alone: rows inserted a second", f"{baseline.inserted:,.0f}"),
    ]
    return _table(("Yardstick", "Figure"), rows)


def verdicts(found: Iterable[Verdict]) -> str:
    rows = ((*verdict[:3], _met(verdict.is_met)) for verdict in found)
    return _table(("Work", "Target", "Figure", "Result"), rows)


def timings(runs: Runs, at_a_tenth: Runs) -> str:
    titles = "Work", "Seconds", "CPU seconds", "Rows a second", "Peak MiB", "At a tenth", "Growth"
    return _table(titles, (_timing(work, run, at_a_tenth[work]) for work, run in runs.items()))


def _timing(work: str, run: Run, small: Run) -> tuple[str, ...]:
    growth, allowed = run.seconds / small.seconds, allowed_growth(run)
    return (
        work,
        f"{run.seconds:.2f}",
        f"{run.cpu_seconds:.2f}",
        f"{run.rate:,.0f}" if run.rows else "",
        f"{run.peak_mib:,.0f}",
        f"{small.seconds:.2f} s",
        f"{growth:.1f} × of {allowed} ×: {_met(growth <= allowed)}",
    )


def _met(is_met: bool) -> str:
    return "met" if is_met else "**missed**"


def _table(titles: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [titles, ["---"] * len(titles), *rows])
