"""What the ledger knows that might explain a difference, as columns for a large book's join."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from datetime import date
from functools import cache, partial

import polars as pl
from attrs import evolve

from adapters.calendars import CALENDAR
from adapters.store.books import Books
from adapters.store.mapper import kinds_of
from domain.calendar import DAY
from domain.events import SHELVES, shelf_of
from domain.instruments.catalogue import Catalogue
from domain.instruments.events import SeriesChanged
from domain.positions.events import PositionsTakenOn, TradesBooked
from domain.reconciliation.candidates import renamed_since
from domain.reconciliation.reference_data import ReferenceData
from domain.reconciliation.timing import days_around
from projections import columns, holdings, tables
from projections.columns import HOLDER, TEXT
from projections.view import View


class LedgerDoubts:
    """See `adapters.reports.plain_breaks.Doubts`."""

    def __init__(
        self, view: View, books: ReferenceData, markets: Collection[str], series: pl.DataFrame
    ) -> None:
        self._view, self._books, self._markets, self._series = view, books, markets, series
        self.due: Collection[str] = {tied for one in books.due for tied in books.links.group(one)}
        self._moves: Callable[[str], list[holdings.Move]] = cache(partial(holdings.moves, view))
        self._first_days: dict[str, date | None] = {}

    def suspended(self, members: Collection[str]) -> pl.DataFrame:
        waiting = self._view.standing(tables.suspense, tables.suspense.c.member.in_(members))
        holders = waiting.with_only_columns(*(tables.suspense.c[name] for name in HOLDER))
        return _holders(list(map(tuple, self._view.connection.execute(holders.distinct()))))

    def trades(self, members: Collection[str]) -> Iterator[pl.DataFrame]:
        day, kinds = self._view.as_of, kinds_of(TradesBooked)
        days = [one for market in self._markets for one in days_around(CALENDAR, market, day)]
        for booked in self._moved(members, kinds, min(days), day):
            yield booked.with_columns(-pl.col("long", "short"))
        yield from self._moved(members, kinds, day + DAY, max(days))

    def renamed_since(self, instruments: Collection[str]) -> Mapping[str, date]:
        if new := [self._books.links.group(one) for one in {*instruments} - {*self._first_days}]:
            changes = Books(self._view).postings(frozenset[str]().union(*new), "", SeriesChanged)
            books = evolve(self._books, catalogue=Catalogue(CALENDAR, changes.rows(SeriesChanged)))
            self._first_days |= zip(map(min, new), renamed_since(books, new), strict=True)
        return {one: since for one in instruments if (since := self._first_days[one])}

    def dealings(self, members: Collection[str], instrument: str, since: date) -> pl.DataFrame:
        symbols = self._books.links.group(instrument)
        kinds, shelves = kinds_of(TradesBooked, PositionsTakenOn), set(map(shelf_of, symbols))
        if not (moved := list(self._moved(members, kinds, since, self._view.as_of, shelves))):
            return _holders([])
        own = self._series.filter(pl.col("symbol").is_in(list(symbols)))
        return pl.concat(moved).join(own, on="series", how="semi").select(HOLDER)

    def _moved(
        self,
        members: Iterable[str],
        kinds: Collection[str],
        first: date,
        last: date,
        shelves: Collection[int] = range(SHELVES),
    ) -> Iterator[pl.DataFrame]:
        for member in members:
            events = [
                one.sequence
                for one in self._moves(member)
                if one.shelf in shelves and one.kind in kinds
                if one.first <= last and one.last >= first
            ]
            yield from columns.movements(self._view, member, events, first, last)


def _holders(rows: list[tuple[str, ...]]) -> pl.DataFrame:
    return pl.DataFrame(rows, dict.fromkeys(HOLDER, TEXT), orient="row")
