"""One underlying that everyone holds: positions, a day of trades, and then a split."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path
from random import Random

from benchmarks.files import CONTRACTS, POSITIONS, TRADES, write_csv, write_split
from benchmarks.running import Bench

SERIES = 500
ACCOUNTS_A_MEMBER = 10
_TAKEN_ON, _TRADED, _SPLIT, _NEXT_DAY = (date(2024, 3, day) for day in (4, 5, 6, 7))
_EXPIRIES = "2024-06-21", "2024-09-20", "2024-12-20", "2025-03-21", "2025-06-20"
_ACTION = "OCC-90000"


class Book:
    """Each account holds every series. The book keeps its own count, to check the ledger's by."""

    def __init__(self, positions: int, seed: int) -> None:
        self._random = Random(seed)
        self._holders = [
            f"M{account // ACCOUNTS_A_MEMBER:03},A{account:05}"
            for account in range(positions // SERIES)
        ]
        self.size = len(self._holders) * SERIES
        self._long = self._random.choices(range(100, 250), k=self.size)
        self._short = self._random.choices(range(20), k=self.size)

    def balances(self, day: date, factor: int = 1) -> Iterator[str]:
        names, text = _names(factor), day.isoformat()
        for place, (long, short) in enumerate(zip(self._long, self._short, strict=True)):
            holder, name = self._holders[place // SERIES], names[place % SERIES]
            yield f"{text},{holder},{name},{long * factor},{short * factor}"

    def trades(self) -> Iterator[str]:
        """As many as there are positions, in no order. Each closes the opposite side first."""
        names, day, draw = _names(), _TRADED.isoformat(), self._random.randrange
        for number in range(self.size):
            place, quantity, buys = draw(self.size), draw(1, 10), draw(2)
            same, opposite = (self._long, self._short) if buys else (self._short, self._long)
            closed = min(quantity, opposite[place])
            same[place] += quantity - closed
            opposite[place] -= closed
            holder, name = self._holders[place // SERIES], names[place % SERIES]
            deal = f"{'buy' if buys else 'sell'},{quantity},{draw(1, 2000) / 20:.2f}"
            yield f"{day},T{number:09},{holder},{name},{deal}"


def _names(divisor: int = 1) -> list[str]:
    return [
        f"WIDE,{kind},{expiry},{strike // divisor}"
        for expiry in _EXPIRIES
        for strike in range(100, 200, 2)
        for kind in ("call", "put")
    ]


def measure(bench: Bench, positions: int, seed: int) -> None:
    book = Book(positions, seed)
    _book(bench, book)
    _ask_of_one_account(bench)
    _read_whole(bench, book)
    bench.time_trades("load one trade", [_one_trade(bench.folder, number) for number in range(3)])


def _book(bench: Bench, book: Book) -> None:
    folder, size = bench.folder, book.size
    listings = (f"{_TAKEN_ON},OCC,{name},WIDE,100,USD" for name in _names())
    bench.run("load", "contracts", write_csv(folder / "contracts.csv", CONTRACTS, listings))
    balances = write_csv(folder / "positions.csv", POSITIONS, book.balances(_TAKEN_ON))
    bench.time("load positions", "load", "positions", balances, rows=size)
    trades = write_csv(folder / "trades.csv", TRADES, book.trades())
    bench.time("load trades", "load", "trades", trades, rows=size)
    bench.run("notice", "add", write_split(folder, _ACTION, "WIDE", _SPLIT))
    bench.time("preview", "preview", _ACTION, "--format", "csv", rows=size)
    bench.time("apply", "apply", _ACTION, rows=size)


def _ask_of_one_account(bench: Bench) -> None:
    account = "--account", "A00000"
    series = "--symbol", "WIDE", "--kind", "call", "--expiry", _EXPIRIES[0], "--strike", "50"
    bench.time_query("one account's positions", "positions", *account, "--as-of", str(_SPLIT))
    bench.expect_rows(SERIES)
    bench.time_query("the same, before the split", "positions", *account, "--as-of", str(_TRADED))
    bench.time_query("explain", "explain", *account, *series, "--as-of", str(_SPLIT))


def _read_whole(bench: Bench, book: Book) -> None:
    """A position has three rows in the log: its balance, a trade on average, and the split."""
    folder, size = bench.folder, book.size
    bench.time("positions", "positions", "--as-of", str(_SPLIT), "--format", "csv", rows=size)
    bench.expect_rows(size)
    report = write_csv(folder / "report.csv", POSITIONS, book.balances(_SPLIT, factor=2))
    bench.time("reconcile", "reconcile", report, rows=size)
    bench.time("replay", "replay", rows=3 * size)
    bench.time("verify", "verify", rows=3 * size)
    bench.time("export", "export", folder / "export", rows=3 * size)


def _one_trade(folder: Path, number: int) -> Path:
    row = f"{_NEXT_DAY},U{number},M000,A00000,{_names(2)[number]},buy,1,2.50"
    return write_csv(folder / f"trade-{number}.csv", TRADES, [row])
