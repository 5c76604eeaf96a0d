"""What all events share."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from functools import cache
from operator import attrgetter
from typing import ClassVar, Generic, NamedTuple, Self, TypeVar
from zlib import crc32

from attrs import evolve, field, frozen

SHELVES = 64
"""Part of the ledger's format."""


@cache
def shelf_of(symbol: str) -> int:
    """A member's positions are kept in this many aggregates, each for some of the symbols.

    Digits do not count, so that an adjusted class lies beside the one that it came from.
    """
    return crc32(re.sub(r"\d", "", symbol).encode()) % SHELVES


class Source(NamedTuple):
    """The file that something was read from."""

    name: str
    sha256: str


@frozen
class Subject:
    """What an event is about, by which it can be found again."""

    symbol: str = ""
    """Several are joined by commas."""
    member: str = ""
    action: str = ""
    first_date: date | None = None
    last_date: date | None = None


@frozen
class Event:
    changes_state: ClassVar[bool] = True
    """False for an event that its aggregate is loaded without."""

    @property
    def name(self) -> str:
        return type(self).__name__

    @property
    def aggregate(self) -> str:
        raise NotImplementedError

    @property
    def subject(self) -> Subject:
        return Subject()

    @property
    def detail(self) -> str:
        """One line for the history."""
        raise NotImplementedError


Row = TypeVar("Row", covariant=True)
Homes = Mapping[int, str]
"""The symbol that each series was first listed with, under which its outcomes are kept."""

date_of = attrgetter("date")
_series_of = attrgetter("series")
_SYMBOLS_NAMED = 3


@frozen
class Batch(Event, Generic[Row]):
    """Dated rows of one kind: an instrument's own, or one member's in the symbols of one shelf."""

    noun: ClassVar[str] = "row"
    is_fact: ClassVar[bool] = False
    changes_state: ClassVar[bool] = False

    symbol: str
    """Several are joined by commas. Empty in what a command returns, until it is filed."""
    member: str
    rows: tuple[Row, ...]
    action: str = field(default="", kw_only=True)
    source: Source | None = field(default=None, kw_only=True)
    reverses: int = field(default=0, kw_only=True)
    """If set, this event takes these rows back from the event with that sequence."""

    @property
    def symbols(self) -> list[str]:
        return self.symbol.split(",")

    def symbols_of_rows(self, homes: Homes) -> Iterable[str]:
        return map(homes.__getitem__, map(_series_of, self.rows))

    def filed(self, homes: Homes) -> list[Self]:
        """An event for each aggregate that has some of these rows."""
        symbols = sorted(set(self.symbols_of_rows(homes)))
        place_of = {one: shelf_of(one) if self.member else one for one in symbols}
        names: dict[object, list[str]] = {}
        for symbol, place in place_of.items():
            names.setdefault(place, []).append(symbol)
        if len(names) == 1:
            return [evolve(self, symbol=",".join(place_of))]
        rows: dict[object, list[Row]] = {place: [] for place in names}
        for row, symbol in zip(self.rows, self.symbols_of_rows(homes), strict=True):
            rows[place_of[symbol]].append(row)
        return [evolve(self, symbol=",".join(names[at]), rows=tuple(rows[at])) for at in names]

    @property
    def name(self) -> str:
        if self.reverses:
            return "FactsSuperseded" if self.is_fact else "OutcomesReversed"
        return type(self).__name__

    @property
    def aggregate(self) -> str:
        if self.member:
            return positions_id(self.member, shelf_of(self.symbols[0]))
        return instrument_id(self.symbol)

    @property
    def subject(self) -> Subject:
        dates = set(map(date_of, self.rows)) - {None}
        first, last = min(dates, default=None), max(dates, default=None)
        return Subject(self.symbol, self.member, self.action, first, last)

    @property
    def detail(self) -> str:
        parts, symbols = [counted(len(self.rows), self.noun)], self.symbols
        if self.symbol:
            more = len(symbols) - _SYMBOLS_NAMED
            others = f" and {counted(more, 'other symbol')}" if more > 0 else ""
            parts.append(f"in {', '.join(symbols[:_SYMBOLS_NAMED])}{others}")
        if self.member:
            parts.append(f"for {self.member}")
        if self.reverses:
            parts.append(f"taken back from event {self.reverses} ({type(self).__name__})")
        elif self.source:
            parts.append(f"from {self.source.name} (SHA-256 {self.source.sha256[:12]})")
        return " ".join(parts)


AnyBatch = Batch[object]


def instrument_id(symbol: str) -> str:
    return f"Instrument/{symbol}"


def underlying_id(identifier: str) -> str:
    return f"Underlying/{identifier}"


def positions_id(member: str, shelf: int) -> str:
    return f"MemberPositions/{member}/{shelf}"


def action_id(number: str) -> str:
    return f"CorporateAction/{number}"


E = TypeVar("E", bound=Event, covariant=True)


class Recorded(NamedTuple, Generic[E]):
    """An event with its place in the ledger."""

    sequence: int
    command: int
    """The sequence of the first event of the command that recorded it."""
    recorded_at: datetime
    user: str
    event: E

    @property
    def originator_id(self) -> str:
        return self.event.aggregate

    @property
    def originator_version(self) -> int:
        """Writers take turns, so an event's version in its aggregate is simply its sequence."""
        return self.sequence


def first_few(names: Sequence[str], most: int = 8) -> str:
    more = f" and {len(names) - most:,} more" if names[most:] else ""
    return ", ".join(names[:most]) + more


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 or noun.endswith('s') else 's'}"
