"""Contracts and positions with their date ranges, for the SQL views and for the export.

A row holds at the close of every day from `valid_from` to `valid_to`, both included.
The names of the columns are public.
"""

from typing import Any

from sqlalchemy import (
    ColumnElement,
    Date,
    Numeric,
    Select,
    Table,
    and_,
    case,
    cast,
    func,
    or_,
    select,
)
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.compiler import SQLCompiler
from sqlalchemy.sql.functions import FunctionElement

from projections import tables
from projections.rows import Contract, Position

DECIMALS = "strike", "multiplier", "reference_price"
"""These columns are exact text in `contracts` and `positions`."""


class _DayBefore(FunctionElement[Any]):
    type = Date()
    inherit_cache = True


@compiles(_DayBefore, "postgresql")
def _on_postgres(day: _DayBefore, compiler: SQLCompiler, **options: Any) -> str:
    return f"({compiler.process(day.clauses, **options)} - 1)"


@compiles(_DayBefore, "sqlite")
def _on_sqlite(day: _DayBefore, compiler: SQLCompiler, **options: Any) -> str:
    return f"date({compiler.process(day.clauses, **options)}, '-1 day')"


def views() -> dict[str, Select[Any]]:
    """By name. Decimals are numbers here, since SQL would compare text letter by letter."""
    return {"contracts": _with_numbers(contracts()), "positions": _with_numbers(positions())}


def contracts(sequence: int | None = None) -> Select[Any]:
    """A row for each span in which a live series' terms stay the same."""
    terms = [
        column for column in tables.series.c if column.name not in ("sequence", "item", "sign")
    ]
    following = func.lead(tables.series.c.date).over(
        partition_by=tables.series.c.series, order_by=(tables.series.c.date, tables.series.c.turn)
    )
    state = (
        select(*terms, following.label("replaced_on"))
        .where(*_known(tables.series, sequence))
        .group_by(*terms)
        .having(func.sum(tables.series.c.sign) > 0)
        .subquery("state")
    ).c
    last_day = _last_day(state.replaced_on, state.expiry)
    return select(
        *(state[name] for name in Contract._fields),
        state.date.label("valid_from"),
        last_day.label("valid_to"),
        state.series.label("series_id"),
    ).where(state.closed == 0, state.date <= last_day)


def positions(sequence: int | None = None) -> Select[Any]:
    """A row for each span in which an open position and its series' terms stay the same."""
    held, terms = _balances(sequence).subquery("held"), contracts(sequence).subquery("terms")
    first_day = case((held.c.date > terms.c.valid_from, held.c.date), else_=terms.c.valid_from)
    overlap = and_(
        held.c.series == terms.c.series_id,
        held.c.date <= terms.c.valid_to,
        or_(held.c.replaced_on.is_(None), held.c.replaced_on > terms.c.valid_from),
    )
    return (
        select(
            *(held.c[name] if name in held.c else terms.c[name] for name in Position._fields),
            first_day.label("valid_from"),
            _last_day(held.c.replaced_on, terms.c.valid_to).label("valid_to"),
            terms.c.series_id,
        )
        .join_from(held, terms, overlap)
        .where(or_(held.c.long != 0, held.c.short != 0))
    )


def _balances(sequence: int | None) -> Select[Any]:
    """Each position at the close of each day that changed it. Reversals cancel within their day."""
    moved = tables.movements.c
    key = moved.member, moved.account, moved.series
    days: dict[str, Any] = {"partition_by": key, "order_by": moved.date, "rows": (None, 0)}
    sides = moved.long, moved.short
    totals = (cast(func.sum(func.sum(side)).over(**days), tables.NUMBER) for side in sides)
    return (
        select(
            *key,
            moved.date,
            *(total.label(side.name) for total, side in zip(totals, sides, strict=True)),
            func.lead(moved.date).over(**days).label("replaced_on"),
        )
        .where(*_known(tables.movements, sequence))
        .group_by(*key, moved.date)
        .having(or_(*(func.sum(side) != 0 for side in sides)))
    )


def _last_day(replaced_on: ColumnElement[Any], at_latest: ColumnElement[Any]) -> ColumnElement[Any]:
    return case((replaced_on <= at_latest, _DayBefore(replaced_on)), else_=at_latest)


def _known(table: Table, sequence: int | None) -> list[ColumnElement[bool]]:
    return [] if sequence is None else [table.c.sequence <= sequence]


def _with_numbers(query: Select[Any]) -> Select[Any]:
    return query.with_only_columns(
        *(
            cast(column, Numeric).label(column.name) if column.name in DECIMALS else column
            for column in query.selected_columns
        )
    )
