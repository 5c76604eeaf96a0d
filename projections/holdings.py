"""What accounts hold and are owed: positions, orders and cash, by member and then account."""

from collections.abc import Iterator
from datetime import date
from functools import cache
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Select, Table, bindparam, cast, exists, func, or_, select

from projections import prepared, tables
from projections.contracts import Dated, SeriesIndex
from projections.rows.queries import Cash, Order, Position, Suspended
from projections.view import KNOWN, Filter, View, decimal, every_member

LARGE_ROWS = 20_000
_MEMBERS = every_member(tables.moves)
_move, _entry = tables.moves.c, tables.history.c
_MOVES = (
    select(_move.sequence, _move.shelf, _entry.kind, _entry.date, _entry.last_date)
    .where(_move.member == bindparam("member"), _move.sequence <= KNOWN)
    .where(_entry.sequence == _move.sequence)
    .order_by(_move.shelf, _move.sequence)
)

Held = tuple[Dated, int, int, int]
"""A series' terms and id, long and short."""


def members(view: View) -> list[str]:
    """All that have ever had a position."""
    return sorted(member for (member,) in view.rows(_MEMBERS) if member)


class Move(NamedTuple):
    """An event that moved some of a member's positions."""

    sequence: int
    shelf: int
    kind: str
    first: date
    last: date


def moves(view: View, member: str) -> list[Move]:
    return [
        Move(sequence, shelf, kind, prepared.day(first), prepared.day(last))
        for sequence, shelf, kind, first, last in view.rows(_MOVES, member=member)
    ]


def is_large(view: View) -> bool:
    """Whether reading the book by columns saves more time than Polars takes to start."""
    later = (
        select(table.c.sequence).offset(LARGE_ROWS) for table in (tables.movements, tables.series)
    )
    return any(view.connection.scalar(query.limit(1)) for query in later)


def sums(view: View, chosen: Filter) -> Select[Any]:
    """Member, account, series, long and short of each open position, in expired series too."""
    moved = tables.moved.c
    cut = moved.sequence <= view.sequence, moved.date <= view.as_of
    return _open_sums().where(*cut, *view.held_by(tables.moved, chosen))


@cache
def _open_sums() -> Select[Any]:
    moved = tables.moved.c
    long, short = (cast(func.sum(side), tables.NUMBER) for side in (moved.long, moved.short))
    key = moved.member, moved.account, moved.series
    return select(*key, long, short).group_by(*key).having(or_(long != 0, short != 0))


def holdings(view: View, chosen: Filter) -> Iterator[tuple[str, str, list[Held]]]:
    """Each account's open positions in live series. A member is summed when it is reached."""
    first = chosen.start[0] if chosen.start else ""
    names = [one for one in members(view) if one >= first and chosen.member in (None, one)]
    moved, terms = tables.moved.c, tables.series.c
    queries = (sums(view, chosen._replace(member=name)) for name in names)
    if chosen.account is None and chosen.symbol is None:
        # Summing a whole book of expired series would only waste time.
        unexpired = moved.series.in_(select(terms.series).where(terms.expiry >= view.as_of))
        queries = (query.where(unexpired) for query in queries)
    in_order = (query.order_by(moved.member, moved.account, moved.series) for query in queries)
    index = SeriesIndex(view)
    shown: dict[int, Dated | None] = {}
    for (member, account), rows in (one for query in in_order for one in _by_account(view, query)):
        if unread := {row[2] for row in rows} - shown.keys():
            index.read(unread)
            shown |= {series: _shown(index, series, view.as_of, chosen) for series in unread}
        held = [
            (dated, series, long, short)
            for _, _, series, long, short in rows
            if (dated := shown[series])
        ]
        yield member, account, held


def positions(view: View, chosen: Filter) -> Iterator[Position]:
    for member, account, held in holdings(view, chosen):
        for dated, _, long, short in sorted(held, key=lambda position: position[0].rank):
            lot, deliverable = dated.contract.multiplier, dated.contract.deliverable
            yield Position(member, account, *dated.name, long, short, lot, deliverable)


def members_with(view: View, account: str) -> list[str]:
    """The members that have had a position, an order or a suspended row in such an account."""
    found: set[str] = set()
    for table in (tables.moves, tables.orders, tables.suspense):
        names, rows = (
            every_member(table).subquery().c,
            tables.moved if table is tables.moves else table,
        )
        has_it = exists().where(rows.c.member == names.member, rows.c.account == account)
        found.update(view.connection.scalars(select(names.member).where(has_it)))
    return sorted(found)


def series_held(view: View, chosen: Filter) -> set[int]:
    return {held[1] for _, _, account in holdings(view, chosen) for held in account}


def orders(view: View, chosen: Filter) -> Iterator[Order]:
    """An order that is no longer open keeps the name that its series had when it was placed."""
    for index, rows in account_rows(view, tables.orders, chosen):
        rows.sort(key=lambda row: (row.order_id, row.date, row.turn))
        for row in {(row.order_id, row.series): row for row in rows}.values():
            now, status = index.on(row.series, view.as_of), row.status
            if status == "open" and not now.is_live(view.as_of):
                status = "expired"
            named = now if status == "open" else index.on(row.series, row.stated_on)
            if chosen.symbol in (None, named.contract.symbol, now.contract.symbol):
                terms = row.side, row.quantity, decimal(row.price), status, row.cancelled_on
                yield Order(row.order_id, row.member, row.account, *named.name, *terms)


def cash(view: View, chosen: Filter) -> Iterator[Cash]:
    for index, rows in account_rows(view, tables.cash, chosen):
        named = [(index.on(row.series, row.date), row) for row in rows]
        named.sort(key=lambda pair: (pair[1].date, pair[0].rank, pair[1].type, pair[1].working))
        for dated, row in named:
            if chosen.symbol in (None, dated.contract.symbol):
                payment = row.type, decimal(row.amount), row.currency, row.status
                cause = view.notices.first(row.action), row.working
                yield Cash(row.date, row.member, row.account, *dated.name, *payment, *cause)


def suspense(view: View, chosen: Filter) -> Iterator[Suspended]:
    table = tables.suspense
    conditions = [or_(table.c.date <= view.last_day, table.c.date.is_(None))]
    if chosen.symbol is not None:
        conditions.append(table.c.symbol == chosen.symbol)
    query = view.standing(table, *conditions, *view.held_by(table, chosen))
    for _, rows in _by_account(view, query.order_by(table.c.member, table.c.account)):
        rows.sort(key=lambda row: (row.date or date.min, row.symbol, row.file, row.line))
        for member, account, day, symbol, kind, expiry, strike, *rest in rows:
            yield Suspended(day, member, account, symbol, kind, expiry, decimal(strike), *rest)


def account_rows(
    view: View, table: Table, chosen: Filter, *conditions: ColumnElement[bool]
) -> Iterator[tuple[SeriesIndex, list[Any]]]:
    """Each account's standing rows up to the view's date, with an index that has their series."""
    index = SeriesIndex(view)
    query = view.standing(table, table.c.date <= view.as_of, *view.held_by(table, chosen))
    query = query.where(*conditions)
    for _, rows in _by_account(view, query.order_by(table.c.member, table.c.account)):
        index.read(row.series for row in rows)
        yield index, rows


def _by_account(view: View, query: Select[Any]) -> Iterator[tuple[tuple[str, str], list[Any]]]:
    for holder, rows in groupby(view.stream(query), itemgetter(0, 1)):
        yield holder, list(rows)


def _shown(index: SeriesIndex, series: int, day: date, chosen: Filter) -> Dated | None:
    dated = index.on(series, day)
    return dated if dated.is_live(day) and chosen.symbol in (None, dated.contract.symbol) else None
