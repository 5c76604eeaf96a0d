"""Trades that one side has and the other has not, for being dated a day apart."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date
from functools import cached_property
from itertools import combinations
from operator import attrgetter

from domain.books.outcomes import Movement
from domain.calendar import DAY, Calendar
from domain.instruments.catalogue import Catalogue
from domain.instruments.series import SeriesId
from domain.positions.accounts import Position
from domain.reconciliation.activity import Activity, Recall

_FEW_TRADES = 6
"""Among more, some choice of them would add up to almost any difference."""
_TRADES_NAMED = 5


def days_around(calendar: Calendar, market: str, day: date) -> tuple[date, date]:
    following = day + DAY
    while not calendar.is_trading_day(market, following):
        following += DAY
    return calendar.previous(market, day), following


class Window:
    """The trading days on either side of the day compared, in each market."""

    def __init__(self, catalogue: Catalogue, day: date) -> None:
        self.catalogue, self.day = catalogue, day

    @cached_property
    def symbols(self) -> set[str]:
        return {life[0].after.name.symbol for life in self.catalogue.lives.values()}

    @cached_property
    def days(self) -> dict[str, tuple[date, date]]:
        markets = {life[0].after.market for life in self.catalogue.lives.values()}
        return {one: days_around(self.catalogue.calendar, one, self.day) for one in markets}

    def has(self, trade: Movement) -> bool:
        """A trade on the far side of an adjustment was in other contracts."""
        then, now = (self.catalogue.terms(trade.series, day) for day in (trade.date, self.day))
        first, last = self.days[now.market]
        return first <= trade.date <= last and then.name == now.name


class Timing:
    """One member's trades around the day."""

    def __init__(self, window: Window, recall: Recall) -> None:
        self._window, self._recall = window, recall

    def traded(self, account: str) -> Collection[SeriesId]:
        return self._trades.get(account, ())

    def explain(self, account: str, series: SeriesId, excess: Position) -> str:
        """Which trades make up the CCP's excess over our position. Empty if none do."""
        window = self._window
        near = sorted(filter(window.has, self._trades[account][series]), key=_date)
        booked = [trade for trade in near if trade.date <= window.day]
        for choice in _choices(booked, near[len(booked) :]):
            if _change(choice, window.day) == excess:
                return _wording(choice, window.day)
        return ""

    @cached_property
    def _trades(self) -> dict[str, dict[SeriesId, list[Movement]]]:
        days = [self._window.day, *(day for both in self._window.days.values() for day in both)]
        trades: dict[str, dict[SeriesId, list[Movement]]] = defaultdict(dict)
        activity = Activity(self._recall, self._window.symbols, min(days), max(days))
        for account, rows in activity.trades.items():
            for row in rows:
                trades[account].setdefault(row.series, []).append(row)
        return trades


_date = attrgetter("date")


def _choices(booked: list[Movement], later: list[Movement]) -> Iterator[Sequence[Movement]]:
    """Single trades, then what a cut-off time would give, then any mix of a few."""
    near = booked[::-1] + later
    yield from ([trade] for trade in near)
    yield from (booked[start:] for start in reversed(range(len(booked) - 1)))
    yield from (later[:end] for end in range(2, len(later) + 1))
    if len(near) <= _FEW_TRADES:
        for count in range(2, len(near) + 1):
            yield from combinations(booked + later, count)


def _change(trades: Iterable[Movement], day: date) -> Position:
    long = short = 0
    for trade in trades:
        sign = 1 if trade.date > day else -1
        long += sign * (trade.long - trade.long_before)
        short += sign * (trade.short - trade.short_before)
    return long, short


def _wording(trades: Sequence[Movement], day: date) -> str:
    parts = []
    for verb, is_later in (("lacks", False), ("already has", True)):
        named = [f"{one.reference} of {one.date}" for one in trades if (one.date > day) == is_later]
        more = f" and {len(named) - _TRADES_NAMED} more" if len(named) > _TRADES_NAMED else ""
        if named:
            noun = "trade" if len(named) == 1 else "trades"
            parts.append(f"{verb} our {noun} {', '.join(named[:_TRADES_NAMED])}{more}")
    return f"the CCP's figure {' and '.join(parts)}"
