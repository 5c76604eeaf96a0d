"""Following breaks from run to run, and commenting on them."""

import datetime
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from operator import attrgetter

from adapters.store import log
from domain.errors import InputError, NotFoundError
from domain.reconciliation import breaks as domain
from domain.reconciliation.break_table import BreakRow, BreakTable
from domain.reconciliation.events import BreakCommented
from exdate.usecases.break_rows import Presenter, comments_of
from exdate.usecases.session import Session
from projections import breaks as recorded
from projections.breaks import Run
from projections.rows.results import Awaiting, Break, BreakCause
from projections.view import Filter, View

_ID = re.compile(r"B(\d{1,15})-\d{1,9}")
_LONGEST_COMMENT = 2000


def breaks(view: View, chosen: Filter, *, closed: bool = False) -> Iterator[Break]:
    """By member, account and series. `closed` adds the closed ones."""
    symbols = view.symbols.group(chosen.symbol) if chosen.symbol else ()
    for member, runs in recorded.runs(view, chosen.member, last=not closed).items():
        if chosen.start and member < chosen.start[0]:
            continue
        presenter = Presenter(view, member)
        parts = [
            presenter.rows(_chosen(member, found, chosen, symbols), seen, until)
            for (seen, until), found in _last_sightings(view, member, runs).items()
        ]
        yield from parts[0] if len(parts) == 1 else _in_order([row for one in parts for row in one])


def find_break(view: View, id: str, member: str | None = None) -> Break:
    """Open or closed. With `member`, another member's break is not found."""
    id, holder = _located(view, id, member)
    for closed in (False, True):
        for row in breaks(view, Filter(member=holder), closed=closed):
            if row.id == id:
                return row
    raise _unknown(id)


def open_causes(view: View, member: str | None = None) -> list[BreakCause]:
    """The open breaks by cause and action, without reading them."""
    counts = Counter[tuple[str, str]]()
    for one in recorded.open_tallies(view, member):
        counts[one.cause, one.action] += one.breaks
    return by_cause(view, counts)


def uncovered(view: View, member: str | None = None) -> list[Awaiting]:
    """What the latest day's reports left out. Nothing, in a ledger that has had none."""
    latest = (own for venues in recorded.runs(view, last=True).values() for own in venues.values())
    day = max((run.date for (run,) in latest), default=None)
    gaps = left_out(on_day(view, day), (), member) if day else []
    return [Awaiting("not_reconciled", "", gap) for gap in gaps]


def left_out(view: View, covered: Iterable[tuple[str, str]], member: str | None) -> list[str]:
    """The members with positions that neither `covered` nor a run for the view's date covers."""
    absent = defaultdict(list)
    known = recorded.covered_on(view, view.as_of).union(covered)
    for name, venue in recorded.held_outside(view, known, member):
        absent[venue].append(name)
    return [
        f"no report for {view.as_of} has covered the positions of {', '.join(names)} at {venue}"
        for venue, names in sorted(absent.items())
    ]


def on_day(view: View, day: datetime.date) -> View:
    return View(view.connection, day, view.sequence, last_day=day)


def comment(session: Session, id: str, text: str, member: str | None = None) -> Break:
    """With `member`, another member's break is not found."""
    text = text.strip()
    if not 0 < len(text) <= _LONGEST_COMMENT or re.search("[\x00\ud800-\udfff]", text):
        raise InputError(f"a comment must be text of 1 to {_LONGEST_COMMENT:,} characters")
    with session.reading() as view:
        found = find_break(view, id, member)
    with session.writing() as journal:
        journal.append(BreakCommented(found.id, found.member, text))
        return found._replace(comments=comments_of(journal.view(), found.member)[found.id])


def by_cause(view: View, counts: Mapping[tuple[str, str], int]) -> list[BreakCause]:
    merged = Counter[tuple[str, str]]()
    for (cause, action), count in counts.items():
        merged[cause, action and view.notices.first(action)] += count
    return [
        BreakCause(cause, action, merged[cause, action], domain.next_step(cause, action))
        for cause in domain.CAUSES
        for action in sorted(action for other, action in merged if other == cause)
    ]


def found_in(view: View, member: str, runs: Mapping[str, Run]) -> BreakTable:
    """A member's breaks at each venue, as the run given for that venue found them."""
    found = []
    for run in sorted(set(runs.values())):
        venues = {venue for venue in runs if runs[venue] == run}
        tallies = recorded.tallies(view, run.sequence, member)
        events = {one.sequence for one in tallies if one.venue in venues}
        for sequence, *_, event in log.read(view.connection, events):
            table = event.breaks(sequence)
            places = [place for place, venue in enumerate(table["venue"]) if venue in venues]
            found.append(table if len(places) == len(table) else table.picked(places))
    return BreakTable.joined(found)


_Sightings = dict[tuple[datetime.date, datetime.date | None], list[BreakRow]]


def _last_sightings(view: View, member: str, runs: Mapping[str, list[Run]]) -> _Sightings:
    """Each break once, under the date of the last run that found it and of the run after that."""
    venues: dict[tuple[Run, Run | None], list[str]] = defaultdict(list)
    for venue, own in runs.items():
        for run, following in zip(own, [*own[1:], None], strict=True):
            venues[run, following].append(venue)
    sightings: _Sightings = defaultdict(list)
    seen: set[str] = set()
    for run, following in sorted(venues, key=lambda two: (not two[1], two[0]), reverse=True):
        table = found_in(view, member, dict.fromkeys(venues[run, following], run))
        if found := [one for one in table.rows() if one.id not in seen]:
            sightings[run.date, following.date if following else None] += found
            seen.update(one.id for one in found)
    return sightings


def _chosen(
    member: str, found: list[BreakRow], chosen: Filter, symbols: Collection[str]
) -> list[BreakRow]:
    if chosen.account is not None:
        found = [one for one in found if one.account == chosen.account]
    if chosen.start:
        found = [one for one in found if (member, one.account) >= chosen.start]
    if symbols:
        found = [
            one
            for one in found
            if one.symbol in symbols or one.ccp_name.partition(" ")[0] in symbols
        ]
    return sorted(found, key=attrgetter("place"))


def _in_order(rows: list[Break]) -> list[Break]:
    return sorted(
        rows,
        key=lambda row: (
            (row.account, row.symbol, row.expiry, row.strike or 0, row.kind, row.version),
            row.first_seen,
        ),
    )


def _located(view: View, id: str, member: str | None) -> tuple[str, str]:
    id = id.strip().upper()
    match = _ID.fullmatch(id)
    holder = recorded.holder_of(view, int(match[1])) if match else None
    if holder is None or member not in (None, holder):
        raise _unknown(id)
    return id, holder


def _unknown(id: str) -> NotFoundError:
    return NotFoundError(f"there is no break {id} in the ledger: see `exdate breaks`")
