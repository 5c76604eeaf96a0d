"""One member's breaks as they are recorded: a column at a time, since there may be a million."""

from bisect import bisect
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cache
from itertools import chain, repeat
from typing import Any, NamedTuple, Self

from attrs import frozen

from domain.instruments.series import SeriesId
from domain.numbers import plain
from domain.reconciliation.breaks import Break, Cause, Diagnosis


class BreakRow(NamedTuple):
    """Dates and strikes are text."""

    account: str
    venue: str
    series: SeriesId | None
    symbol: str
    kind: str
    expiry: str
    strike: str | None
    version: int
    ccp_name: str
    """If the CCP has the position under another name."""
    cause: Cause
    action: str
    detail: str
    long: int
    short: int
    ccp_long: int
    ccp_short: int
    id: str = ""
    """Empty for a new break, which takes its id from its place in its event."""
    first_seen: str | None = None

    @property
    def place(self) -> tuple[str, str, str, Decimal, str, int]:
        """In a listing."""
        strike = Decimal(self.strike or 0)
        return self.account, self.symbol, self.expiry, strike, self.kind, self.version


@frozen
class BreakTable:
    columns: dict[str, list[Any]]
    """By the fields of `BreakRow`."""

    @classmethod
    def of(cls, rows: Iterable[Sequence[object]]) -> Self:
        columns = list(zip(*rows, strict=True)) or repeat(())
        return cls(dict(zip(BreakRow._fields, map(list, columns), strict=False)))

    @classmethod
    def of_breaks(cls, breaks: Iterable[Break]) -> Self:
        spelled = cache(diagnosis_cells)
        return cls.of((one[0], *spelled(one[1]), *one[2:], "", None) for one in breaks)

    @classmethod
    def joined(cls, tables: Sequence[Self]) -> Self:
        fields = BreakRow._fields
        return cls({at: list(chain.from_iterable(one[at] for one in tables)) for at in fields})

    def __len__(self) -> int:
        return len(self["account"])

    def __getitem__(self, field: str) -> list[Any]:
        return self.columns[field]

    def row(self, place: int) -> BreakRow:
        return BreakRow._make(self[field][place] for field in BreakRow._fields)

    def rows(self) -> Iterator[BreakRow]:
        cells = zip(*map(self.__getitem__, BreakRow._fields), strict=True)
        return map(tuple.__new__, repeat(BreakRow), cells)

    def picked(self, places: Sequence[int]) -> Self:
        columns = self.columns.items()
        return type(self)({field: list(map(one.__getitem__, places)) for field, one in columns})

    def between(self, start: int, end: int) -> Self:
        if start == 0 and end >= len(self):
            return self
        return type(self)({field: one[start:end] for field, one in self.columns.items()})

    def with_columns(self, **columns: list[Any]) -> Self:
        return type(self)(self.columns | columns)

    def merged(self, other: Self) -> Self:
        """Both are in the order of a listing. It is quick if the other is short."""
        if not (self and other):
            return self or other
        own, order, start = range(len(self)), list[int](), 0
        for place, row in enumerate(other.rows(), start=len(self)):
            end = bisect(own, row.place, start, key=lambda at: self.row(at).place)
            order += (*own[start:end], place)
            start = end
        return self.joined([self, other]).picked([*order, *own[start:]])


def diagnosis_cells(diagnosis: Diagnosis) -> tuple[object, ...]:
    venue, series, name, ccp_name, *cause = diagnosis
    strike = None if name.strike is None else plain(name.strike)
    ours = name.symbol, name.kind, name.expiry.isoformat(), strike, name.version
    return venue, series, *ours, str(ccp_name or ""), *cause
