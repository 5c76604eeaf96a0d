"""The order of a day, and taking aggregates through their days by it.

A day opens with its corporate actions, and then its listings. Trades and orders follow, by time and
then by id, and never by arrival. Closing balances come last.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from functools import cache, partial, reduce
from itertools import groupby
from operator import attrgetter, itemgetter
from typing import TypeVar

from attrs import frozen

from domain.books.facts import Order
from domain.books.postings import Outcomes, Postings
from domain.events import AnyBatch, date_of
from domain.instruments.effects import Effect
from domain.instruments.events import ContractsReported, PricesReported, RowsSuspended
from domain.instruments.instrument import Instrument, Mention
from domain.instruments.prices import Prices
from domain.instruments.series import SeriesId, SeriesName
from domain.positions import events
from domain.positions.member_positions import MemberPositions
from domain.positions.trading_day import Suspense, TradingDay

R = TypeVar("R")
_Command = Callable[[MemberPositions], list[AnyBatch]]


@frozen
class InstrumentDays:
    """What the rules make of an instrument, from some day on."""

    instrument: Instrument
    outcomes: list[AnyBatch]
    effects: list[Effect]


def instrument_days(
    instrument: Instrument, since: date, facts: Postings, mentions: Iterable[Mention]
) -> InstrumentDays:
    """`instrument` is as it stood when the day `since` began."""
    listings, suspense = facts.rows(ContractsReported), Suspense(facts)
    prices = Prices(facts.rows(PricesReported), listings)
    contracts = dict(_by_day(listings, date_of))
    named: dict[date, set[SeriesName]] = defaultdict(set)
    for day, name in mentions:
        named[day].add(name)
    actions = {row.date for row in instrument.schedule}
    outcomes: list[AnyBatch] = []
    effects: list[Effect] = []
    for day in sorted(
        day for day in {*actions, *contracts, *named, *prices.by_date} if day >= since
    ):
        if day in actions:
            adjusted, caused = instrument.adjust(day, prices)
            instrument = reduce(Instrument.evolve, adjusted, instrument)
            outcomes, effects = outcomes + adjusted, effects + caused
        names = named[day].union(row.series for row in prices.by_date.get(day, ()))
        listed, refused = instrument.list_series(day, contracts.get(day, ()), names)
        instrument = reduce(Instrument.evolve, listed, instrument)
        outcomes += listed
        if refused := refused + instrument.refused_prices(day, prices):
            rows = (suspense.row(*refusal) for refusal in refused)
            outcomes += Outcomes().extend(RowsSuspended, rows).events()
    return InstrumentDays(instrument, outcomes, effects)


class MemberDays:
    """Takes members' positions through the days, once the instruments' are decided."""

    def __init__(
        self,
        instruments: Mapping[str, Instrument],
        effects: Sequence[Effect],
        meant: Mapping[Mention, list[SeriesId]] | None = None,
    ) -> None:
        """`meant` has the names that have been looked up already."""
        self._effects, self._day = effects, cache(partial(TradingDay, instruments))
        for (day, name), found in (meant or {}).items():
            self._day(day)[name] = found[0] if len(found) == 1 else None

    def outcomes(self, positions: MemberPositions, facts: Postings) -> list[AnyBatch]:
        """`positions` are as they stood when the first of these days began."""
        outcomes: list[AnyBatch] = []
        latest: list[AnyBatch] = []
        for _, command in sorted(self._agenda(facts), key=itemgetter(0)):
            positions = reduce(MemberPositions.evolve, latest, positions)
            latest = [event for event in command(positions) if event.rows]
            outcomes += latest
        return outcomes

    def _agenda(self, facts: Postings) -> list[tuple[date, _Command]]:
        agenda: list[tuple[date, _Command]] = [
            (effect.date, partial(_undergo, effect)) for effect in self._effects
        ]
        suspense = Suspense(facts)

        def add(
            book: Callable[[MemberPositions, list[R], TradingDay, Suspense], list[AnyBatch]],
            days: Iterable[tuple[date, list[R]]],
        ) -> None:
            for day, rows in days:
                agenda.append((day, partial(_book, book, rows, self._day(day), suspense)))

        add(MemberPositions.book_trades, _by_day(facts.rows(events.TradesReported), _of_trades))
        add(MemberPositions.book_orders, _by_day(facts.rows(events.OrdersReported), _of_orders))
        add(MemberPositions.take_on, _by_day(facts.rows(events.BalancesReported), _of_balances))
        return agenda


_of_trades = attrgetter("date", "account", "time", "trade_id")
_of_balances = attrgetter("date", "account", "series.spelling")


def _of_orders(order: Order) -> tuple[date, str, str, str, bool]:
    return order.date, order.account, order.time, order.order_id, order.status != "open"


def _by_day(rows: list[R], order: Callable[[R], tuple[object, ...]]) -> list[tuple[date, list[R]]]:
    return [(day, list(found)) for day, found in groupby(sorted(rows, key=order), date_of)]


def _undergo(effect: Effect, positions: MemberPositions) -> list[AnyBatch]:
    return [positions.undergo(effect)]


def _book(
    book: Callable[[MemberPositions, list[R], TradingDay, Suspense], list[AnyBatch]],
    rows: list[R],
    day: TradingDay,
    suspense: Suspense,
    positions: MemberPositions,
) -> list[AnyBatch]:
    return book(positions, rows, day, suspense)
