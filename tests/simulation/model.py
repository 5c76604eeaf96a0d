"""The books, worked out the slow and plain way: every fact known, one day after another.

It imports nothing from the product. It has no events, restatements or snapshots to get wrong.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from tests.simulation.facts import CALENDAR, DAYS, Name, Row

STANDARD_LOT = 100
EUREX_WHOLE_SIZES_FROM = date(2025, 11, 14)
STALE_DAYS = 5
_BARE_CANCELLATION = (None, "", "", "", None, None, None, None)
"""A cancellation is known by its id alone, so it waits with no date, holder or series."""


class UnspecifiedError(Exception):
    """The rules do not say what these facts come to."""


def rounded(value, places):
    return value.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)


@dataclass(eq=False)
class Series:
    name: Name
    venue: str
    underlying: str
    multiplier: Decimal
    shares: Decimal
    currency: str
    reference_price: Decimal | None = None

    @property
    def terms(self):
        return self.venue, self.underlying, self.multiplier, self.shares, self.currency

    @property
    def deliverable(self):
        return f"{self.shares.normalize():f} {self.underlying}"


@dataclass
class Order:
    row: Row
    status: str
    cancelled_on: date | None = None


def books(rows, actions):
    """Each calendar day's answers to the queries. `actions` are those in force."""
    model, answers = Model(), {}
    rows, orphans = corrected(rows)
    for day in CALENDAR:
        model.open(day, [action for action in actions if action.date == day])
        model.book([row for row in rows if row.date == day])
        answers[day] = model.answers(orphans)
    return answers


def eve(day):
    return DAYS[DAYS.index(day) - 1]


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
    def __init__(self):
        self.day = None
        self.live = {}
        self.held = defaultdict(dict)
        """Long and short, by series and then by member and account."""
        self.prices = {}
        self.replaced = {}
        self.orders, self.cash, self.suspense, self.margins = {}, [], [], []

    def open(self, day, actions):
        self.day = day
        self.live = {name: one for name, one in self.live.items() if name.expiry >= day}
        self._end_orders({symbol for action in actions for symbol in action.symbols})
        for action in actions:
            self._adjust(action)

    def book(self, rows):
        for row in rows:
            if row.file == "contracts":
                self._list(row)
        rows = [row for row in rows if row.file != "contracts"]
        self._list_new_strikes(rows)
        for row in sorted(rows, key=lambda row: (row.file == "positions", row.time, row.id)):
            series = self.live.get(row.name)
            if series is None or not getattr(self, f"_book_{row.file}")(row, series):
                self.suspense.append(row)
        self._pay_margins()

    def _end_orders(self, symbols):
        """Orders go after the close of the last session, so they are still open as of that day."""
        for order in self.orders.values():
            if order.status == "open" and order.row.name.expiry < self.day:
                order.status = "expired"
            elif order.status == "open" and order.row.name.symbol in symbols:
                order.status, order.cancelled_on = "cancelled", eve(self.day)

    def _list(self, row):
        terms = row.venue, row.underlying, row.multiplier, row.shares, row.currency
        if self.live.setdefault(row.name, Series(row.name, *terms)).terms != terms:
            raise UnspecifiedError("a series is listed again with other terms")

    def _list_new_strikes(self, rows):
        new = [row for row in rows if row.name not in self.live and self._may_list(row.name)]
        for row in sorted(new, key=lambda row: row.spelling != "osi"):
            if row.name not in self.live and (terms := self._terms_of_new(row)):
                self.live[row.name] = Series(row.name, *terms)

    def _may_list(self, name):
        since = self.replaced.get(name)
        is_stale = since and DAYS.index(self.day) - DAYS.index(since) <= STALE_DAYS
        return name.strike and name.expiry >= self.day and not is_stale

    def _terms_of_new(self, row):
        symbol, _, expiry, _, version = row.name
        siblings = {
            series.terms
            for name, series in self.live.items()
            if name.strike and (name.symbol, name.expiry, name.version) == (symbol, expiry, version)
        }
        if len(siblings) > 1:
            raise UnspecifiedError("a new strike's expiry has more than one set of terms")
        if not siblings and row.spelling == "osi" and symbol.isalpha():
            standard = "OCC", symbol, Decimal(100), Decimal(100), "USD"
            if any(one.terms != standard for one in self.live.values() if one.name[0] == symbol):
                raise UnspecifiedError("a plain root is not a standard class")
            return standard
        return next(iter(siblings), None)

    def _book_positions(self, row, series):
        self.held[series][row.member, row.account] = row.long, row.short
        return True

    def _book_prices(self, row, series):
        self.prices[series, row.date] = row.price
        return True

    def _book_orders(self, row, series):
        cancelled_on = row.date if row.status == "cancelled" else None
        self.orders[row.id, series] = Order(row, row.status or "open", cancelled_on)
        return True

    def _book_trades(self, row, series):
        long, short = self.held[series].get((row.member, row.account), (0, 0))
        buys = row.side == "buy" or row.type == "assignment"
        opposite = short if buys else long
        if row.open_close == "close" or row.type in ("exercise", "assignment"):
            closed = row.quantity
        else:
            closed = 0 if row.open_close == "open" else min(opposite, row.quantity)
        if closed > opposite:
            return False
        opened = row.quantity - closed
        after = (long + opened, short - closed) if buys else (long - closed, short + opened)
        self.held[series][row.member, row.account] = after
        return True

    def _adjust(self, action):
        """All at once, so that a new strike may be another series' old one."""
        before, self.live = self.live, {}
        for name, series in sorted(before.items(), key=lambda one: one[0].symbol in action.symbols):
            twins = []
            if name.symbol in action.symbols:
                twins = self._adjust_series(series, action)
                if (series.name.symbol, series.name.version) != (name.symbol, name.version):
                    self.replaced.pop(name, None)
                elif series.name != name:
                    self.replaced[name] = self.day
            for one in (series, *twins):
                self._enter(one)

    def _enter(self, series):
        """Series that end up with one name are summed. Orders stay with the first."""
        first = self.live.setdefault(series.name, series)
        if first is series:
            return
        if first.terms != series.terms:
            raise UnspecifiedError("two series with different terms come to have one name")
        for holder, (long, short) in self.held.pop(series, {}).items():
            had = self.held[first].get(holder, (0, 0))
            self.held[first][holder] = had[0] + long, had[1] + short

    def _adjust_series(self, series, action):
        """Gives the O-class's series, if one is split off."""
        old = series.name
        series.name = old._replace(symbol=action.renames.get(old.symbol, old.symbol))
        series.underlying = action.new_underlying or series.underlying
        if old.expiry == action.unadjusted:
            return []
        for holder, (long, short) in self.held[series].items():
            self.held[series][holder] = long * action.factor, short * action.factor
        if action.venue == "OCC":
            strike = rounded(old.strike / (action.divisor or 1) - (action.reduction or 0), 2)
            if strike <= 0:
                raise UnspecifiedError("a strike falls to zero")
            series.name = series.name._replace(strike=strike)
            series.multiplier = action.multiplier or series.multiplier
            series.shares, series.underlying = action.shares, action.ticker
            return []
        return self._apply_ratio(series, action, action.o_classes.get(old.symbol))

    def _apply_ratio(self, series, action, o_class):
        ratio, old_lot, is_eurex = action.ratio, series.multiplier, action.venue == "EUREX"
        cum_price = self.prices.get((series, eve(self.day)))
        is_option = series.name.strike is not None
        is_whole = not is_eurex or (is_option and self.day >= EUREX_WHOLE_SIZES_FROM)
        lot = old_lot if action.factor > 1 else rounded(old_lot / ratio, 0 if is_whole else 4)
        series.multiplier = series.shares = lot
        if is_option:
            strike, version = rounded(series.name.strike * ratio, 2), series.name.version + is_eurex
            series.name = series.name._replace(strike=strike, version=version)
            if is_whole and action.factor == 1 and old_lot != lot * ratio:
                each = cum_price and rounded(cum_price * (old_lot - lot * ratio), 2)
                self._pay(series, self.held[series], "equalisation", each, "estimated")
        else:
            series.reference_price = cum_price and rounded(cum_price * ratio, 4)
        twins = []
        if o_class and lot > STANDARD_LOT:
            twins = [replace(series, name=series.name._replace(symbol=o_class))]
            series.multiplier = series.shares = Decimal(STANDARD_LOT)
            twins[0].multiplier = twins[0].shares = lot - STANDARD_LOT
            self.held[twins[0]] = dict(self.held[series])
        if not is_option:
            self.margins += [(one, dict(self.held[one])) for one in (series, *twins)]
        return twins

    def _pay_margins(self):
        for series, opening in self.margins:
            price, reference = self.prices.get((series, self.day)), series.reference_price
            each = price and reference and rounded((price - reference) * series.multiplier, 2)
            self._pay(series, opening, "variation_margin", each, "final")
        self.margins = []

    def _pay(self, series, holders, type, each, status):
        for holder, (long, short) in holders.items():
            if long != short:
                paid = (None, "pending") if each is None else (each * (long - short), status)
                self.cash.append((self.day, *holder, *series.name, type, *paid, series.currency))

    def answers(self, orphans):
        live = self.live.values()
        return {
            "contracts": [
                (*one.name, *one.terms[:3], one.deliverable, one.currency, one.reference_price)
                for one in live
            ],
            "positions": [
                (*holder, *one.name, *position, one.multiplier, one.deliverable)
                for one in live
                for holder, position in self.held[one].items()
                if position != (0, 0)
            ],
            "orders": [
                (row.id, row.account, *row.name, row.quantity, one.status, one.cancelled_on)
                for one in self.orders.values()
                for row in [one.row]
            ],
            "cash": list(self.cash),
            "suspense": [
                (row.date, row.member, row.account, *row.name)
                for row in self.suspense + [one for one in orphans if one.type == "correct"]
                if row.date <= self.day
            ]
            + [_BARE_CANCELLATION for one in orphans if one.type == "cancel"],
        }


COLUMNS = {
    "contracts": "SERIES venue underlying multiplier deliverable currency reference_price",
    "positions": "member account SERIES long short multiplier deliverable",
    "orders": "order_id account SERIES quantity status cancelled_on",
    "cash": "date member account SERIES type amount status currency",
    "suspense": "date member account SERIES",
}
"""The columns of `Model.answers`, as the queries name them."""
