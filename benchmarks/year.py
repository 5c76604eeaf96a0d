"""A year of a firm's business: many underlyings, a few trades in each a day, and some splits."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import count, islice, product
from pathlib import Path
from random import Random

from adapters.calendars import CALENDAR
from benchmarks.files import CONTRACTS, TRADES, write_csv, write_split
from benchmarks.running import Bench

DAYS = 250
TRADES_AN_UNDERLYING = 2 * DAYS
UNDERLYINGS_AN_ACTION = 10
_UNDERLYINGS_A_MEMBER = 10
_MEMBERS_AN_UNDERLYING = 4
_ACCOUNTS_A_MEMBER = 10
_SERIES = list(product(("call", "put"), ("2025-06-20", "2025-12-19"), range(100, 150, 10)))


class Book:
    """A larger book has more underlyings and members, and each is as busy as in a small one."""

    def __init__(self, trades: int, seed: int) -> None:
        self._random, self._ids = Random(seed), count()
        letters = islice(product("ABCDEFGHIJKLMNOPQRSTUVWXYZ", repeat=4), underlyings(trades))
        self.symbols = ["".join(symbol) for symbol in letters]
        self._members = max(len(self.symbols) // _UNDERLYINGS_A_MEMBER, 1)
        every_day = (date(2024, 1, 2) + timedelta(days) for days in count())
        open_days = (day for day in every_day if CALENDAR.on_or_before("XNYS", day) == day)
        *self.days, self.today = islice(open_days, DAYS + 1)
        self.splits = {
            symbol: self._random.choice(self.days[1:])
            for symbol in self.symbols[::UNDERLYINGS_AN_ACTION]
        }

    def contracts(self) -> Iterator[str]:
        for symbol, (kind, expiry, strike) in product(self.symbols, _SERIES):
            yield f"{self.days[0]},OCC,{symbol},{kind},{expiry},{strike},{symbol},100,USD"

    def trades(self, *days: date) -> Iterator[str]:
        for day in days:
            for _ in range(len(self.symbols) * TRADES_AN_UNDERLYING // DAYS):
                yield self.trade(day, self._random.randrange(len(self.symbols)))

    def trade(self, day: date, underlying: int) -> str:
        symbol, draw = self.symbols[underlying], self._random.randrange
        member = (underlying + draw(_MEMBERS_AN_UNDERLYING)) % self._members
        account = member * _ACCOUNTS_A_MEMBER + draw(_ACCOUNTS_A_MEMBER)
        kind, expiry, strike = _SERIES[draw(len(_SERIES))]
        if self.splits.get(symbol, date.max) <= day:
            strike //= 2
        return (
            f"{day},T{next(self._ids):09},M{member:03},A{account:05},{symbol},{kind},{expiry},"
            f"{strike},{'buy' if draw(2) else 'sell'},{draw(1, 50)},{draw(1, 2000) / 20:.2f}"
        )


def underlyings(trades: int) -> int:
    return max(trades // TRADES_AN_UNDERLYING, 1)


def measure(bench: Bench, trades: int, seed: int) -> None:
    book = Book(trades, seed)
    _book_the_year(bench, book)
    _book_today(bench, book)
    account = "--account", "A00000", "--as-of", str(book.today)
    bench.time_query("one account's positions", "positions", *account)
    bench.time_query("explain", "explain", *account, "--symbol", book.symbols[0])
    bench.time("replay", "replay", rows=trades)


def _book_the_year(bench: Bench, book: Book) -> None:
    """The splits are applied late, so that each restates the trades that followed it."""
    folder, underlyings = bench.folder, len(book.symbols)
    contracts = write_csv(folder / "contracts.csv", CONTRACTS, book.contracts())
    bench.time("load contracts", "load", "contracts", contracts, rows=underlyings * len(_SERIES))
    year = write_csv(folder / "year.csv", TRADES, book.trades(*book.days))
    rows = underlyings * TRADES_AN_UNDERLYING
    bench.time("load the year's trades", "load", "trades", year, rows=rows)
    notices = [
        write_split(folder, f"OCC-{number}", symbol, day)
        for number, (symbol, day) in enumerate(book.splits.items(), start=90001)
    ]
    bench.time("add the notices", "notice", "add", *notices, rows=len(notices))
    bench.time("apply them all", "apply", "--due", str(book.today), rows=len(notices))
    bench.run("suspense", "--as-of", str(book.today), "--format", "csv")
    bench.expect_rows(0)


def _book_today(bench: Bench, book: Book) -> None:
    def single_trades(day: date) -> list[Path]:
        paths = (bench.folder / f"trade-{day}-{number}.csv" for number in range(3))
        return [write_csv(path, TRADES, [book.trade(day, 0)]) for path in paths]

    rows = list(book.trades(book.today))
    today = write_csv(bench.folder / "today.csv", TRADES, rows)
    bench.time("load today's trades", "load", "trades", today, rows=len(rows))
    bench.time_trades("load one trade", single_trades(book.today))
    bench.time_trades("restate one underlying's year", single_trades(book.days[0]))
