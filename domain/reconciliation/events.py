"""Events of reconciliation. Each run records all its breaks, so none depends on another."""

import datetime
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from attrs import frozen

from domain.events import Event, Source, Subject, counted
from domain.reconciliation.break_table import BreakTable

_BREAKS_AN_EVENT = 20_000


class Covered(NamedTuple):
    member: str
    venue: str


@frozen
class ReportReconciled(Event):
    """A run: the reports for one date, compared with the books. Its breaks follow it."""

    date: datetime.date
    sources: tuple[Source, ...]
    covered: tuple[Covered, ...]
    rows: int
    positions: int
    breaks: int
    opened: int
    closed: int
    caveats: tuple[str, ...] = ()
    """What it assumed or left out."""

    @property
    def aggregate(self) -> str:
        return f"Reconciliation/{self.date}"

    @property
    def subject(self) -> Subject:
        return Subject(first_date=self.date, last_date=self.date)

    @property
    def detail(self) -> str:
        files = ", ".join(f"{name} (SHA-256 {sha256[:12]})" for name, sha256 in self.sources)
        return (
            f"{counted(self.positions, 'position')} compared with {files}: "
            f"{counted(self.breaks, 'break')}, {self.opened:,} new; {self.closed:,} closed"
        )


@frozen
class BreaksFound(Event):
    run: int
    """The sequence of its `ReportReconciled`."""
    date: datetime.date
    member: str
    table: BreakTable

    @property
    def aggregate(self) -> str:
        return f"Reconciliation/{self.date}"

    @property
    def subject(self) -> Subject:
        return Subject("", self.member, "", self.date, self.date)

    @property
    def detail(self) -> str:
        return f"{counted(len(self.table), 'break')} for {self.member}"

    def tally(self) -> Counter[tuple[str, str, str]]:
        """The breaks by venue, cause and action."""
        venues, causes, actions = columns = [self.table[at] for at in ("venue", "cause", "action")]
        if venues and all(one.count(one[0]) == len(one) for one in columns):
            return Counter({(venues[0], causes[0], actions[0]): len(venues)})
        return Counter(zip(venues, causes, actions, strict=True))

    def breaks(self, sequence: int) -> BreakTable:
        """Each with its id and first date."""
        day, stem = self.date.isoformat(), f"B{sequence}-"
        ids = enumerate(self.table["id"], start=1)
        return self.table.with_columns(
            id=[id or f"{stem}{place}" for place, id in ids],
            first_seen=[first or day for first in self.table["first_seen"]],
        )


@frozen
class BreakCommented(Event):
    id: str
    member: str
    text: str

    @property
    def aggregate(self) -> str:
        return f"Break/{self.id}"

    @property
    def subject(self) -> Subject:
        return Subject(member=self.member)

    @property
    def detail(self) -> str:
        return f"{self.id}: {self.text}"


def breaks_found(
    run: int, day: datetime.date, member: str, breaks: BreakTable
) -> Iterator[BreaksFound]:
    for start in range(0, len(breaks), _BREAKS_AN_EVENT):
        yield BreaksFound(run, day, member, breaks.between(start, start + _BREAKS_AN_EVENT))
