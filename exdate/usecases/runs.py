"""Recording one day's comparison, in its place among the runs that cover the same members."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date
from itertools import chain
from typing import cast

import zstandard
from attrs import frozen

from adapters.store import log, mapper
from adapters.store.journal import Journal
from domain.reconciliation.break_table import BreakTable
from domain.reconciliation.breaks import NO_VENUE
from domain.reconciliation.carry_forward import carry_forward
from domain.reconciliation.comparison import Compared
from domain.reconciliation.events import BreaksFound, Covered, ReportReconciled, breaks_found
from domain.reconciliation.report import Statement
from exdate.usecases.breaks import found_in
from exdate.usecases.restated import RECONCILED
from projections import breaks as recorded
from projections import days
from projections.breaks import Run
from projections.view import View

_BREAKS_UNPACKED = 1_500_000


class Batches:
    """A run's events of breaks, each with its sequence. Too many to hold are kept compressed."""

    def __init__(self, first: int, count: int) -> None:
        self._first, self._packs = first, count > _BREAKS_UNPACKED
        self._held: list[BreaksFound | tuple[str, bytes]] = []
        self.members: set[str] = set()
        self.tally = Counter[tuple[str, str]]()
        """By cause and action."""

    def add(self, event: BreaksFound) -> None:
        self.members.add(event.member)
        for (_, cause, action), count in event.tally().items():
            self.tally[cause, action] += count
        if not self._packs:
            self._held.append(event)
            return
        topic, state = mapper.encode(event)
        # A copy, since the library's own keeps the room that it set aside for the worst case.
        self._held.append((topic, bytes(memoryview(zstandard.compress(state, level=1)))))

    def __iter__(self) -> Iterator[tuple[int, BreaksFound]]:
        for sequence, one in enumerate(self._held, start=self._first):
            event = (
                mapper.decode(one[0], zstandard.decompress(one[1]))
                if isinstance(one, tuple)
                else one
            )
            yield sequence, cast(BreaksFound, event)


@frozen
class RecordedRun:
    run: ReportReconciled
    batches: Batches
    is_new: bool


class _Neighbours:
    """One member's other runs, at the venues that this one covers."""

    def __init__(self, view: View, member: str, day: date, runs: Mapping[str, list[Run]]) -> None:
        self._view, self._member = view, member
        self.latest, self._earlier, self._later = (dict[str, Run]() for _ in range(3))
        for venue, own in runs.items():
            for run in own:
                if run.date <= day:
                    self.latest[venue] = run
                if run.date < day:
                    self._earlier[venue] = run
                if run.date > day and self._later.get(venue, run).date == run.date:
                    self._later[venue] = run
        self.open = found_in(view, member, self.latest)
        later = {run for own in runs.values() for run in own if run.date > day}
        self.displaces = any(day < (recorded.doubted_since(view, run) or day) for run in later)

    def others(self) -> Iterator[BreakTable]:
        """A run may replace one of its own date, or come after one for a later date."""
        if self._earlier != self.latest:
            yield found_in(self._view, self._member, self._earlier)
        yield found_in(self._view, self._member, self._later)


def record_run(
    journal: Journal, day: date, statements: Sequence[Statement], compared: Compared
) -> RecordedRun:
    """Empties `compared`. Records nothing if the same files last gave the same result."""
    view, sequence = journal.view(), journal.sequence + 1
    symbols = {name.symbol for one in statements for name in one.names}
    covered, replaced = list[Covered](), set[Run | None]()
    batches = Batches(sequence + 1, compared.count)
    opened, closed, is_same = 0, 0, True
    for member, venues in compared.coverage.items():
        found, runs = compared.take(member), recorded.runs(view, member).get(member)
        venues |= set(found["venue"])
        if runs and _covers_unplaced(view, member, day, runs, venues, symbols):
            venues |= {NO_VENUE}
        near = _Neighbours(view, member, day, {at: (runs or {}).get(at, []) for at in venues})
        found = carry_forward(found, day, chain([near.open], near.others()))
        still_open = len(set(near.open["id"]).intersection(found["id"]))
        opened, closed = opened + len(found) - still_open, closed + len(near.open) - still_open
        is_same = is_same and found == near.open and not near.displaces
        replaced.update(map(near.latest.get, venues))
        covered += (Covered(member, venue) for venue in sorted(venues))
        for event in breaks_found(sequence, day, member, found):
            batches.add(event)
        del found, near
    sources = tuple(dict.fromkeys(one.source for one in statements))
    counts = compared.rows, compared.positions, batches.tally.total()
    run = ReportReconciled(
        day, sources, tuple(covered), *counts, opened, closed, tuple(compared.caveats)
    )
    is_new = not (is_same and all(_is_alike(view, other, run) for other in replaced))
    for each in chain([run], (event for _, event in batches)) if is_new else ():
        journal.append(each)
    return RecordedRun(run, batches, is_new)


def _is_alike(view: View, other: Run | None, run: ReportReconciled) -> bool:
    if other is None or other.date != run.date:
        return False
    if days.touches(view, RECONCILED, other.sequence, run.date):
        return False
    (before,) = log.read(view.connection, [other.sequence])
    return {one.sha256 for one in before.event.sources} == {one.sha256 for one in run.sources}


def _covers_unplaced(
    view: View,
    member: str,
    day: date,
    runs: Mapping[str, list[Run]],
    venues: Collection[str],
    symbols: set[str],
) -> bool:
    """Breaks of no known venue: by a report with their symbols, or all their report's venues."""
    before = [run for run in runs.get(NO_VENUE, ()) if run.date <= day]
    if not before:
        return False
    beside = {venue for venue, own in runs.items() if before[-1] in own} - {NO_VENUE}
    if beside and beside.issubset(venues):
        return True
    unplaced = found_in(view, member, {NO_VENUE: before[-1]})
    return not symbols.isdisjoint(unplaced["symbol"])
