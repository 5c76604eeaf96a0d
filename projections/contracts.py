"""Series as they stood on a date."""

from bisect import bisect_right
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from operator import attrgetter
from typing import Any, NamedTuple

from sqlalchemy import Select, bindparam, select

from projections import prepared, tables
from projections.rows.queries import Contract
from projections.view import EVER, KNOWN, Filter, View, chunks, decimal, net

_IDS_A_QUERY = 5000
_terms = tables.series.c
_ALL = net(tables.series).where(_terms.sequence <= KNOWN)
_SOME = _ALL.where(_terms.series.in_(bindparam("ids", expanding=True)))
_UNDER = _terms.series.in_(select(EVER.c.series).where(EVER.c.symbol == bindparam("symbol")))
_OF_KIND = _terms.kind == bindparam("kind")
_CHOSEN = {
    (False, False): _ALL,
    (False, True): _ALL.where(_OF_KIND),
    (True, False): _ALL.where(_UNDER),
    (True, True): _ALL.where(_UNDER, _OF_KIND),
}


class Dated(NamedTuple):
    """A series' terms, from a date on."""

    since: date
    turn: int
    instrument: str
    """The symbol that it was first listed with."""
    contract: Contract
    closed: bool
    name: tuple[str, str, date, Decimal | None, int]
    rank: tuple[Any, ...]
    """Its place in a listing."""

    def is_live(self, day: date) -> bool:
        return self.since <= day <= self.contract.expiry and not self.closed


class SeriesIndex:
    """The lives of series, read as they are needed."""

    def __init__(self, view: View) -> None:
        self._view = view
        self.lives: dict[int, list[Dated]] = {}

    def read(self, ids: Iterable[int]) -> None:
        for chunk in chunks(set(ids) - self.lives.keys(), _IDS_A_QUERY):
            self._read(_SOME, ids=chunk)

    def read_all(self, symbol: str | None = None, kind: str | None = None) -> None:
        self._read(_CHOSEN[symbol is not None, kind is not None], symbol=symbol, kind=kind)

    def on(self, series: int, day: date) -> Dated:
        """At the close of the day, or as first listed if that was later."""
        life = self.lives[series]
        return life[max(bisect_right(life, day, key=attrgetter("since")) - 1, 0)]

    def _read(self, query: Select[Any], **values: object) -> None:
        lives: dict[int, list[Dated]] = {}
        for row in self._view.rows(query, **values):
            lives.setdefault(row[0], []).append(_dated(row))
        for life in lives.values():
            life.sort(key=attrgetter("since", "turn"))
        self.lives |= lives


def _dated(row: Any) -> Dated:
    _, day, turn, instrument, venue, symbol, kind, expiry, strike, version, *terms = row
    underlying, cusip, lot, deliverable, currency, reference, pricing, osi, closed, _ = terms
    day, expiry = prepared.day(day), prepared.day(expiry)
    name = symbol, kind, expiry, decimal(strike), version
    contract = Contract(
        *(venue, *name, underlying, cusip, Decimal(lot), deliverable, currency),
        *(decimal(reference), pricing, osi),
    )
    rank = symbol, expiry, name[3] or 0, kind, version, contract.multiplier, deliverable
    return Dated(day, turn, instrument, contract, bool(closed), name, rank)


def symbols_on(view: View, venue: str, share: str, day: date) -> set[str]:
    """The classes at a venue that have live series on a share, or on a basket with it."""
    index = SeriesIndex(view)
    for symbol in {symbol for _, symbol in view.linked("security", [share])}:
        index.read_all(symbol)
    live = (one.contract for series in index.lives if (one := index.on(series, day)).is_live(day))
    return {one.symbol for one in live if one.venue == venue and share in one.pricing.split()}


def contracts(view: View, chosen: Filter, held: set[int] | None = None) -> list[Contract]:
    index = SeriesIndex(view)
    if held is None:
        index.read_all(chosen.symbol)
    else:
        index.read(held)
    found = (index.on(series, view.as_of) for series in index.lives)
    return [
        dated.contract
        for dated in sorted(found, key=attrgetter("rank"))
        if dated.is_live(view.as_of) and chosen.symbol in (None, dated.contract.symbol)
    ]


def unexpired_classes(view: View) -> set[str]:
    """The symbols that unexpired series were first listed with."""
    query = select(tables.series.c.instrument).where(tables.series.c.expiry >= view.as_of)
    return set(view.connection.scalars(query.distinct()))
