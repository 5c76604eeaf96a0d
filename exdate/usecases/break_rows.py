"""Recorded breaks as users see them: with their ages, comments and owners."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime
from functools import cache
from itertools import repeat
from typing import Any

from adapters.files.writing import csv_cell
from adapters.store import log
from domain.reconciliation.break_table import BreakRow, BreakTable
from projections import breaks as recorded
from projections import days
from projections.rows.results import Break, Comment
from projections.view import View, decimal

_new = tuple.__new__  # Twice as fast as calling a named tuple, which tells over a million rows.


class Presenter:
    """Makes one member's breaks into rows. It needs the view only at first."""

    def __init__(self, view: View, member: str) -> None:
        self._member, self._today, self._notices = member, view.as_of, view.notices
        self._comments = comments_of(view, member)
        assigned = log.read(view.connection, days.sequences(view, "BreakAssigned", member=member))
        self._owners = {one.event.id: one.event.owner for one in assigned}

    def rows(
        self, found: Iterable[BreakRow], seen: date, closed_on: date | None = None
    ) -> Iterator[Break]:
        """A break ages until it closes, or else until the view's date."""
        member, comments, end = self._member, self._comments, closed_on or max(self._today, seen)
        action_of, day_of = cache(self._notices.first), cache(date.fromisoformat)
        figure = cache(decimal)
        for row in found:
            name = row.symbol, row.kind, day_of(row.expiry), figure(row.strike), row.version
            why, first = (row.cause, action_of(row.action), row.detail), day_of(row.first_seen)
            life = row.id, first, seen, closed_on, (end - first).days
            people = comments.get(row.id, ()), self._owners.get(row.id, "")
            yield _new(Break, (member, row.account, *name, *row[-6:-2], *why, *life, *people))

    def csv(self, table: BreakTable, seen: date) -> str:
        """The lines of its `rows`, a column at a time."""
        end, first_of = max(self._today, seen), self._notices.first

        def cells(field: str, spell: Callable[[Any], str] = csv_cell) -> Iterable[str]:
            return map({one: spell(one) for one in set(table[field])}.__getitem__, table[field])

        def life(first: str) -> str:
            return f"{first},{seen},,{(end - date.fromisoformat(first)).days}"

        people = {
            id: f"{csv_cell(self._comments.get(id, ()))},{csv_cell(self._owners.get(id, ''))}\n"
            for id in {*self._comments, *self._owners}
        }
        columns = (
            cells("account", lambda account: f"{csv_cell(self._member)},{csv_cell(account)}"),
            *(
                cells("symbol"),
                table["kind"],
                table["expiry"],
                cells("strike", lambda at: at or ""),
            ),
            *(cells(field, str) for field in ("version", "long", "short", "ccp_long", "ccp_short")),
            *(
                table["cause"],
                cells("action", lambda one: csv_cell(first_of(one))),
                cells("detail"),
            ),
            *(table["id"], cells("first_seen", life), map(people.get, table["id"], repeat(",\n"))),
        )
        return "".join(map(",".join, zip(*columns, strict=True)))


def comments_of(view: View, member: str) -> dict[str, tuple[Comment, ...]]:
    found: dict[str, tuple[Comment, ...]] = {}
    for id, when, user, text in recorded.comments(view, member):
        found[id] = (*found.get(id, ()), Comment(datetime.fromisoformat(when), user, text))
    return found
