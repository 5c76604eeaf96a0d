"""The MemberPositions aggregate: what one member's accounts hold, in the symbols of one shelf."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from operator import attrgetter, itemgetter
from typing import Self

from attrs import Factory, evolve, field, frozen

from domain.books.facts import Balance, Order, Trade
from domain.books.outcomes import Cash, Contradiction, Exercise, Movement, OrderState
from domain.books.postings import Outcomes
from domain.events import AnyBatch, Event
from domain.instruments import effects
from domain.instruments.events import NoticeContradicted, RowsSuspended
from domain.instruments.series import OPTIONS, SeriesId
from domain.positions import events
from domain.positions.accounts import FLAT, Accounts, Held, Position, packed
from domain.positions.trading_day import Suspense, TradingDay

Orders = Mapping[tuple[str, SeriesId, str], OrderState]
"""The latest state of each order, by account, series and id."""

_DELIVERING = "exercise", "assignment"
_CASH_EVENTS = {
    "equalisation": events.EqualisationBooked,
    "variation_margin": events.VariationMarginBooked,
    "close_out": events.CloseOutBooked,
}
_new = tuple.__new__  # Twice as fast as calling a named tuple, which tells over a million rows.


@frozen
class MemberPositions:
    member: str
    holdings: Accounts = field(factory=Accounts, converter=packed)
    orders: Orders = Factory(dict)

    def evolve(self, event: Event) -> Self:
        match event:
            case events.PositionsMoved():
                sign = -1 if event.reverses else 1
                return evolve(self, holdings=self.holdings.moved(event.rows, sign))
            case events.OrdersChanged():
                states = {(row.account, row.series, row.order_id): row for row in event.rows}
                return evolve(self, orders={**self.orders, **states})
        return self

    def book_trades(
        self, trades: Sequence[Trade], day: TradingDay, suspense: Suspense
    ) -> list[AnyBatch]:
        outcomes, moves, held = Outcomes(self.member), [], dict[tuple[str, SeriesId], Position]()
        trades, waiting = day.shown_actions.sift(trades, self.holdings.position)
        for trade, reason in waiting.items():
            outcomes.add(RowsSuspended, suspense.row(trade, reason))
        for trade in trades:
            account, delivers = trade.account, trade.type in _DELIVERING
            if (series := day[trade.series]) is None:
                outcomes.add(RowsSuspended, suspense.row(trade, day.why_unknown(trade.series)))
                continue
            before = held.get((account, series)) or self.holdings.position(account, series)
            after = _after_trade(before, trade)
            if after is None or (delivers and trade.series.kind not in OPTIONS):
                reason = _why_not(before, after, day.terms(trade.series, series).doubt)
                outcomes.add(RowsSuspended, suspense.row(trade, reason))
                continue
            if delivers:
                terms = day.terms(trade.series, series)
                is_provisional = terms.assumed or terms.deliverable.is_pending
                what = trade.trade_id, trade.type, trade.quantity, is_provisional
                outcomes.add(
                    events.ExercisesBooked, Exercise._make((day.date, account, series, *what))
                )
            held[account, series] = after
            row = day.date, account, series, *before, *after, trade.trade_id, None
            moves.append(_new(Movement, row))
        return [*self._moving(events.TradesBooked, moves), *outcomes.events()]

    def take_on(
        self, balances: Iterable[Balance], day: TradingDay, suspense: Suspense
    ) -> list[AnyBatch]:
        outcomes, moves, when = Outcomes(self.member), [], day.date
        for account, found in groupby(balances, attrgetter("account")):
            held, stated = self.holdings[account], Held()
            for balance in found:
                _, _, name, _, _, long, short = balance
                if (series := day[name]) is None:
                    outcomes.add(RowsSuspended, suspense.row(balance, day.why_unknown(name)))
                elif series not in stated:
                    stated[series] = long, short
                    had_long, had_short = held.get(series, FLAT)
                    row = when, account, series, had_long, had_short, long, short, "", None
                    moves.append(_new(Movement, row))
                elif stated[series] != (long, short):
                    reason = "a row that names the series otherwise has another balance"
                    outcomes.add(RowsSuspended, suspense.row(balance, reason))
        return [*self._moving(events.PositionsTakenOn, moves), *outcomes.events()]

    def book_orders(
        self, orders: Iterable[Order], day: TradingDay, suspense: Suspense
    ) -> list[AnyBatch]:
        outcomes, turns = Outcomes(self.member), dict[object, int]()
        for order in orders:
            if (series := day[order.series]) is None:
                outcomes.add(RowsSuspended, suspense.row(order, day.why_unknown(order.series)))
                continue
            key = order.account, series, order.order_id
            turns[key] = turns.get(key, 0) + 1
            terms = order.side, order.quantity, order.price, order.status
            cancelled_on = day.date if order.status == "cancelled" else None
            state = OrderState._make((day.date, *key, turns[key], day.date, *terms, cancelled_on))
            outcomes.add(events.OrdersBooked, state)
        return outcomes.events()

    def undergo(self, effect: effects.Effect) -> AnyBatch:
        match effect:
            case effects.Multiply():
                return self.multiply(effect)
            case effects.Cancel():
                return self.cancel_orders(effect)
            case effects.Pay():
                return self.pay(effect)
            case effects.SplitOff():
                return self._transfer(events.PositionsSplitOff, effect, effect.into, keep=True)
            case effects.Merge():
                return self._transfer(events.PositionsMerged, effect, effect.into)
            case effects.Close():
                nowhere = dict.fromkeys(effect.series)
                return self._transfer(events.PositionsClosedOut, effect, nowhere)
            case effects.Forbid():
                return self.contradict(effect)
        raise TypeError(f"{effect} does nothing to positions")

    def multiply(self, step: effects.Multiply) -> events.PositionsMultiplied:
        day, n, why, line = step.date, step.factor, f"× {step.factor}", step.line
        rows = [
            _new(Movement, (day, account, series, long, short, long * n, short * n, why, line))
            for account, series, long, short in self._open_in(step.series)
        ]
        return events.PositionsMultiplied("", self.member, tuple(rows), action=step.action)

    def cancel_orders(self, step: effects.Cancel) -> events.OrdersCancelled:
        rows = (
            order._replace(
                date=step.date, turn=0, status="cancelled", cancelled_on=step.last_session
            )
            for _, order in sorted(self.orders.items())
            if order.status == "open" and order.series in step.series
        )
        return events.OrdersCancelled("", self.member, tuple(rows), action=step.action)

    def pay(self, step: effects.Pay) -> events.CashBooked:
        rows = []
        for account, series, long, short in self._open_in(step.payments):
            if net := long - short:
                each = step.payments[series]
                amount, working = None, each.working
                if each.amount is not None:  # Adding 0 turns -0 into 0.
                    amount, working = each.amount * net + 0, f"{working} a contract, × {net}"
                details = step.type, amount, each.currency, each.status, working, step.line
                rows.append(_new(Cash, (step.date, account, series, *details)))
        return _CASH_EVENTS[step.type]("", self.member, tuple(rows), action=step.action)

    def contradict(self, step: effects.Forbid) -> NoticeContradicted:
        rows = (
            Contradiction(step.date, account, series, step.findings[series])
            for account, series, _, _ in self._open_in(step.findings)
        )
        return NoticeContradicted("", self.member, tuple(rows), action=step.action)

    def _transfer(
        self,
        kind: type[events.PositionsMoved],
        step: effects.Effect,
        into: Mapping[SeriesId, SeriesId | None],
        *,
        keep: bool = False,
    ) -> events.PositionsMoved:
        rows, held = [], dict[tuple[str, SeriesId], Position]()
        for account, series, long, short in self._open_in(into):
            position = long, short
            if not keep:
                rows.append(Movement(step.date, account, series, *position, *FLAT, "", step.line))
            if (other := into[series]) is not None:
                before = held.get((account, other)) or self.holdings.position(account, other)
                after = held[account, other] = before[0] + position[0], before[1] + position[1]
                rows.append(Movement(step.date, account, other, *before, *after, "", step.line))
        return kind("", self.member, tuple(rows), action=step.action)

    def _moving(self, kind: type[events.PositionsMoved], rows: list[Movement]) -> list[AnyBatch]:
        return [kind("", self.member, tuple(rows))] if rows else []

    def _open_in(self, chosen: Collection[SeriesId]) -> Iterator[tuple[str, SeriesId, int, int]]:
        for account in sorted(self.holdings):
            for series, long, short in sorted(self.holdings.records(account), key=itemgetter(0)):
                if series in chosen:
                    yield account, series, long, short


def _after_trade(before: Position, trade: Trade) -> Position | None:
    """Unless it says otherwise, a trade closes the opposite side first. None if it cannot close."""
    buys, quantity, intent = trade.side == "buy", trade.quantity, trade.open_close
    same, opposite = before if buys else before[::-1]
    closed = 0 if intent == "open" else quantity if quantity < opposite else opposite
    if intent == "close" and closed < quantity:
        return None
    same, opposite = same + quantity - closed, opposite - closed
    return (same, opposite) if buys else (opposite, same)


def _why_not(before: Position, after: Position | None, doubt: str) -> str:
    if after is None:
        excess = f"it closes more than is held (long {before[0]}, short {before[1]})"
        return f"{excess}. {doubt}" if doubt else excess
    return "only an option can be exercised or assigned"
