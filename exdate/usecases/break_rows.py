"""Recorded breaks as users see them: with their ages, comments and owners."""

import datetime
from collections.abc import Iterable, Iterator
from functools import cache

from adapters.files.writing import csv_cell, text_cell
from adapters.store import log
from domain.numbers import plain
from domain.reconciliation import breaks as domain
from domain.reconciliation.events import BreaksFound
from projections import breaks as recorded
from projections import days
from projections.folding import iso
from projections.rows.results import Break, Comment
from projections.view import View

_CELLS_KEPT = 300_000
_new = tuple.__new__  # Twice as fast as calling a named tuple, which tells over a million rows.


class DiagnosisCells(dict[domain.Diagnosis, tuple[str, str, str, str]]):
    """For CSV: the series, the cause, the action's number and the detail. Members share them."""

    def __missing__(self, diagnosis: domain.Diagnosis) -> tuple[str, str, str, str]:
        if len(self) > _CELLS_KEPT:
            self.clear()
        _, _, (symbol, kind, expiry, strike, version, _, _), _, cause, number, detail = diagnosis
        figure = "" if strike is None else plain(strike)
        series = f"{text_cell(symbol)},{kind},{iso(expiry)},{figure},{version}"
        self[diagnosis] = cells = series, cause, number, text_cell(detail)
        return cells


class Presenter:
    """Makes one member's breaks into rows. It needs the view only at first."""

    def __init__(self, view: View, member: str) -> None:
        self._member, self._today, self._notices = member, view.as_of, view.notices
        self._comments = comments_of(view, member)
        assigned = log.read(view.connection, days.sequences(view, "BreakAssigned", member=member))
        self._owners = {one.event.id: one.event.owner for one in assigned}

    def rows(
        self,
        found: Iterable[domain.Break],
        seen: datetime.date,
        closed_on: datetime.date | None = None,
    ) -> Iterator[Break]:
        """A break ages until it closes, or else until the view's date."""
        member, comments, end = self._member, self._comments, closed_on or max(self._today, seen)
        action_of = cache(self._notices.first)
        for account, (_, _, name, _, cause, number, detail), a, b, c, d, id, first in found:
            symbol, kind, expiry, strike, version = name[:5]
            position = member, account, symbol, kind, expiry, strike, version, a, b, c, d
            life = id, first, seen, closed_on, (end - (first or seen)).days
            people = comments.get(id, ()), self._owners.get(id, "")
            yield _new(Break, (*position, cause, action_of(number), detail, *life, *people))

    def csv(self, sequence: int, event: BreaksFound, cells: DiagnosisCells) -> str:
        """The lines of its `rows`, with all that they share written once."""
        member, seen, end = text_cell(self._member), event.date, max(self._today, event.date)
        action_of = cache(lambda number: text_cell(self._notices.first(number)))
        life_of = cache(lambda first: f"{first or seen},{seen},,{(end - (first or seen)).days}")
        people = {
            id: f"{csv_cell(self._comments.get(id, ()))},{text_cell(self._owners.get(id, ''))}"
            for id in {*self._comments, *self._owners}
        }
        shared, lines = list(map(cells.__getitem__, event.diagnoses)), []
        for place, (account, at, a, b, c, d, id, first) in enumerate(event.rows, start=1):
            series, cause, number, detail = shared[at]
            id = id or f"B{sequence}-{place}"
            lines.append(
                f"{member},{text_cell(account)},{series},{a},{b},{c},{d},{cause},"
                f"{number and action_of(number)},{detail},{id},{life_of(first)},"
                f"{people.get(id, ',')}\n"
            )
        return "".join(lines)


def comments_of(view: View, member: str) -> dict[str, tuple[Comment, ...]]:
    found: dict[str, tuple[Comment, ...]] = {}
    for id, when, user, text in recorded.comments(view, member):
        found[id] = (*found.get(id, ()), Comment(datetime.datetime.fromisoformat(when), user, text))
    return found
