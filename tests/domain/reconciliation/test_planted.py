"""Each cause, planted in a generated book. The CCP's figures are worked out here, not by Exdate."""

from decimal import ROUND_HALF_UP, Decimal
from random import Random

import pytest

from tests.desk import Desk
from tests.domain.reconciliation.reports import EFFECTIVE, JUNE, occ

CENT = Decimal("0.01")
ACCOUNTS = [(member, account) for member in ("M1", "M2") for account in ("A", "B", "C", "007")]
# A quarter of a cent is lost in halving these, and some halve to another one.
STRIKES = [Decimal(text) for text in ("10.01", "20.01", "40.01", "80.01", "33.33", "47.77")]
SYMBOLS = "DONE", "DUE", "CALM"
"""Split and applied; split and not applied; never adjusted."""


def halved(strike):
    return (strike / 2).quantize(CENT, ROUND_HALF_UP)


def split(rows):
    return {
        (*key[:4], halved(key[4])): (2 * long, 2 * short, lot)
        for key, (long, short, lot) in rows.items()
    }


class Book:
    def __init__(self, folder, seed):
        self.random, self.desk = Random(seed), Desk(folder)
        names = [(one, kind, at) for one in SYMBOLS for kind in ("call", "put") for at in STRIKES]
        sizes = iter(self.random.sample(range(10, 5000, 10), 200))
        self.before = {
            (*holder, *name): (next(sizes), self.random.choice([0, 0, 3]), 100)
            for holder in ACCOUNTS
            for name in self.random.sample(names, 24)
        }
        self.free = [(*holder, *name) for holder in ACCOUNTS for name in names]
        self.desk.book(
            "contracts", *(f"2024-01-02,OCC,{s},{k},{JUNE},{at},{s},100,USD" for s, k, at in names)
        )
        self.desk.book("positions", *self.lines("2024-02-01", self.before, lots=False))
        terms = {"contract_multiplier": 2, "strike_divisor": 2}
        self.desk.adjust(occ("OCC-1", symbol="DONE", deliverable="100 DONE", **terms))
        self.desk.announce(occ("OCC-2", symbol="DUE", deliverable="100 DUE", **terms))
        self.traded = self.random.sample(sorted(self.of("CALM")), 4)
        trades = (
            f"{EFFECTIVE},T{n},{m},{a},{s},{k},{JUNE},{at},buy,{n + 4},1,open"
            for n, (m, a, s, k, at) in enumerate(self.traded)
        )
        self.desk.book("trades", *trades, more="open_close")
        self.ours = split(self.of("DONE")) | self.of("DUE") | self.of("CALM")
        for n, key in enumerate(self.traded):
            self.ours[key] = (self.ours[key][0] + n + 4, *self.ours[key][1:])

    def of(self, symbol):
        return {key: value for key, value in self.before.items() if key[2] == symbol}

    def some(self, symbol):
        """Of our positions, three that have no trade."""
        keys = sorted(key for key in self.ours if key[2] == symbol and key not in self.traded)
        return self.random.sample(keys, 3)

    def lines(self, day, rows, lots=True):
        return [
            f"{day},{m},{a},{s},{k},{JUNE},{at},{long},{short}" + (f",{lot}" if lots else "")
            for (m, a, s, k, at), (long, short, lot) in rows.items()
        ]

    def breaks(self, theirs):
        header = "date,member,account,symbol,kind,expiry,strike,long,short,multiplier"
        lines = self.lines(EFFECTIVE, theirs)
        self.random.shuffle(lines)
        found = self.desk.reconcile(self.desk.file("\n".join([header, *lines, ""]))).breaks
        return sorted(
            (one.member, one.account, one.symbol, one.kind, one.strike, one.cause, one.action)
            for one in found
        )


@pytest.fixture(scope="module", params=[1, 2, 3])
def book(request, tmp_path_factory):
    book = Book(tmp_path_factory.mktemp("planted"), request.param)
    yield book
    book.desk.close()


def replace(theirs, keys, rows):
    for key in keys:
        del theirs[key]
    theirs |= rows
    return list(keys)


def alter(theirs, keys, long=0, short=0, lot=0):
    for key in keys:
        theirs[key] = tuple(map(sum, zip(theirs[key], (long, short, lot), strict=True)))
    return keys


def action_not_applied(book, theirs):
    return replace(theirs, book.of("DUE"), split(book.of("DUE"))), "OCC-2"


def ccp_not_adjusted(book, theirs):
    return replace(theirs, split(book.of("DONE")), book.of("DONE")), "OCC-1"


def applied_twice(book, theirs):
    return replace(theirs, split(book.of("DONE")), split(split(book.of("DONE")))), "OCC-1"


def strike_rounding(book, theirs):
    keys = book.some("DONE")
    return replace(theirs, keys, {(*key[:4], key[4] - CENT): theirs[key] for key in keys}), "OCC-1"


def terms_differ(book, theirs):
    return alter(theirs, book.some("DONE") + book.some("CALM"), lot=1), ""


def trade_timing(book, theirs):
    return replace(theirs, book.traded, {key: book.before[key] for key in book.traded}), ""


def wrong_account(book, theirs):
    keys = [book.some(symbol)[0] for symbol in SYMBOLS]
    return replace(theirs, keys, {(key[0], "ERROR", *key[2:]): theirs[key] for key in keys}), ""


def gross_differs(book, theirs):
    return alter(theirs, book.some("DUE") + book.some("CALM"), long=2, short=2), ""


def quantity_differs(book, theirs):
    return alter(theirs, book.some("DONE") + book.some("DUE") + book.traded[:1], long=1), ""


def missing_at_ccp(book, theirs):
    return replace(theirs, book.some("DONE") + book.some("DUE") + book.some("CALM"), {}), ""


def missing_in_ledger(book, theirs):
    unheld = [key for key in book.free if key[2] == "CALM" and key not in theirs]
    keys = [*book.random.sample(unheld, 3), ("M1", "A", "NEW", "put", Decimal(5))]
    theirs |= dict.fromkeys(keys, (9, 0, 100))
    return keys, ""


PLANTS = [
    *(action_not_applied, ccp_not_adjusted, applied_twice, strike_rounding, terms_differ),
    *(trade_timing, wrong_account, gross_differs, quantity_differs, missing_at_ccp),
    missing_in_ledger,
]


def test_a_clean_book_gives_no_breaks(book):
    assert book.breaks(book.ours) == []


@pytest.mark.parametrize("plant", PLANTS)
def test_a_planted_cause_gives_exactly_its_breaks(book, plant):
    theirs = dict(book.ours)
    keys, action = plant(book, theirs)
    assert book.breaks(theirs) == sorted((*key, plant.__name__, action) for key in keys) != []


def test_causes_in_different_classes_do_not_disturb_each_other(book):
    theirs, expected = dict(book.ours), []
    for plant in (action_not_applied, applied_twice, trade_timing, missing_in_ledger):
        keys, action = plant(book, theirs)
        expected += [(*key, plant.__name__, action) for key in keys]
    assert book.breaks(theirs) == sorted(expected)


def test_reconciling_never_changes_a_position(book):
    before = book.desk.positions(as_of=EFFECTIVE)
    assert book.breaks(book.before)
    assert book.desk.positions(as_of=EFFECTIVE) == before
    assert book.desk.verify().ok
