"""The books, worked out the slow and plain way: every fact known, one day after another.

It imports nothing from the product. It has no events, restatements or snapshots to get wrong.
Where the rules do not say what the facts come to, it notes that in `unspecified` and carries on.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import combinations

from tests.simulation import adjustments
from tests.simulation.adjustments import adjusted, concerns
from tests.simulation.answers import answer
from tests.simulation.catalogue import Catalogue, Series
from tests.simulation.facts import HUNDRED, Basket, Name, Row, Terms, rounded

BROKEN_CHAIN = "a memo starts from a basket that the books do not have"


@dataclass
class Order:
    row: Row
    name: Name
    status: str
    cancelled_on: date | None = None


@dataclass
class Exercise:
    row: Row
    series: Series
    name: Name
    terms: Terms
    is_assumed: bool | None
    root: str
    """Of its class today. A pricing of cash in lieu is owed though the series has expired."""
    basket: Basket
    """Of its class today, for as long as it waits for that pricing."""
    priced: Decimal | None = None


def books(season, rows, actions, settled=None, days=()):
    """The model after its last day, with `answers` for the days asked."""
    model = Model(season, settled)
    rows, model.orphans = corrected(rows)
    model.last_listing = max(
        (row.date for row in rows if row.file == "contracts"), default=date.min
    )
    steps = [step for one in actions for step in (one, one.second_step) if step]
    for day in sorted({*season.days, *days}):
        model.open(day)
        for action in _in_order([step for step in steps if step.date == day]):
            model.adjust(action)
        model.end_morning()
        model.book([row for row in rows if row.date == day])
        if day in days:
            model.answers[day] = answer(model)
    return model


def _in_order(actions):
    left = sorted(actions, key=lambda action: action.number)
    while left:
        waiting = {action.number for action in left}
        yield left.pop(next(n for n, one in enumerate(left) if one.follows not in waiting))


def corrected(rows):
    """The rows as they should be, and the corrections whose trades have not come."""
    changes = {row.id: row for row in rows if row.type in ("correct", "cancel")}
    standing = []
    for row in rows:
        if row.type not in ("correct", "cancel"):
            latest = changes.pop(row.id, row)
            standing += [latest] * (latest.type != "cancel")
    return standing, list(changes.values())


class Model:
    def __init__(self, season, settled=None):
        self.season, self.unspecified, self.answers = season, [], {}
        self.catalogue = Catalogue(settled or {}, self._unspecified)
        self.orders, self.cash, self.suspense, self.orphans = {}, [], [], []
        self.exercises, self.dividends, self.dividend_futures = [], [], []
        self.ratios, self.first_isin = defaultdict(list), {}
        self.starting_baskets, self._old_isins = defaultdict(set), set()
        self.unknown_orders = set()
        """Numbers of actions whose order on their day matters, and is not given."""

    @property
    def live(self):
        return self.catalogue.live

    def _unspecified(self, fact, why):
        self.unspecified.append((fact.origin, why))

    def open(self, day):
        self.day = day
        self.catalogue.live = {name: one for name, one in self.live.items() if name.expiry >= day}
        for order in self.orders.values():
            if order.status == "open" and order.name.expiry < day:
                order.status = "expired"
        self._at_close = {one: (one.name, one.terms) for one in self.live.values()}
        self._roots_at_close = [(one, one.root) for one in self.exercises]
        self._today, self._taken, self._born = set(), defaultdict(list), []
        self._carried, self._scaled = {}, {}
        self._cum_prices, self._payments, self._margined = {}, [], []

    def adjust(self, action):
        follows = action.follows in self._today
        self._today.add(action.number)
        for series, before in self._at_close.items():
            name, terms = (series.name, series.terms) if follows else before
            is_followed = any(one.number == action.follows for one in self._taken.get(series, ()))
            if concerns(action, name, terms) != concerns(action, *before) and not is_followed:
                self._unspecified(
                    action, "a symbol changes hands by an action that is not followed"
                )
            if concerns(action, name, terms) and not series.is_closed:
                self._check_start(series, action)
                self._adjust_series(series, action)
            elif concerns(action, name, terms) and not follows:
                self._unspecified(action, "a series is closed out on a day with another action")
            elif name.kind == "dividend_future" and terms.underlying == action.isin:
                self._unspecified(action, "an action omits its share's dividend future")
        if action.venue == "OCC":
            self.catalogue.note_memo(action)
            self._follow_exercises(action, follows)
            return
        if action.close_out:
            self.catalogue.last_expiry |= dict.fromkeys(action.symbols, date.min)
        share = self.first_isin.get(action.isin, action.isin)
        if action.new_underlying:
            self._old_isins.add(action.isin)
            if self.ratios.get(action.new_underlying):
                self._unspecified(action, "an earlier action is on the ISIN that this one brings")
        self.first_isin[action.new_underlying or action.isin] = share
        if action.ratio:
            self.ratios[share].append((self.day, action.ratio))
            first = self._scaled.setdefault((share, action.ratio), action)
            if set(first.symbols).isdisjoint(action.symbols):
                self._unspecified(action, "one ratio on other classes may be one event's")

    def _check_start(self, series, action):
        if action.venue == "OCC":
            self.starting_baskets[action.number].add(series.terms.basket)
            if series.terms.basket != action.starts_from:
                self._unspecified(action, BROKEN_CHAIN)
        elif series.terms.underlying != action.isin:
            self._unspecified(action, "the books have another ISIN")
        elif len(series.terms.basket) > 1 and not action.close_out:
            self._unspecified(action, "a package is adjusted")

    def _follow_exercises(self, memo, follows):
        for exercise, root in self._roots_at_close:
            if (exercise.root if follows else root) not in memo.symbols:
                continue
            exercise.root = memo.renames.get(exercise.root, exercise.root)
            exercise.is_assumed = exercise.is_assumed and None
            if exercise.terms.basket.is_pending and not exercise.priced:
                self.starting_baskets[memo.number].add(exercise.basket)
                if memo.starts_from != exercise.basket:
                    self._unspecified(memo, BROKEN_CHAIN)
                exercise.priced, exercise.basket = memo.priced, memo.basket or exercise.basket

    def _adjust_series(self, series, action):
        name, terms = series.name, series.terms
        self._taken[series].append(action)
        if not action.priced and (action.venue != "EUREX" or action.ratio):
            self._cancel_orders(series)
        series.name, series.terms = adjusted(name, terms, action)
        if series.name.strike is not None and series.name.strike <= 0:
            self._unspecified(action, "a strike falls to zero")
        if not series.terms.multiplier:
            self._unspecified(action, "a lot falls to zero")
        if action.basket:
            series.is_assumed = False
        if name.expiry != action.unadjusted:
            factor = action.factor
            series.held = {who: (n * factor, m * factor) for who, (n, m) in series.held.items()}
        cum_price = self._cum_prices.get(series, series.prices.get(self.season.eve(self.day)))
        if action.close_out:
            self._close_out(series, cum_price, action)
        elif adjustments.is_scaled(name, action):
            self._settle_ratio(series, terms.multiplier, cum_price, action)
            self._split_off(series, action.o_classes.get(name.symbol))

    def _cancel_orders(self, series):
        """Orders go after the close of the last session, so they are still open as of that day."""
        for (_, its_series), order in self.orders.items():
            if its_series is series and order.status == "open":
                order.status, order.cancelled_on = "cancelled", self.season.eve(self.day)

    def _close_out(self, series, cum_price, action):
        value = action.close_out.get(series.name)
        if value is None:
            self._unspecified(action, "a close-out gives no value for a series")
        elif not series.name.strike:
            value = cum_price and value - cum_price
        each = None if value is None else rounded(value * series.terms.multiplier, 2)
        self._payments.append((series, series.held, "close_out", each, "final"))
        series.is_closed, series.held = True, {}

    def _settle_ratio(self, series, old_lot, cum_price, action):
        if not series.name.strike:
            series.reference_price = adjustments.reference_price(series.name, cum_price, action)
            self._cum_prices[series] = series.reference_price
            if action.venue == "NSE" and cum_price:
                value = self._carried.get(series, cum_price * old_lot)
                self._carried[series] = value - (action.reduction or 0) * old_lot
            self._margined += [series] * (series not in self._margined)
            return
        if action.venue == "NSE":
            return
        self._cum_prices[series] = cum_price and cum_price * action.ratio
        lost = old_lot - series.terms.multiplier * action.ratio
        if adjustments.is_equalised(series.name, action) and lost:
            lots = old_lot, series.terms.multiplier
            each = cum_price and adjustments.equalisation(cum_price, *lots, action)
            self._payments.append((series, dict(series.held), "equalisation", each, "estimated"))

    def _split_off(self, series, o_class):
        excess = series.terms.multiplier - HUNDRED
        if o_class and excess > 0:
            name, terms = series.name._replace(symbol=o_class), series.terms.with_lot(excess)
            twin = replace(series, name=name, terms=terms, held=dict(series.held), prices={})
            series.terms = series.terms.with_lot(HUNDRED)
            self._born.append(twin)
            self._margined += [twin] * (series in self._margined)
            self.dividend_futures += [twin] * (name.kind == "dividend_future")

    def end_morning(self):
        """Names change all at once, so that a new strike may be another series' old one."""
        self.catalogue.live = {}
        for series in sorted([*self._at_close, *self._born], key=lambda one: one in self._taken):
            if not series.is_closed:
                self._enter(series)
        for series, actions in self._taken.items():
            name, terms = self._at_close[series]
            if series.is_closed or series.name != name:
                self.catalogue.retire(name, terms, series, self.day)
            self._compare_orders(name, terms, actions)
        for payment in self._payments:
            self._pay(*payment)
        self._margined = [(series, dict(series.held)) for series in self._margined]

    def _compare_orders(self, name, terms, actions):
        for one, other in combinations(actions, 2):
            if one.o_classes or other.o_classes:
                self._unspecified(other, "an O-class is split off on a day with another action")
            if other.follows == one.number:
                continue
            if len(actions) > 2 or not (_only_scales(one) and _only_scales(other)):
                self._unspecified(other, "actions of one day meet in a way that no rule orders")
            first, second = (adjusted(name, terms, action) for action in (one, other))
            if adjusted(*first, other) != adjusted(*second, one):
                self.unknown_orders |= {one.number, other.number}

    def _enter(self, series):
        """Series that end up with one name are summed. Orders stay with the first."""
        first = self.live.setdefault(series.name, series)
        if first is series:
            return
        if first.terms != series.terms or not series.name.strike or first.terms.venue == "ASX":
            culprits = self._taken.get(series) or [one[0] for one in self._taken.values()]
            self._unspecified(culprits[-1], "two series with different terms get one name")
        series.merged_into = first
        if first.is_assumed != series.is_assumed:
            first.is_assumed = None
        for holder, (long, short) in series.held.items():
            had = first.held.get(holder, (0, 0))
            first.held[holder] = had[0] + long, had[1] + short

    def book(self, rows):
        self.dividends += [row for row in rows if row.file == "dividends"]
        self._list([row for row in rows if row.file == "contracts"])
        rows = [row for row in rows if row.file not in ("contracts", "dividends")]
        self.catalogue.list_new_strikes(rows)
        seen = set()
        for row in sorted(rows, key=lambda row: (row.file == "positions", row.time, row.id)):
            series = self.catalogue.meant_by(row)
            if not series or not getattr(self, f"_book_{row.file}")(row, series):
                self.suspense.append(row)
            elif (key := (row.file, row.member, row.account, row.id, series)) in seen:
                self._unspecified(row, "two rows under different names give one figure")
            else:
                seen.add(key)
        for series, opening in self._margined:
            price, reference = series.prices.get(self.day), series.reference_price
            lot = series.terms.multiplier
            each = price and reference and price * lot - self._carried.get(series, reference * lot)
            each = each and rounded(each, 2)
            self._pay(series, opening, "variation_margin", each, "final")

    def _list(self, rows):
        for row in rows:
            series = self.catalogue.list(row, {one.name for one in rows})
            if not series:
                self.suspense.append(row)
                continue
            if row.name.kind == "dividend_future" and series not in self.dividend_futures:
                self.dividend_futures.append(series)
                alike = (one for one in self.dividend_futures if one.name[0] == row.name.symbol)
                isins = {one.terms.underlying for one in alike}
                if row.underlying in self._old_isins or len(isins - self._old_isins) > 1:
                    self._unspecified(row, "a dividend future is not on its class's ISIN")
            for exercise in self.exercises:
                if exercise.series.survivor is series and exercise.is_assumed:
                    exercise.is_assumed = False
                elif exercise.root == row.name.symbol:
                    exercise.is_assumed = exercise.is_assumed and None

    def _book_positions(self, row, series):
        series.held[row.member, row.account] = row.long, row.short
        return True

    def _book_prices(self, row, series):
        series.prices[row.date] = row.price
        return True

    def _book_orders(self, row, series):
        cancelled_on = row.date if row.status == "cancelled" else None
        self.orders[row.id, series] = Order(row, series.name, row.status or "open", cancelled_on)
        if sum(id == row.id for id, _ in self.orders) > 1:
            self._unspecified(row, "an order is updated in another series")
        return True

    def _book_trades(self, row, series):
        long, short = series.held.get((row.member, row.account), (0, 0))
        buys = row.side == "buy" or row.type == "assignment"
        opposite, delivers = short if buys else long, row.type in ("exercise", "assignment")
        if row.open_close == "close" or delivers:
            closed = row.quantity
        else:
            closed = 0 if row.open_close == "open" else min(opposite, row.quantity)
        if closed > opposite:
            return False
        opened = row.quantity - closed
        after = (long + opened, short - closed) if buys else (long - closed, short + opened)
        series.held[row.member, row.account] = after
        if delivers:
            state = series.name, series.terms, series.is_assumed, series.name.symbol
            self.exercises.append(Exercise(row, series, *state, series.terms.basket))
        return True

    def _pay(self, series, holders, type, each, status):
        for holder, (long, short) in holders.items():
            if long != short:
                paid = (None, "pending") if each is None else (each * (long - short), status)
                currency = series.terms.currency
                self.cash.append((self.day, *holder, *series.name, type, *paid, currency))


def _only_scales(action):
    changes_basket = action.basket != action.starts_from or action.package or action.close_out
    return not (changes_basket or action.renames or action.new_underlying or action.new_expiry)
