"""Events of reconciliation. Each run records all its breaks, so none depends on another."""

import datetime
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count, repeat
from operator import attrgetter
from typing import NamedTuple

from attrs import frozen

from domain.events import Event, Source, Subject, counted
from domain.reconciliation.breaks import Break, Diagnosis

_BREAKS_AN_EVENT = 20_000
_new = tuple.__new__  # Twice as fast as calling a named tuple, which tells over a million rows.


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


class BreakRow(NamedTuple):
    account: str
    diagnosis: int
    """Its place among the event's."""
    long: int
    short: int
    ccp_long: int
    ccp_short: int
    id: str
    """Empty for a new break, which takes its id from its place in this event."""
    first_seen: datetime.date | None


@frozen
class BreaksFound(Event):
    run: int
    """The sequence of its `ReportReconciled`."""
    date: datetime.date
    member: str
    diagnoses: tuple[Diagnosis, ...]
    rows: tuple[BreakRow, ...]

    @property
    def aggregate(self) -> str:
        return f"Reconciliation/{self.date}"

    @property
    def subject(self) -> Subject:
        return Subject("", self.member, "", self.date, self.date)

    @property
    def detail(self) -> str:
        return f"{counted(len(self.rows), 'break')} for {self.member}"

    def tally(self) -> Counter[tuple[str, str, str]]:
        """The breaks by venue, cause and action."""
        kinds = list(map(attrgetter("venue", "cause", "action"), self.diagnoses))
        if kinds and kinds.count(kinds[0]) == len(kinds):
            return Counter({kinds[0]: len(self.rows)})
        return Counter(map(kinds.__getitem__, map(attrgetter("diagnosis"), self.rows)))

    def breaks(self, sequence: int) -> list[Break]:
        diagnoses, day = self.diagnoses, self.date
        return [
            _new(
                Break, (account, diagnoses[at], a, b, c, d, id or f"B{sequence}-{n}", first or day)
            )
            for n, (account, at, a, b, c, d, id, first) in enumerate(self.rows, start=1)
        ]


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
    run: int, day: datetime.date, member: str, breaks: Sequence[Break]
) -> Iterator[BreaksFound]:
    for start in range(0, len(breaks), _BREAKS_AN_EVENT):
        accounts, given, *rest = zip(*breaks[start : start + _BREAKS_AN_EVENT], strict=True)
        # Equal diagnoses are mostly one object, which is quicker to tell than to hash.
        identities = list(map(id, given))
        diagnoses = dict(zip(identities, given, strict=True))
        places = map(dict(zip(diagnoses, count())).__getitem__, identities)
        rows = map(_new, repeat(BreakRow), zip(accounts, places, *rest, strict=True))
        yield BreaksFound(run, day, member, tuple(diagnoses.values()), tuple(rows))
