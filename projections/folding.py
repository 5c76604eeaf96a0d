"""From one event to the rows that it adds. No rule runs here, and no row depends on another.

Values come in the order of their table's columns, with dates and decimals as text.
"""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from functools import cache, lru_cache, singledispatch
from operator import attrgetter, itemgetter
from typing import Any

from sqlalchemy import Table

from domain.actions import events as actions
from domain.actions.keys import REPLACES, SYMBOLS
from domain.actions.lookalikes import fingerprint
from domain.actions.steps import symbols_made
from domain.actions.terms import Terms
from domain.books.facts import describe
from domain.books.outcomes import Suspended
from domain.books.unloading import source_of
from domain.events import AnyBatch, Event, Recorded, shelf_of
from domain.instruments import events as instruments
from domain.instruments.deliverable import Deliverable
from domain.instruments.osi import format_osi
from domain.instruments.series import SeriesName, SeriesTerms
from domain.numbers import plain
from domain.positions import events as positions
from domain.reconciliation import events as reconciliation
from projections import tables

Row = tuple[Any, ...]
Added = Iterator[tuple[Table, list[Row]]]
_securities = attrgetter("after.name.symbol", "after.underlying", "after.deliverable")


def project(recorded: Recorded[Event]) -> Added:
    event, sequence = recorded.event, recorded.sequence
    about, when = event.subject, recorded.recorded_at.isoformat(timespec="microseconds")
    what = type(event).__name__, event.name, about.symbol, about.member, about.action
    dates = iso(about.first_date), iso(about.last_date)
    shelf = shelf_of(about.symbol.partition(",")[0]) if about.symbol else None
    place = shelf, event.aggregate if event.changes_state else None
    entry = recorded.command, when, recorded.user, *what, *dates, event.detail, *place
    yield tables.history, [(sequence, 0, *entry)]
    if source := source_of(event):
        yield tables.files, [(sequence, 0, source.sha256, source.name)]
    yield from fold(event, sequence)


@singledispatch
def fold(event: Event, sequence: int) -> Added:
    """Most facts add nothing but their line of history."""
    yield from ()


@cache
def iso(day: date | None) -> str | None:
    return day.isoformat() if day else None


def text(value: Decimal | None) -> str | None:
    return None if value is None else plain(value)


def name_columns(name: SeriesName | None) -> Row:
    if name is None:
        return "", None, None, None, None
    return name.symbol, name.kind, iso(name.expiry), text(name.strike), name.version


def numbered(sequence: int, rows: Iterable[Row]) -> list[Row]:
    return [(sequence, item, *row) for item, row in enumerate(rows)]


def _signed(event: AnyBatch, sequence: int, rows: Iterable[Row]) -> list[Row]:
    sign = -1 if event.reverses else 1
    return [(sequence, item, sign, *row) for item, row in enumerate(rows)]


@fold.register
def _movements(event: positions.PositionsMoved, sequence: int) -> Added:
    sign, by_account = -1 if event.reverses else 1, sorted(event.rows, key=itemgetter(1))
    rows = [
        (sequence, n, account, series, iso(day), sign * (c - a), sign * (d - b))
        for n, (day, account, series, a, b, c, d, _, _) in enumerate(by_account)
        if a != c or b != d
    ]
    if rows:
        yield tables.moves, [(sequence, 0, event.member, shelf_of(event.symbols[0]))]
        yield tables.movements, rows


@fold.register
def _trade_ids(event: positions.TradesReported, sequence: int) -> Added:
    yield tables.trade_ids, [(sequence, n, row.trade_id) for n, row in enumerate(event.rows)]


@fold.register
def _corrections(event: positions.CorrectionEvent, sequence: int) -> Added:
    line, trade_id, trade = event.correction
    yield tables.trade_ids, [(sequence, 0, trade_id)]
    if isinstance(event, positions.TradeCorrected) and not event.waits:
        return
    waiting = Suspended(
        trade and trade.date,
        trade.account if trade else "",
        trade and trade.series,
        "trades",
        f"correction to {describe(trade)}" if trade else f"cancellation of trade {trade_id}",
        f"trade {trade_id} has not come",
        event.source.name,
        line,
    )
    sign = 1 if getattr(event, "waits", False) else -1
    yield tables.suspense, [(sequence, 0, sign, *_suspended(event.subject.member, waiting))]


@fold.register
def _suspense(event: instruments.RowsSuspended, sequence: int) -> Added:
    rows = (_suspended(event.member, row) for row in event.rows)
    yield tables.suspense, _signed(event, sequence, rows)


def _suspended(member: str, row: Suspended) -> Row:
    return member, row.account, iso(row.date), *name_columns(row.name), *row[3:]


@fold.register
def _series(event: instruments.SeriesChanged, sequence: int) -> Added:
    sign, home = -1 if event.reverses else 1, event.symbol
    rows = [
        (sequence, item, sign, series, iso(day), turn, home) + _terms(after)  # noqa: RUF005
        for item, (day, series, turn, _, after, _, _, _) in enumerate(event.rows)
    ]
    yield tables.series, rows
    shares = {
        (share, symbol)
        for symbol, underlying, basket in set(map(_securities, event.rows))
        for share in (underlying, *(part.asset for part in basket.components))
    }
    yield tables.links, numbered(sequence, (("security", *pair) for pair in sorted(shares)))
    yield tables.doubts, numbered(sequence, _doubts(event))


def _doubts(event: instruments.SeriesChanged) -> Iterator[Row]:
    sign = -1 if event.reverses else 1
    for row in event.rows:
        before, after = row.before.doubt if row.before else "", row.after.doubt
        if before != after:
            yield sign if after else -sign, row.series, event.symbol, after or before


def _terms(terms: SeriesTerms) -> Row:
    lot, name = plain(terms.multiplier), terms.name
    deliverable, pricing = _basket(terms.deliverable, lot)
    return (
        terms.venue,
        name.symbol,
        name.kind,
        iso(name.expiry),
        text(name.strike),
        name.version,
        terms.underlying,
        terms.cusip or None,
        lot,
        deliverable,
        terms.currency,
        text(terms.reference_price),
        pricing,
        format_osi(name) if terms.venue == "OCC" else None,
        int(terms.closed),
        terms.market,
    )


@lru_cache(maxsize=64)
def _basket(deliverable: Deliverable, lot: str) -> tuple[str, str]:
    return str(deliverable), deliverable.pricing(Decimal(lot))


@fold.register
def _orders(event: positions.OrdersChanged, sequence: int) -> Added:
    rows = (
        (
            *(event.member, row.account, row.series, iso(row.date), row.order_id, row.turn),
            *(iso(row.stated_on), row.side, row.quantity, text(row.price), row.status),
            iso(row.cancelled_on),
        )
        for row in event.rows
    )
    yield tables.orders, _signed(event, sequence, rows)


@fold.register
def _cash(event: positions.CashBooked, sequence: int) -> Added:
    rows = (
        (
            *(event.member, row.account, row.series, iso(row.date), row.type, text(row.amount)),
            *(row.currency, row.status, event.action, row.working),
        )
        for row in event.rows
    )
    yield tables.cash, _signed(event, sequence, rows)


@fold.register
def _exercises(event: positions.ExercisesBooked, sequence: int) -> Added:
    rows = (
        (event.member, row.account, row.series, iso(row.date), *row[3:6], int(row.is_provisional))
        for row in event.rows
    )
    yield tables.exercises, _signed(event, sequence, rows)


@fold.register
def _contradictions(
    event: instruments.NoticeContradicted | instruments.AdjustmentsQuestioned, sequence: int
) -> Added:
    rows = (
        (event.action, found.code, found.severity, found.line, found.message, int(found.acceptable))
        for found in (row.finding for row in event.rows)
    )
    yield tables.contradictions, _signed(event, sequence, rows)


@fold.register
def _symbol_links(event: instruments.AdjustmentsScheduled, sequence: int) -> Added:
    made = {symbol for row in event.rows for symbol in symbols_made(row.steps)}
    yield tables.links, numbered(sequence, (("symbol", new, event.symbol) for new in sorted(made)))


@fold.register
def _share_links(event: instruments.SharesAdjusted, sequence: int) -> Added:
    renamed = (row for row in event.rows if row.becomes != row.underlying)
    yield (
        tables.links,
        numbered(sequence, (("share", one.becomes, one.underlying) for one in renamed)),
    )


@fold.register
def _notice_links(event: actions.CorporateActionAnnounced, sequence: int) -> Added:
    own = [
        ("notice", event.number, event.number),
        ("fingerprint", fingerprint(event.reading), event.number),
    ]
    yield tables.links, numbered(sequence, own + _term_links(event.number, event.reading.terms))


@fold.register
def _parted_links(event: actions.NoticeDetached, sequence: int) -> Added:
    yield tables.links, [(sequence, 0, "detached", event.number, event.action)]


@fold.register
def _amendment_links(event: actions.TermsAmended, sequence: int) -> Added:
    terms = Terms(tuple(term for term in event.settings if term.value))
    yield tables.links, numbered(sequence, _term_links(event.action, terms))


@fold.register
def _coverage(event: reconciliation.ReportReconciled, sequence: int) -> Added:
    yield tables.coverage, numbered(sequence, ((*one, iso(event.date)) for one in event.covered))


@fold.register
def _break_tallies(event: reconciliation.BreaksFound, sequence: int) -> Added:
    rows = ((event.run, event.member, *kind, count) for kind, count in event.tally().items())
    yield tables.break_tallies, numbered(sequence, rows)


@fold.register
def _break_comments(event: reconciliation.BreakCommented, sequence: int) -> Added:
    yield tables.break_comments, [(sequence, 0, event.member, event.id, event.text)]


def _term_links(number: str, terms: Terms) -> list[tuple[str, str, str]]:
    cited = [("notice", number, earlier) for earlier in terms.get(REPLACES) or ()]
    return cited + [("contract", symbol, number) for symbol in terms.get(SYMBOLS) or ()]
