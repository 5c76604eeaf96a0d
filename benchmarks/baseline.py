"""What Exdate is measured against: an aggregate per position, and SQLite with nothing on top."""

import gc
import sqlite3
import time
from collections.abc import Callable, Iterable
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple
from uuid import UUID

from eventsourcing.application import Application
from eventsourcing.domain import Aggregate

_BATCH = 1000
"""Aggregates to a transaction and events to a page, so that commits cost next to nothing."""


class Baseline(NamedTuple):
    """Rows a second."""

    created: float
    adjusted: float
    read: float
    inserted: float


class Position(Aggregate):
    class Multiplied(Aggregate.Event):
        factor: int

        def apply(self, position: "Position") -> None:
            position.long *= self.factor
            position.short *= self.factor

    def __init__(self, member: str, account: str, series: str, long: int, short: int) -> None:
        self.member, self.account, self.series = member, account, series
        self.long, self.short = long, short

    def multiply(self, factor: int) -> None:
        self.trigger_event(self.Multiplied, factor=factor)


class Textbook:
    """On the library's own SQLite recorder, which is the fastest that it has.

    It goes straight to the event store: `save` and the repository spend half their time on checks.
    """

    def __init__(self, path: Path, positions: int) -> None:
        settings = {"PERSISTENCE_MODULE": "eventsourcing.sqlite", "SQLITE_DBNAME": str(path)}
        self._application: Application[UUID] = Application(env=settings)
        self._positions = positions
        self._batches: list[list[UUID]] = []

    def create(self) -> int:
        for start in range(0, self._positions, _BATCH):
            numbers = range(start, min(start + _BATCH, self._positions))
            batch = [Position(*_row(number)) for number in numbers]
            self._save(batch)
            self._batches.append([position.id for position in batch])
        return self._positions

    def adjust(self) -> int:
        for ids in self._batches:
            batch = [self._load(one) for one in ids]
            for position in batch:
                position.multiply(2)
            self._save(batch)
        return self._positions

    def read(self) -> int:
        """Events are decoded and dropped: nothing is folded, and nothing written."""
        application, count, start = self._application, 0, 1
        while page := application.recorder.select_notifications(start, _BATCH):
            count += len([application.mapper.to_domain_event(stored) for stored in page])
            start = page[-1].id + 1
        return count

    def _load(self, position: UUID) -> Any:
        state = None
        events: Iterable[Any] = self._application.events.get(position)
        for event in events:
            state = event.mutate(state)
        return state

    def _save(self, batch: list[Position]) -> None:
        events = [event for position in batch for event in position.collect_events()]
        self._application.events.put(events)


def measure(folder: Path, positions: int) -> Baseline:
    """With the garbage collector paused, as it is in Exdate's commands."""
    gc.disable()
    textbook = Textbook(folder / "textbook.db", positions)
    rows = [_row(number) for number in range(positions)]
    works = textbook.create, textbook.adjust, textbook.read
    return Baseline(*map(_rate, [*works, lambda: _insert(folder / "raw.db", rows)]))


def _row(number: int) -> tuple[str, str, str, int, int]:
    return f"M{number // 5000:03}", f"A{number // 500:05}", f"WIDE {number % 500}", number % 97, 3


def _insert(path: Path, rows: list[tuple[str, str, str, int, int]]) -> int:
    """One synced transaction into a table without an index."""
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("PRAGMA journal_mode = WAL")
        connection.execute("PRAGMA synchronous = FULL")
        connection.execute("CREATE TABLE positions (member, account, series, long, short)")
        with connection:
            connection.executemany("INSERT INTO positions VALUES (?, ?, ?, ?, ?)", rows)
    return len(rows)


def _rate(work: Callable[[], int]) -> float:
    start = time.perf_counter()
    return work() / (time.perf_counter() - start)
