"""Making up what happened to one share's contracts over nine trading days."""

from dataclasses import replace
from decimal import Decimal
from itertools import count

from tests.simulation.facts import DAYS, EXPIRIES, Action, Name, Row
from tests.simulation.model import Model, UnspecifiedError

ISIN, NEW_ISIN = "NL0000990018", "NL0000990026"
HOLDERS = [("M1", "A"), ("M1", "B"), ("M2", "A"), ("M2", "C")]
# 40 halves into 20, and 20 and 20.01 come to one strike when divided by four.
STRIKES = [Decimal(strike) for strike in ("20", "20.01", "40", "25", "10")]
RATIOS = [Decimal(ratio) for ratio in ("0.96052632", "0.77519380", "0.8", "0.24", "0.5", "1.07")]
_OPPOSITE = {"buy": "sell", "sell": "buy", "exercise": "assignment", "assignment": "exercise"}


class History:
    """The rows and actions are the truth. How they reach the ledger is a Delivery's business.

    In a balanced history every row has its mirror image in another member's account.
    """

    def __init__(self, random):
        self.random = random
        self.venue = random.choice(["OCC", "OCC", "EURONEXT", "EURONEXT", "EUREX"])
        self.is_balanced = random.random() < 0.2
        while True:
            try:
                self._live_through()
                return
            except UnspecifiedError:
                continue

    def _live_through(self):
        self.rows, self.actions = [], []
        self._model, self._ids, self._names = Model(), count(1), []
        self._roots = iter(["DEF", "GHI", "JKL", "MNO", "PQR", "STU"])
        effective = self.random.sample(DAYS[1:], self.random.randint(1, 3))
        for day, tomorrow in zip(DAYS, [*DAYS[1:], None], strict=True):
            self._model.open(day, [])
            actions = [self._action(day)] if day in effective and self._model.live else []
            self._model.open(day, actions)
            self.actions += actions
            self._record(self._listings(day))
            self._names += [name for name in self._model.live if name not in self._names]
            self._record(self._dealings(day, is_priced=day in effective or tomorrow in effective))

    def _record(self, rows):
        rows = list({row.key: row for row in rows}.values())
        self._model.book(rows)
        self.rows += rows

    def _chance(self, probability):
        return self.random.random() < probability

    def _listings(self, day):
        if day == DAYS[0]:
            names = [self._option("ABC", day) for _ in range(self.random.randint(2, 4))]
            names += [
                names[0]._replace(strike=strike) for strike in STRIKES[: self._chance(0.4) * 3]
            ]
            if self.venue != "OCC" and self._chance(0.7):
                names.append(Name("ABF", "future", self.random.choice(EXPIRIES), None))
        else:
            names = [self._option("ABC", day)] * self._chance(0.15)
        return [self._listing(day, name) for name in names if name not in self._model.live]

    def _option(self, symbol, day):
        expiry = self.random.choice([expiry for expiry in EXPIRIES if expiry >= day])
        kind = self.random.choice(["call", "call", "put"])
        return Name(symbol, kind, expiry, self.random.choice(STRIKES))

    def _listing(self, day, name):
        is_occ = self.venue == "OCC"
        terms = self.venue, "ABC" if is_occ else ISIN, Decimal(100), Decimal(100), "EUR"
        terms = (*terms[:4], "USD") if is_occ else terms
        for other, series in self._model.live.items():
            if (other.symbol, other.expiry, other.version) == (name.symbol, name.expiry, 0):
                terms = series.terms
        fields = "venue", "underlying", "multiplier", "shares", "currency"
        return Row("contracts", day, name, **dict(zip(fields, terms, strict=True)))

    def _dealings(self, day, is_priced):
        makers = [self._balance] * 4 if day == DAYS[0] else []
        choices = [self._trade] * 5 + [self._balance, self._order, self._order]
        makers += self.random.choices(choices, k=self.random.choice([0, 0, 1, 2, 3]))
        rows = [make(self._heading(day)) for make in makers]
        # The order of a day's trades shows only where one account trades a series more than once.
        again = [row for row in rows if row.file == "trades" and self._chance(0.3)]
        rows += [self._trade(replace(row, type="", open_close="")) for row in again]
        if self.is_balanced:
            rows += [self._mirror(row) for row in rows]
        resting = [one.row for one in self._model.orders.values() if one.status == "open"]
        for order in resting:
            if self._chance(0.15):
                status = self.random.choice(["open", "filled", "cancelled"])
                rows.append(replace(order, date=day, status=status, quantity=order.quantity + 1))
        if is_priced and self.venue != "OCC":
            names = [name for name in self._model.live if self._chance(0.75)]
            rows += [Row("prices", day, name, price=self._price()) for name in names]
        return rows

    def _heading(self, day):
        """Mostly a series that is held or live; at times a new strike, or a name from the past."""
        live = list(self._model.live) or self._names
        held = [name for name, one in self._model.live.items() if self._model.held[one]]
        name = self.random.choice(
            self.random.choice([held or live] * 4 + [live] * 2 + [self._names])
        )
        if name.strike and self._chance(0.15):
            name = self._option(name.symbol, day)._replace(version=name.version)
        member, account = self.random.choice(HOLDERS[: 2 if self.is_balanced else None])
        spelling = self.random.choice(["date", "month", *["osi"] * 2 * (self.venue == "OCC")])
        return Row("", day, name, spelling, member, account)

    def _price(self):
        return Decimal(self.random.randint(50, 4000)) / 100

    def _balance(self, row):
        long, short = self.random.choices([0, 0, 3, 7, 12], k=2)
        return replace(row, file="positions", long=long, short=short)

    def _deal(self, row, file):
        side, quantity = self.random.choice(["buy", "sell"]), self.random.randint(1, 8)
        id = f"{file[0].upper()}{self.random.randint(10, 99)}-{next(self._ids)}"
        return replace(row, file=file, id=id, side=side, quantity=quantity, price=self._price())

    def _order(self, row):
        status = self.random.choice(["", "open", "open", "filled", "cancelled"])
        return replace(self._deal(row, "orders"), status=status)

    def _trade(self, row):
        time = self.random.choice(["09:30", "12:00", "15:45"])
        trade = replace(self._deal(row, "trades"), time=time)
        if row.name.strike and self._chance(0.12):
            type = self.random.choice(["exercise", "assignment"])
            return replace(
                trade, type=type, side="", price=None, quantity=self.random.randint(1, 3)
            )
        return replace(trade, open_close=self.random.choice(["", "", "open", "open", "close"]))

    def _mirror(self, row):
        side, type = _OPPOSITE.get(row.side, ""), _OPPOSITE.get(row.type, "")
        swapped = {"long": row.short, "short": row.long, "side": side, "type": type}
        return replace(row, member="M2", id=row.id and f"{row.id}m", **swapped)

    def _action(self, day):
        symbols = sorted({name.symbol for name in self._model.live})
        if self.venue == "OCC":
            return self._occ_action(day, self.random.choice(symbols))
        action = Action(self.venue, day, tuple(symbols), ratio=self.random.choice(RATIOS))
        if self._chance(0.2):
            action = replace(action, renames={symbols[0]: next(self._roots)})
        if self._chance(0.15):
            action = replace(action, new_underlying=NEW_ISIN)
        if self.venue == "EUREX":
            return action
        if self._chance(0.25):
            factor = self.random.choice([2, 4])
            return replace(action, factor=factor, ratio=1 / Decimal(factor))
        if self._chance(0.35) and action.ratio < 1:
            return replace(action, o_classes={self.random.choice(symbols): next(self._roots)})
        return replace(action, unadjusted=EXPIRIES[1] if self._chance(0.3) else None)

    def _occ_action(self, day, symbol):
        one = next(series for name, series in self._model.live.items() if name.symbol == symbol)
        action = Action("OCC", day, (symbol,), shares=one.shares, ticker=one.underlying)
        kind = self.random.choice(["split", "split", "odd", "reverse", "dividend", "rename"])
        if kind == "split":
            factor = self.random.choice([2, 4])
            return replace(action, factor=factor, divisor=Decimal(factor))
        if kind == "dividend":
            return replace(action, reduction=self.random.choice([Decimal("0.35"), Decimal(5)]))
        if kind == "rename" and symbol.isalpha():
            root = next(self._roots)
            return replace(action, renames={symbol: root}, ticker=root, new_underlying=root)
        adjusted = {symbol: f"{symbol}{len(self.actions) + 1}"} if symbol.isalpha() else {}
        if kind == "odd" and one.multiplier == one.shares == 100:
            lot = Decimal(150)
            return replace(action, renames=adjusted, divisor=lot / 100, multiplier=lot, shares=lot)
        return replace(action, renames=adjusted, shares=max(one.shares // 5, Decimal(1)))
