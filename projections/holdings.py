"""What accounts hold and are owed: positions, orders and cash, by member and then account."""

from collections.abc import Iterator
from datetime import date
from itertools import groupby
from operator import itemgetter
from typing import Any

from sqlalchemy import Select, Table, cast, exists, func, or_, select

from projections import tables
from projections.contracts import Dated, SeriesIndex
from projections.rows import Cash, Order, Position, Suspended
from projections.view import Filter, View, decimal, every_member

Held = tuple[Dated, int, int, int]
"""A series' terms and id, long and short."""


def holdings(view: View, chosen: Filter) -> Iterator[tuple[str, str, list[Held]]]:
    """Each account's open positions in live series."""
    moved = tables.movements.c
    long, short = (cast(func.sum(side), tables.NUMBER) for side in (moved.long, moved.short))
    key = moved.member, moved.account, moved.series
    query = (
        select(*key, long, short)
        .where(moved.sequence <= view.sequence, moved.date <= view.as_of)
        .where(*view.held_by(tables.movements, chosen))
        .group_by(*key)
        .having(or_(long != 0, short != 0))
        .order_by(*key)
    )
    if chosen.account is None:  # Summing a whole book of expired series would only waste time.
        terms = tables.series.c
        query = query.where(
            moved.series.in_(select(terms.series).where(terms.expiry >= view.as_of))
        )
    index = SeriesIndex(view)
    shown: dict[int, Dated | None] = {}
    for (member, account), rows in _by_account(view, query):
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
    for table in (tables.movements, tables.orders, tables.suspense):
        members = every_member(table).subquery()
        has_it = exists().where(table.c.member == members.c.member, table.c.account == account)
        found.update(view.connection.scalars(select(members.c.member).where(has_it)))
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
    view: View, table: Table, chosen: Filter
) -> Iterator[tuple[SeriesIndex, list[Any]]]:
    """Each account's standing rows up to the view's date, with an index that has their series."""
    index = SeriesIndex(view)
    query = view.standing(table, table.c.date <= view.as_of, *view.held_by(table, chosen))
    for _, rows in _by_account(view, query.order_by(table.c.member, table.c.account)):
        index.read(row.series for row in rows)
        yield index, rows


def _by_account(view: View, query: Select[Any]) -> Iterator[tuple[tuple[str, str], list[Any]]]:
    for holder, rows in groupby(view.stream(query), itemgetter(0, 1)):
        yield holder, list(rows)


def _shown(index: SeriesIndex, series: int, day: date, chosen: Filter) -> Dated | None:
    dated = index.on(series, day)
    return dated if dated.is_live(day) and chosen.symbol in (None, dated.contract.symbol) else None
