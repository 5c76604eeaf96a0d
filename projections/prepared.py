"""Queries that a command runs again and again. SQLAlchemy writes each once, and the driver runs it.

Values go in and come out as the driver has them, so a date is text on SQLite.
"""

from contextlib import closing
from datetime import date
from functools import lru_cache
from typing import Any

from sqlalchemy import Connection, Dialect, Select

Row = tuple[Any, ...]


def rows(connection: Connection, query: Select[Any], /, **values: Any) -> list[Row]:
    """`query` must be built once. A list is the value of an expanding parameter."""
    lists = {name: value for name, value in values.items() if isinstance(value, list)}
    sizes = tuple((name, len(value)) for name, value in lists.items())
    sql, order, fixed, items = _written(query, connection.dialect, tuple(values), sizes)
    given = fixed | values
    for name, value in lists.items():
        given.update(zip(items[name], value, strict=True))
    driver: Any = connection.connection.driver_connection
    with closing(driver.cursor()) as cursor:
        cursor.execute(sql, given if order is None else [given[name] for name in order])
        return cursor.fetchall()  # type: ignore[no-any-return]


def scalar(connection: Connection, query: Select[Any], /, **values: Any) -> Any:
    found = rows(connection, query, **values)
    return found[0][0] if found else None


def day(stored: date | str) -> date:
    return date.fromisoformat(stored) if isinstance(stored, str) else stored


@lru_cache(maxsize=256)
def _written(
    query: Select[Any], dialect: Dialect, names: tuple[str, ...], sizes: tuple[tuple[str, int], ...]
) -> Any:
    blanks = dict.fromkeys(names) | {name: [None] * size for name, size in sizes}
    state = _compiled(query, dialect).construct_expanded_state(blanks)
    return state.statement, state.positiontup, dict(state.parameters), state.parameter_expansion


@lru_cache(maxsize=256)
def _compiled(query: Select[Any], dialect: Dialect) -> Any:
    return query.compile(dialect=dialect)
