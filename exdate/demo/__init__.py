"""The whole story on a bundled book: the real code, through the Python API.

The notices have the figures of five real ones in wording of our own. We made up the book, and the
terms that complete Volvo's notice.
"""

import shlex
from collections.abc import Iterable, Sequence
from datetime import timedelta
from io import StringIO
from itertools import zip_longest
from pathlib import Path
from textwrap import fill, indent
from typing import Any

from adapters.files.writing import spelled, write_table
from domain.errors import InputError, LedgerError
from exdate.ledger import Ledger
from exdate.rows import Action, Position

DATA = Path(__file__).parent / "data"
USER = "demo"

_VOLVO = "CA200306DE1"
_VOLVO_FINAL_TERMS = {
    "special_dividend": "7.50",
    "cum_price": "130.00",
    "o_class.VV6": "VV6O",
    "o_class.VV8": "VV8O",
}


def tell(location: str, program: str = "exdate") -> None:
    """`program` is how the reader runs Exdate, for the commands to try next."""
    _clear(location)
    with Ledger(location, user=USER) as ledger:
        actions = _read_notices(ledger)
        _settle_volvo(ledger, next(action for action in actions if action.id == _VOLVO))
        unadjusted = ledger.status().sequence
        _apply(ledger, actions)
        _look_back(ledger, unadjusted)
        _reconcile(ledger)
    _suggest(program, location)


def _clear(location: str) -> None:
    """Only a file that an earlier demo made is replaced."""
    with Ledger(location) as ledger:
        try:
            first = next(iter(ledger.history(symbol="OCI")), None)
        except LedgerError:
            if Path(location).is_file() and Path(location).stat().st_size > 0:
                raise
            return
    if first is None or first.user != USER or not Path(location).is_file():
        raise InputError("that ledger is not the demo's own: name a new one with --db")
    for suffix in ("", "-wal", "-shm"):
        Path(location + suffix).unlink(missing_ok=True)


def _read_notices(ledger: Ledger) -> list[Action]:
    for kind in ("contracts", "positions", "trades", "orders", "prices", "dividends"):
        ledger.load(kind, DATA / f"{kind}.csv")
    actions = sorted(ledger.add_notices(DATA / "notices"), key=lambda one: str(one.effective_date))
    _heading("1. An invented book is loaded, and five notices are read and checked.")
    _table(("id", "company", "event", "effective_date", "status"), actions)
    return actions


def _settle_volvo(ledger: Ledger, volvo: Action) -> None:
    _heading("2. Volvo's notice contradicts itself, and lacks figures. It stops for a person.")
    for finding in volvo.findings[:2]:
        _line(f"line {finding.line}: {finding.message}")
    settled = ledger.amend(volvo.id, _VOLVO_FINAL_TERMS, reason="final terms")
    ratio = next(term.value for term in ledger.action(volvo.id).terms if term.key == "ratio")
    _line("An analyst sets " + " ".join(map("=".join, _VOLVO_FINAL_TERMS.items())))
    _line(f"It is now {settled.status}, with ratio {ratio}.")


def _apply(ledger: Ledger, actions: list[Action]) -> None:
    applied = ledger.apply_due(actions[-1].effective_date or "")
    _heading("3. All five are applied. One account, on the eve and on the effective date:")
    rows: list[Sequence[object]] = []
    for action in actions:
        if (day := action.effective_date) is None:
            continue
        symbol = action.symbols.split(",")[0]
        before, after = (
            [
                _shown(row)
                for row in ledger.positions(as_of=when, account="HOUSE")
                if row.symbol.startswith(symbol)
            ]
            for when in (day - timedelta(days=1), day)
        )
        rows += zip_longest([day], before, after, fillvalue="")
    _print_table(("date", "before", "after"), rows)
    orders, payments = (sum(getattr(one, key) for one in applied) for key in ("orders", "payments"))
    _line(f"{orders} orders are cancelled, and {payments} payments are booked.")


def _look_back(ledger: Ledger, unadjusted: int) -> None:
    _heading("4. What did that account hold on 27 May 2022, and what did we believe before?")
    rows = [
        (
            label,
            *map(_shown, ledger.positions(as_of="2022-05-27", known_at=then, account="HOUSE")[-1:]),
        )
        for label, then in (
            ("--as-of 2022-05-27", None),
            (f"--as-of 2022-05-27 --known-at {unadjusted}", unadjusted),
        )
    ]
    _print_table(("positions", "answer, for the September put"), rows)


def _reconcile(ledger: Ledger) -> None:
    _heading("5. The clearing house's report for that day has one planted fault.")
    for found in ledger.reconcile(DATA / "ccp-report.csv").breaks:
        _line(
            f"{found.member} {found.account}, {found.symbol} {found.expiry:%b%y} {found.kind}: we "
            f"have {found.long}, and it has {found.ccp_long}. Cause: {found.cause}."
        )
        _line(found.detail)


def _suggest(program: str, location: str) -> None:
    _heading(f"The ledger is left in {location}. Try next:")
    for command in (
        "positions --as-of 2024-04-19",
        "cash --as-of 2024-04-19 --account HOUSE",
        "explain --account HOUSE --symbol TOM --kind put",
        f"notice show {_VOLVO}",
        "breaks",
        "verify",
        "serve",
    ):
        print(f"   {program} {command} --db {shlex.quote(location)}")


def _shown(row: Position) -> str:
    series = filter(None, [row.symbol, f"{row.expiry:%b%y}", spelled(row.strike), row.kind])
    shares = row.deliverable.split()[0]
    return f"{row.long:>2} × {' '.join(series)}, {shares} shares"


def _heading(text: str) -> None:
    print(f"\n{text}")


def _line(text: str) -> None:
    print(fill(text, 100, initial_indent="   ", subsequent_indent="     "))


def _table(columns: Sequence[str], rows: Iterable[Any]) -> None:
    _print_table(columns, [[getattr(row, column) for column in columns] for row in rows])


def _print_table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    table = StringIO()
    write_table(columns, rows, table)
    print(indent(table.getvalue(), "   "), end="")
