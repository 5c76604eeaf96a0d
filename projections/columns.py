"""A large book's series and positions as Polars columns. Text is categorical throughout.

The database gathers each column into a JSON array, which is twice as fast as handing over rows.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any

import msgspec
import polars as pl
from sqlalchemy import ColumnElement, Integer, Select, Text, bindparam, cast, func, select

from projections import tables
from projections.view import View, chunks

TEXT = pl.Categorical()
NAME = "symbol", "kind", "expiry", "strike", "version"
HOLDER = "member", "account"
IS_OPEN = (pl.col("long") != 0) | (pl.col("short") != 0)

_ROWS_A_PIECE = 100_000
_EVENTS_A_QUERY = 200
_MOVED = [tables.movements.c[name] for name in ("account", "series", "long", "short")]
_SERIES_IDS = 2**63
_TERMS = "series", "date", "turn", "venue", "market", *NAME, "multiplier", "deliverable", "closed"
_CLASS = "venue", "market", "symbol", "kind", "expiry"


def series(view: View) -> tuple[pl.DataFrame, Iterator[tuple[Any, ...]]]:
    """Every series, with its terms at the view's date or else its first ones, and `is_live`.

    And each venue, market, symbol, kind and expiry that a series has on any date.
    """
    terms, day = tables.series.c, view.as_of.isoformat()
    count = view.connection.scalar(select(func.count()).select_from(tables.series)) or 0
    # Ids are hashes, so that equal ranges of them make pieces of about one size.
    step = _SERIES_IDS // (count // _ROWS_A_PIECE + 1)
    columns = [terms[name] for name in ("sign", *_TERMS)]
    query = select(*_arrays(view.connection.dialect.name, columns)).where(
        terms.sequence <= view.sequence
    )
    since, is_listed = pl.col("date").cast(pl.String), pl.col("date").cast(pl.String) <= day
    is_live = is_listed & (pl.col("expiry").cast(pl.String) >= day) & (pl.col("closed") == 0)
    on_the_day, classes = [], []
    for first in range(0, _SERIES_IDS, step):
        in_piece = terms.series.between(first, min(first + step, _SERIES_IDS) - 1)
        arrays = view.connection.execute(query.where(in_piece)).one()
        piece = _frame(columns, list(map(_decoded, arrays)))
        if (piece["sign"] < 0).any():
            piece = piece.group_by(_TERMS).agg(pl.sum("sign")).filter(pl.col("sign") > 0)
        classes.append(piece.select(_CLASS).unique())
        lives = piece.sort("series", since, "turn")
        lives = lives.filter(is_listed | pl.col("series").is_first_distinct())
        last = lives.filter(pl.col("series").is_last_distinct()).with_columns(is_live=is_live)
        on_the_day.append(last.drop("sign", "date", "turn", "market", "closed"))
    ever = pl.concat(classes).unique()
    ever = ever.with_columns(mapped(ever["expiry"], date.fromisoformat, pl.Date()))
    return pl.concat(on_the_day, rechunk=True), ever.iter_rows()


def movements(
    view: View, member: str, events: Sequence[int], first: date, last: date
) -> Iterator[pl.DataFrame]:
    """Those that some of a member's events have in these days, each with what it adds."""
    days = {"first": first.isoformat(), "last": last.isoformat()}
    query = _movements(view.connection.dialect.name)
    arrays = (
        one
        for some in chunks(events, _EVENTS_A_QUERY)
        for one in view.rows(query, events=some, **days)
    )
    for piece in _pieces(_MOVED, arrays) if events else ():
        yield piece.with_columns(member=pl.lit(member, TEXT))


@cache
def _movements(dialect: str) -> Select[Any]:
    moved = tables.movements.c
    chosen = moved.sequence.in_(bindparam("events", expanding=True))
    in_time = moved.date.between(bindparam("first"), bindparam("last"))
    return select(*_arrays(dialect, _MOVED)).where(chosen, in_time).group_by(moved.sequence)


def mapped(column: pl.Series, function: Callable[[str], object], kind: pl.DataType) -> pl.Series:
    """The function is called once for each text. Null stays null."""
    texts = column.unique().drop_nulls()
    codes = texts.to_physical()
    results = pl.Series(column.name, list(map(function, texts.to_list())), dtype=kind)
    places = column.to_physical().replace_strict(
        codes, pl.int_range(len(codes), eager=True), default=None, return_dtype=pl.UInt32
    )
    return results.gather(places)


def ranked(column: pl.Series) -> pl.Series:
    """Each text's rank, by which rows sort faster than by the text."""
    places = {text: place for place, text in enumerate(sorted(column.unique().to_list()))}
    return mapped(column, places.get, pl.UInt32())


def by_size(figures: pl.Series) -> pl.Series:
    """Each figure's rank. None is below 0, which a missing one counts as."""
    sizes = sorted({Decimal(0), *map(Decimal, figures.unique().drop_nulls().to_list())})
    ranks = {size: rank for rank, size in enumerate(sizes)}
    return mapped(figures, lambda text: ranks[Decimal(text)], pl.UInt32()).fill_null(0)


def _arrays(dialect: str, columns: Sequence[ColumnElement[Any]]) -> list[ColumnElement[str]]:
    if dialect == "sqlite":
        return [func.json_group_array(column, type_=Text) for column in columns]
    return [cast(func.array_to_json(func.array_agg(column)), Text) for column in columns]


def _decoded(array: str | None) -> list[object]:
    return msgspec.json.decode(array or "[]", type=list[Any])


def _pieces(
    columns: Sequence[ColumnElement[Any]], results: Iterable[Sequence[str]]
) -> Iterator[pl.DataFrame]:
    """Always at least one."""
    lists: list[list[object]] = [[] for _ in columns]
    for arrays in results:
        if len(lists[0]) >= _ROWS_A_PIECE:
            yield _frame(columns, lists)
            lists = [[] for _ in columns]
        for values, array in zip(lists, arrays, strict=True):
            values += _decoded(array)
    yield _frame(columns, lists)


def _frame(columns: Sequence[ColumnElement[Any]], lists: list[list[object]]) -> pl.DataFrame:
    return pl.DataFrame(
        pl.Series(column.key, values, pl.Int64 if isinstance(column.type, Integer) else TEXT)
        for column, values in zip(columns, lists, strict=True)
    )
