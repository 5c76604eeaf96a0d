"""Making up what happened to the contracts of up to three shares over eleven trading days."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import NamedTuple

from tests.simulation import model, notices
from tests.simulation.dice import Dice
from tests.simulation.facts import (
    DUTCH_IN_OSLO,
    EASTER_IN_OSLO,
    EASTER_IN_SYDNEY,
    MUMBAI,
    NOVEMBER,
    SATURDAY_EXPIRIES,
    Action,
    Basket,
    Name,
    Row,
    Terms,
)

ACTIONS, OPENINGS, DEALINGS = range(1, 5), range(5, 11), range(11, 27)
THROWS = DEALINGS.stop
"""The first throw sets the scene, and these are the others."""
_FUTURES = {"OCC": [], "ASX": [], "NSE": ["future"] * 2}
HOLDERS = [("M1", "A"), ("M1", "B"), ("M2", "A"), ("M2", "C")]
# 40 halves into 20, and 20 and 20.01 come to one strike when divided by four.
STRIKES = [Decimal(strike) for strike in ("40", "20", "20.01", "25", "10")]
_OPPOSITE = {"buy": "sell", "sell": "buy", "exercise": "assignment", "assignment": "exercise"}
_OPPOSITE["transfer"] = "transfer"
_DEALINGS = ["trade"] * 5 + ["balance", "balance", "order", "order_update", "exercise", "exercise"]
_DEALINGS += ["listing", "old_listing", "nights_listings", "dividend", "dividend", "late_future"]
_DEALINGS += ["transfer"]


class Plot(NamedTuple):
    """Actions that chance alone would seldom bring together: each one's kind, day and share."""

    venue: str = ""
    actions: tuple[tuple[str, int, int], ...] = ()
    dealings: tuple[str, ...] = ()
    """More likely than otherwise."""
    has_openings: bool = True


_EXERCISES, _DIVIDENDS = ("exercise",) * 12, ("dividend", "late_future") * 5
PLOTS = [
    *[Plot()] * 8,
    Plot("OCC", (("cash_merger", 1, 0),), has_openings=False),
    Plot("OCC", (("acceleration", 1, 0),), ("old_listing", "trade", "trade") * 3),
    Plot("EUREX", (("", 1, 0),), ("trade", "balance") * 4),
    Plot("OCC", (("fraction", 1, 0), ("cash_dividend", 5, 0), ("pricing", 8, 0)), _EXERCISES),
    Plot("OCC", (("fraction", 1, 0), ("new_ticker", 5, 0), ("pricing", 8, 0)), _EXERCISES),
    Plot("OCC", (("cash_merger", 1, 0),), ("listing",) * 3),
    Plot("OCC", (("new_ticker", 3, 1), ("new_ticker", 3, 0))),
    Plot("EURONEXT", (("", 5, 0), ("", 5, 0)), _DIVIDENDS),
    Plot("EURONEXT", (("", 6, 0),)),
]


@dataclass
class Share:
    venue: str
    ticker: str
    underlying: str
    has_contracts: bool
    """Without a contracts file, its series list themselves from their OSI symbols."""
    symbols: list[str]
    names: dict = field(default_factory=dict)
    """Every name that its series have had, with their terms then."""
    classes: dict = field(default_factory=dict)
    """What memos last left each root with, whether or not a series is left in it."""


def history_of(throws):
    """Throws that lead where the rules are silent are left out, one at a time."""
    left_out = {origin for origin, throw in enumerate(throws) if origin and not throw[0]}
    while True:
        history = History(throws, left_out)
        unspecified = history.unspecified or history.books().unspecified
        if not unspecified:
            return history
        left_out.add(unspecified[0][0])


class History:
    """The rows and actions are the truth. How they reach the ledger is the delivery's business.

    In a balanced history every row has its mirror image in another member's account.
    """

    def __init__(self, throws, left_out):
        self.throws, self.rows, self.actions = throws, [], []
        scene = Dice.for_content(throws[0])
        self.season = scene.pick(
            [NOVEMBER] * 8 + [EASTER_IN_OSLO, DUTCH_IN_OSLO, SATURDAY_EXPIRIES]
        )
        if (spare := Dice(throws[0][18:20])).one_in(5):
            self.season = spare.pick([MUMBAI, EASTER_IN_SYDNEY])
        self.is_balanced = scene.one_in(5)
        self._holders = HOLDERS[: 2 if self.is_balanced else None]
        self._plot = scene.pick([one for one in PLOTS if one.venue in ("", *self.season.venues)])
        self._planned = dict(zip(ACTIONS, self._plot.actions, strict=False))
        count = max([scene.pick([1, 1, 2, 2, 3]), *(n + 1 for _, _, n in self._plot.actions)])
        self.shares = [self._share(n, scene) for n in range(count)]
        self._model = model.Model(self.season)
        self.unspecified = self._model.unspecified
        left_out = left_out | self._thinned()
        plan = self._plan(left_out if self._plot.has_openings else {*left_out, *OPENINGS})
        for day in self.season.days:
            if not self.unspecified:
                self._live_through(day, plan)

    def books(self, settled=None, days=()):
        return model.books(self.season, self.rows, self.actions, settled, days)

    def _share(self, number, dice):
        venue, ticker = dice.pick(self.season.venues), self.season.tickers[number]
        venue = self._plot.venue or venue
        if venue == "OCC":
            return Share(venue, ticker, ticker, not dice.one_in(3), [ticker])
        return Share(venue, ticker, self.season.isins[number], True, [ticker])

    def _thinned(self):
        """Three histories in four are sparse, so that fewer of their facts hide one another."""
        self.is_sparse = Dice(self.throws[0][9:10]).roll(4) > 0
        kept = {ACTIONS[0], *self._planned, *OPENINGS[:2]}
        origins = range(1, THROWS) if self.is_sparse else ()
        return {one for one in origins if one not in kept and self.throws[one][19] % 4}

    def _plan(self, left_out):
        """Each day's throws, with their share. Actions like to fall on one day."""
        plan, days, last = defaultdict(list), self.season.days, None
        for origin in range(1, THROWS):
            dice = Dice.for_content(self.throws[origin])
            is_rare, day = dice.one_in(5), dice.pick(days[1:])
            share = dice.pick([self.shares[0], *self.shares])
            if origin in ACTIONS:
                day = last if dice.one_in(4) and last else day
            if origin in self._planned:
                _, place, number = self._planned[origin]
                is_rare, day, share = False, days[place], self.shares[number]
            if origin not in left_out and not (is_rare and origin in ACTIONS):
                plan[days[0] if origin in OPENINGS else day].append((origin, share, dice))
                last = day
        return plan

    def _live_through(self, day, plan):
        self._day = day
        self._model.open(day)
        for action in self.actions:
            if action.second_step and action.second_step.date == day:
                self._adjust(action.second_step, None)
        for origin, share, dice in plan[day]:
            if origin in ACTIONS and (action := self._action(origin, share, dice)):
                self.actions.append(action)
                self._adjust(action, share)
        self._model.end_morning()
        self._remember_names()
        rows = []
        for origin, share, dice in plan[day]:
            if origin not in ACTIONS:
                kind = "opening" if origin in OPENINGS else self._kind_of_dealing(dice)
                rows += getattr(self, f"_{kind}")(Row(origin, "", day, None), share, dice)
        rows += self._prices(plan[day] + plan[self.season.morrow(day)], rows)
        if self.is_balanced:
            rows += [_mirror(row) for row in rows if row.member == "M1"]
        rows = list({row.key: row for row in rows}.values())
        self._model.book(rows)
        self.rows += rows
        self._remember_names()

    def _kind_of_dealing(self, dice):
        return dice.pick([*_DEALINGS, *self._plot.dealings])

    def _live(self, share):
        series = self._model.live.values()
        return [one for one in series if one.name.symbol in share.symbols and not one.is_closed]

    def _remember_names(self):
        for share in self.shares:
            share.names |= {one.name: one.terms for one in self._live(share)}

    # Actions

    def _action(self, origin, share, dice):
        today = [one for one in self.actions if one.date == self._day]
        earlier = next((one for one in reversed(today) if one.symbols[0] in share.symbols), None)
        follows = earlier.number if earlier and not dice.one_in(3) else ""
        rank = earlier.number[5] if earlier and not follows else dice.roll(10)
        number = f"OCC-5{rank}{origin}1" if share.venue == "OCC" else f"CA251{rank}0{origin}DE1"
        heading = Action(origin, share.venue, number, self._day, (), follows=follows)
        only_scales = bool(earlier and not follows)
        if share.venue == "OCC":
            return self._memo(heading, share, dice, only_scales)
        live = {one.name: one.terms for one in self._live(share)}
        symbols = tuple(sorted({name.symbol for name in live})) or (share.ticker,)
        heading = replace(heading, symbols=symbols, isin=share.underlying)
        if share.venue in ("NSE", "ASX"):
            return notices.circular(heading, dice)
        isins = self.season.isins[3 + self.shares.index(share)], self.season.isins[6]
        return notices.notice(heading, live, dice, *isins, only_scales)

    def _memo(self, heading, share, dice, only_scales):
        classes = {one.name.symbol: one.terms for one in self._live(share)}
        classes = classes | share.classes or {share.ticker: Terms.standard("OCC", share.ticker)}
        pending = [root for root, terms in classes.items() if terms.basket.is_pending]
        root = dice.pick([*classes, *pending * (9 if self._planned else 2)])
        terms = classes[root]
        if not terms.basket.securities and root.isalpha() and dice.one_in(2):
            terms = Terms.standard("OCC", root)
        used = {one.name.symbol for one in self._model.live.values()}
        free = [old for one in self.actions for old in one.renames if old.isalpha()]
        free = [ticker for ticker in free if ticker not in used and ticker != terms.underlying]
        memo = notices.Memo(replace(heading, symbols=(root,)), terms, dice, self.season, free)
        if only_scales:
            return memo.write(dice.pick(["special_dividend", "split"]))
        kind, *_ = self._planned.get(heading.origin, [""])
        return memo.write(kind)

    def _adjust(self, action, share):
        self._model.adjust(action)
        share = share or next(
            (one for one in self.shares if action.symbols[0] in one.classes), None
        )
        if not share:
            self.unspecified.append((action.origin, "a root is renamed between a memo's steps"))
            return
        for new in [*action.renames.values(), *action.o_classes.values()]:
            for other in self.shares:
                other.symbols = [symbol for symbol in other.symbols if symbol != new]
            share.symbols.append(new)
        if action.venue != "OCC":
            share.underlying = action.new_underlying or share.underlying
        elif action.basket:
            (root,) = action.symbols
            terms = share.classes.pop(root, None) or Terms.standard("OCC", root)
            terms = terms._replace(
                underlying=action.new_underlying or terms.underlying,
                multiplier=action.multiplier or terms.multiplier,
                basket=action.basket,
            )
            share.classes[action.renames.get(root, root)] = terms

    def _prices(self, throws, rows):
        """Around an action: most series' settlement prices."""
        listed = [row.name for row in rows if row.file == "contracts"]
        for origin, share, _ in throws:
            if origin in ACTIONS and share.venue != "OCC":
                dice = Dice(self.throws[origin][12:20])
                names = [one.name for one in self._live(share)]
                names += [name for name in listed if name.symbol in share.symbols]
                for name in names:
                    if face := dice.roll(5):
                        price = Decimal(face * 731 + self._day.day) / 100
                        yield Row(origin, "prices", self._day, name, price=price)

    # Rows. Each maker takes a row that has only its origin and date.

    def _opening(self, row, share, dice):
        kinds = ["call", "put", "call", *_FUTURES.get(share.venue, ["future", "dividend_future"])]
        name = self._new_name(share, dice.pick(kinds), dice)
        listing = [self._contract(row, share, name, dice)] * share.has_contracts
        balance = self._balance(self._held_as(row, share, name, dice), share, dice)
        return listing + balance

    def _new_name(self, share, kind, dice):
        weekly = [self.season.weekly] * (share.venue == "OCC")
        weekly *= 3 if "exercise" in self._plot.dealings else 1
        expiries = [self.season.monthlies[0], *self.season.monthlies, *weekly]
        expiry = dice.pick([expiry for expiry in expiries if expiry >= self._day])
        if kind in ("call", "put"):
            return Name(share.ticker, kind, expiry, dice.pick(STRIKES))
        if share.venue == "NSE":
            return Name(share.ticker, kind, expiry, None)
        symbol = f"{share.ticker}{6 if kind == 'future' else 8}"
        share.symbols += [symbol] * (symbol not in share.symbols)
        return Name(symbol, kind, expiry, None)

    def _contract(self, row, share, name, dice, terms=None):
        expiry = name.symbol, name.expiry, name.version
        for one in self._live(share):
            if (one.name.symbol, one.name.expiry, one.name.version) == expiry:
                terms = terms or one.terms
        currency = "USD" if share.venue == "OCC" else self.season.currency
        terms = terms or Terms.standard(share.venue, share.underlying, currency)
        fields = "venue", "underlying", "multiplier", "deliverable", "currency"
        spelling = "month" if dice.one_in(3) and name.expiry in self.season.monthlies else "date"
        stated = dict(zip(fields, terms, strict=True))
        return replace(row, file="contracts", name=name, spelling=spelling, **stated)

    def _listing(self, row, share, dice):
        return [self._contract(row, share, self._new_name(share, "call", dice), dice)]

    def _late_future(self, row, share, dice):
        if share.venue in _FUTURES:
            return self._trade(row, share, dice)
        return [self._contract(row, share, self._new_name(share, "dividend_future", dice), dice)]

    def _old_listing(self, row, share, dice):
        """A name that the share has had, as it then was."""
        names = [name for name in share.names if name not in self._model.live] or list(share.names)
        name = dice.pick(names) if names else None
        return [self._contract(row, share, name, dice, share.names[name])] if name else []

    def _nights_listings(self, row, share, dice):
        return [self._contract(row, share, one.name, dice, one.terms) for one in self._live(share)]

    def _dividend(self, row, share, dice):
        if share.venue in _FUTURES:
            return self._exercise(row, share, dice)
        amount, currency = dice.pick([Decimal(4), Decimal("0.57")]), self.season.currency
        paid = {"underlying": share.underlying, "amount": amount, "currency": currency}
        return [replace(row, file="dividends", **paid)]

    def _heading(self, row, share, dice):
        """Mostly a series that is held or live; at times a new strike, or a name from the past."""
        if row.name:
            return row
        live = self._live(share)
        held = [one.name for one in live if one.held]
        past = [name for name in share.names if name in self._model.catalogue.retired]
        new = [self._new_name(share, "call", dice)]
        live = [one.name for one in live]
        name = dice.pick(dice.pick([held, held, held, live, past, past, new]) or live or new)
        if name.strike and dice.one_in(8):
            name = name._replace(strike=dice.pick(STRIKES))
        return self._stating(self._held_as(row, share, name, dice), dice)

    def _held_as(self, row, share, name, dice):
        member, account = dice.pick(self._holders)
        spellings = ["date", "month"][: 1 + (name.expiry in self.season.monthlies)]
        if share.venue == "OCC":
            spellings = ["osi"] * 2 + spellings * share.has_contracts
        return replace(
            row, name=name, spelling=dice.pick(spellings), member=member, account=account
        )

    def _stating(self, row, dice):
        """A row may give its series' terms, rightly or wrongly."""
        series = self._model.live.get(row.name)
        if not series or not dice.one_in(2 if row.name.version else 5):
            return row
        terms = series.terms
        options = [{"multiplier": terms.multiplier}, {"multiplier": Decimal(7)}]
        options += [{"deliverable": terms.basket}, {"deliverable": Basket.shares(7, "ZZZ")}]
        if terms.venue == "EUREX":
            options += [{"multiplier": terms.multiplier, "spelling": "unversioned"}] * 3
        return replace(row, **dice.pick(options))

    def _balance(self, row, share, dice):
        long, short = dice.pick([(3, 0), (0, 4), (12, 0), (7, 12), (10, 3), (0, 0)])
        return [replace(self._heading(row, share, dice), file="positions", long=long, short=short)]

    def _deal(self, row, share, dice, file):
        row = self._heading(row, share, dice)
        id, price = f"{file[0].upper()}{dice.roll(10)}-{row.origin}", Decimal("2.50")
        side, quantity = dice.pick(["buy", "sell"]), 1 + dice.roll(8)
        return replace(row, file=file, id=id, side=side, quantity=quantity, price=price)

    def _trade(self, row, share, dice):
        trade = self._deal(row, share, dice, "trades")
        time, open_close = dice.pick(["09:30", "15:45"]), dice.pick(["", "", "open", "close"])
        trades = [replace(trade, time=time, open_close=open_close)]
        # The order of a day's trades shows only where one account trades a series more than once.
        if dice.one_in(3):
            again = {"id": f"T5-{row.origin}b", "side": _OPPOSITE[trade.side], "time": "12:00"}
            trades.append(replace(trade, open_close=dice.pick(["close", "open"]), **again))
        return trades

    def _transfer(self, row, share, dice):
        """One account closes what another opens."""
        out = replace(self._deal(row, share, dice, "trades"), type="transfer", price=None)
        out = replace(out, time="16:30", open_close=dice.pick(["", "close"]))
        others = [one for one in self._holders if one != (out.member, out.account)]
        member, account = dice.pick(others)
        into = {"id": f"{out.id}i", "side": _OPPOSITE[out.side], "open_close": "open"}
        return [out, replace(out, member=member, account=account, **into)]

    def _exercise(self, row, share, dice):
        held = [
            (one.name, holder, "exercise" if long else "assignment")
            for one in self._live(share)
            for holder, (long, short) in one.held.items()
            if one.name.strike and long + short and (holder[0] == "M1" or not self.is_balanced)
        ]
        if not held:
            return self._trade(row, share, dice)
        name, (member, account), type = dice.pick(held)
        row = replace(self._held_as(row, share, name, dice), member=member, account=account)
        given = {"id": f"E{row.origin}", "type": type, "quantity": dice.pick([2, 1, 2, 9])}
        return [replace(row, file="trades", time="17:00", **given)]

    def _order(self, row, share, dice):
        order = self._deal(row, share, dice, "orders")
        spelling = "date" if order.spelling == "unversioned" else order.spelling
        status = dice.pick(["", "open", "open", "filled", "cancelled"])
        return [replace(order, status=status, spelling=spelling, multiplier=None, deliverable=None)]

    def _order_update(self, row, share, dice):
        resting = [one.row for one in self._model.orders.values() if one.status == "open"]
        resting = [one for one in resting if one.member == "M1" or not self.is_balanced]
        if not resting:
            return self._order(row, share, dice)
        order, status = dice.pick(resting), dice.pick(["open", "filled", "cancelled"])
        update = {"date": row.date, "status": status, "quantity": order.quantity + 1}
        return [replace(order, origin=row.origin, **update)]


def _mirror(row):
    side, type = _OPPOSITE.get(row.side, ""), _OPPOSITE.get(row.type, "")
    swapped = {"long": row.short, "short": row.long, "side": side, "type": type}
    return replace(row, member="M2", id=row.id and f"{row.id}m", **swapped)
