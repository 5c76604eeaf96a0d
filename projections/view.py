"""What every query of the projections starts from: a cut in both times, and a filter."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from datetime import date
from decimal import Decimal
from functools import cache, cached_property
from itertools import islice
from typing import Any, NamedTuple, TypeVar

from sqlalchemy import (
    ColumnElement,
    Connection,
    FromClause,
    Select,
    Table,
    bindparam,
    func,
    select,
    tuple_,
)

from domain.events import shelf_of
from domain.links import Links
from projections import prepared, tables

T = TypeVar("T")
_ROWS_A_FETCH = 5000
KNOWN = bindparam("known", type_=tables.NUMBER)
"""The view's sequence, in a query that is built once."""
EVER = tables.series.alias("ever")
_link = tables.links.c
_LINKS = select(_link.name, _link.other).where(
    _link.kind == bindparam("kind"), _link.sequence <= KNOWN
)
_SOME_LINKS = _LINKS.where(_link.name.in_(bindparam("names", expanding=True)))
_CITATIONS = (
    select(_link.kind, _link.name, _link.other)
    .where(_link.kind.in_(("notice", "detached")), _link.sequence <= KNOWN)
    .order_by(_link.sequence)
)


class Filter(NamedTuple):
    symbol: str | None = None
    member: str | None = None
    account: str | None = None
    start: tuple[str, str] | None = None
    """For paging: the member and account to begin at."""


class View:
    """The books at the close of `as_of`, as they were known at the event `sequence`.

    `last_day` cuts the history and suspense. It is open unless a date was asked for, so that
    nothing dated ahead hides from an audit.
    """

    def __init__(
        self,
        connection: Connection,
        as_of: date,
        sequence: int,
        *,
        last_day: date = date.max,
    ) -> None:
        self.connection, self.as_of, self.sequence = connection, as_of, sequence
        self.last_day = last_day

    def rows(self, query: Select[Any], /, **values: Any) -> list[Any]:
        """Of a query that is built once."""
        return prepared.rows(self.connection, query, known=self.sequence, **values)

    def stream(self, query: Select[Any]) -> Iterator[Any]:
        with self.connection.execute(query.execution_options(stream_results=True)) as result:
            for rows in result.partitions(_ROWS_A_FETCH):
                yield from rows

    def tuples(self, query: Select[Any]) -> Generator[list[tuple[Any, ...]], None, None]:
        """Batches of rows straight from the driver, in half the time, and as stored."""
        sql = query.compile(self.connection)
        values = sql.construct_params()
        driver: Any = self.connection.connection.driver_connection
        on_server = [f"rows_{id(sql)}"] if self.connection.dialect.name == "postgresql" else []
        with closing(driver.cursor(*on_server)) as cursor:
            cursor.execute(
                str(sql), values if on_server else [values[at] for at in sql.positiontup or ()]
            )
            while rows := cursor.fetchmany(_ROWS_A_FETCH):
                yield rows

    def standing(self, table: Table, *conditions: ColumnElement[bool]) -> Select[Any]:
        """The rows of a signed table that were known and not taken back, at any date."""
        return net(table).where(table.c.sequence <= self.sequence, *conditions)

    def held_by(self, table: FromClause, chosen: Filter) -> list[ColumnElement[bool]]:
        conditions = []
        if chosen.member is not None:
            conditions.append(table.c.member == chosen.member)
        elif chosen.account is not None and isinstance(table, Table):
            conditions.append(table.c.member.in_(every_member(table)))
        if chosen.account is not None:
            conditions.append(table.c.account == chosen.account)
        if chosen.start:
            conditions.append(tuple_(table.c.member, table.c.account) >= chosen.start)
        if chosen.symbol is not None and "series" in table.c:
            conditions.append(table.c.series.in_(self.ever_under(chosen.symbol)))
        if chosen.symbol is not None and "shelf" in table.c:
            conditions.append(table.c.shelf.in_(self.shelves(chosen.symbol)))
        return conditions

    def shelves(self, symbol: str) -> set[int]:
        return set(map(shelf_of, self.symbols.group(symbol)))

    def ever_under(self, symbol: str) -> Select[Any]:
        return select(EVER.c.series).where(EVER.c.symbol == symbol)

    def linked(self, kind: str, names: Iterable[str] | None = None) -> list[tuple[str, str]]:
        if names is None:
            return self.rows(_LINKS, kind=kind)
        return self.rows(_SOME_LINKS, kind=kind, names=list(names))

    @cached_property
    def symbols(self) -> Links:
        return Links(self.linked("symbol"))

    @cached_property
    def notices(self) -> Links:
        return Links(self.citations)

    @cached_property
    def citations(self) -> list[tuple[str, str]]:
        """Each notice with itself, and with those that it has cited since it was last detached."""
        pairs = list[tuple[str, str]]()
        for kind, name, other in self.rows(_CITATIONS):
            if kind == "notice":
                pairs.append((name, other))
            else:
                pairs = [pair for pair in pairs if pair[0] != name or pair[1] == name]
        return pairs


@cache
def net(table: Table) -> Select[Any]:
    """The rows of a signed table that are not taken back."""
    columns = [column for column in table.c if column.name not in ("sequence", "item", "sign")]
    return select(*columns).group_by(*columns).having(func.sum(table.c.sign) > 0)


def every_member(table: Table) -> Select[Any]:
    """Each member, found by hopping along the key instead of reading the table."""
    first, later = table.alias(), table.alias()
    members = select(func.min(first.c.member).label("member")).cte(recursive=True)
    following = select(func.min(later.c.member)).where(later.c.member > members.c.member)
    members = members.union_all(
        select(following.scalar_subquery()).where(members.c.member.is_not(None))
    )
    return select(members.c.member)


def decimal(text: str | None) -> Decimal | None:
    return None if text is None else Decimal(text)


def chunks(items: Iterable[T], size: int) -> Iterator[list[T]]:
    remaining = iter(items)
    while chunk := list(islice(remaining, size)):
        yield chunk
