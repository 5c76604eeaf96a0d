"""Reconciling with the clearing house's reports, and recording each run."""

import datetime
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TextIO, cast, get_args

from adapters.files.messages.inbox import Inbox
from adapters.files.options import ReadOptions
from adapters.files.sheets import Sheet
from adapters.files.writing import write_csv
from adapters.reports.reading import Report, open_report
from adapters.store.mapper import kinds_of
from domain.calendar import DAY
from domain.errors import InputError, Problem
from domain.events import Source
from domain.reconciliation import events
from domain.reconciliation.comparison import Compared
from domain.reconciliation.coverage import Scope
from domain.reconciliation.report import Statement, by_date, statements_in
from domain.reconciliation.shares import Unit
from domain.venues import VENUES
from exdate.usecases.break_rows import Presenter
from exdate.usecases.breaks import by_cause, left_out, on_day
from exdate.usecases.comparison import compare_day
from exdate.usecases.runs import Batches, RecordedRun, record_run
from exdate.usecases.session import Session, collector_paused, parse_date
from projections import breaks as recorded
from projections import holdings
from projections.rows.results import Break, Reconciliation, ReconciliationRun
from projections.view import View

_LEAVE_BOOKS_ALONE = kinds_of(events.ReportReconciled, events.BreaksFound, events.BreakCommented)


class Reconciled:
    """What `reconcile` found. A million breaks are made into rows only as they are asked for."""

    def __init__(self, warnings: list[str]) -> None:
        self.warnings = warnings
        self.runs: list[ReconciliationRun] = []
        self._batches: list[tuple[Batches, dict[str, Presenter]]] = []

    def breaks(self) -> Iterator[Break]:
        """By date, member, account and series."""
        for batches, presenters in self._batches:
            for sequence, event in batches:
                yield from presenters[event.member].rows(event.breaks(sequence).rows(), event.date)

    def write_csv(self, out: TextIO) -> None:
        """As `write_csv` would give `breaks`, in a third of the time."""
        write_csv(Break._fields, (), out)
        for batches, presenters in self._batches:
            for sequence, event in batches:
                out.write(presenters[event.member].csv(event.breaks(sequence), event.date))

    def whole(self) -> Reconciliation:
        with collector_paused():
            return Reconciliation(tuple(self.runs), tuple(self.breaks()), tuple(self.warnings))

    def sheets(self) -> list[Sheet]:
        """The Excel report."""
        columns = "date", "cause", "action", "breaks", "next_step"
        causes: list[Sequence[object]] = [
            row
            for run in self.runs
            for row in (
                *((run.date, *cause) for cause in run.causes),
                (run.date, "Total", "", run.breaks, "" if run.breaks else f"{run.verdict}."),
            )
        ]
        covered = ReconciliationRun._fields[:-3]
        sheets = [
            Sheet("Summary", columns, causes),
            Sheet("Breaks", Break._fields, self.breaks()),
            Sheet("Coverage", covered, [run[: len(covered)] for run in self.runs]),
        ]
        warnings = [(warning,) for warning in self.warnings]
        return [*sheets, Sheet("Warnings", ["warning"], warnings)] if warnings else sheets

    def add(self, view: View, done: RecordedRun) -> None:
        run, batches = done.run, done.batches
        self._batches.append((batches, {one: Presenter(view, one) for one in batches.members}))
        files, hashes = zip(*run.sources, strict=True)
        members, venues = (
            tuple(sorted(set(filter(None, names)))) for names in zip(*run.covered, strict=True)
        )
        figures = run.rows, run.positions, run.breaks, run.opened, run.closed, done.is_new
        causes = tuple(by_cause(view, batches.tally))
        self.runs.append(
            ReconciliationRun(
                run.date, files, hashes, members, venues, *figures, causes, run.caveats
            )
        )


def reconcile(
    session: Session,
    paths: Sequence[Path],
    options: ReadOptions,
    *,
    as_of: datetime.date | str | None = None,
    members: Collection[str] = (),
    venues: Collection[str] = (),
    everything: bool = False,
    unit: str | None = None,
    names: Sequence[str] | None = None,
    viewer: str | None = None,
) -> Reconciled:
    """`names` are what to call the files, if not their paths.

    With `members`, no row, total or comment of another member is read, shown or recorded.
    A `viewer` is a member that is not even told who else was left out.
    """
    scope = Scope(tuple(members), _venues(venues), everything, _unit(unit))
    day = None if as_of is None else parse_date(as_of)
    with session.reading() as view:  # A missing ledger is refused before a long file is read.
        result, read = Reconciled([]), _coded if holdings.is_large(view) else _listed
    with collector_paused():
        names = names or list(map(str, paths))
        statements = _read(session, paths, names, options, read, result.warnings)
        _refuse_days_to_come(statements if day is None else ())
        assumed: list[str] = []
        days = by_date(statements, day, assumed)
        with session.reading() as view:
            compared = _compare(session, view, days, scope)
        with session.writing() as journal:
            if recorded.has_events(journal.view(), view.sequence, other_than=_LEAVE_BOOKS_ALONE):
                compared.clear()
                compared = _compare(session, journal.view(), days, scope)
            for day, found in compared.items():
                found.caveats.extend(assumed + _doubts(on_day(journal.view(), day), found, viewer))
                done = record_run(journal, day, days[day], found)
                result.warnings += found.caveats
                result.add(on_day(journal.view(), day), done)
    return result


def _refuse_days_to_come(statements: Sequence[Statement]) -> None:
    """It may be tomorrow already where the CCP is."""
    for one in statements:
        if one.day and one.day > datetime.date.today() + DAY:
            cause = f"it is dated {one.day}, which has not come: say which day it is with --as-of"
            raise InputError(Problem(cause, one.source.name))


def _doubts(view: View, compared: Compared, viewer: str | None) -> list[str]:
    covered = [(name, venue) for name, venues in compared.coverage.items() for venue in venues]
    doubts, day = left_out(view, covered, viewer), view.as_of
    if day > datetime.date.today() + DAY:
        doubts.append(f"{day} has not come: check the report's date")
    elif recorded.doubted_since(view, recorded.Run(day, view.sequence + 1)):
        doubts.append(f"the ledger has nothing from the ten months before {day}: check the date")
    return doubts


def _unit(given: str | None) -> Unit | None:
    if given not in (None, *get_args(Unit)):
        raise InputError(f"the unit must be shares or contracts, not {given!r}")
    return cast(Unit | None, given)


def _venues(given: Collection[str]) -> list[str]:
    venues = [venue.strip().upper() for venue in given]
    if unknown := [venue for venue in venues if venue not in VENUES]:
        raise InputError(f"{unknown[0]!r} is no venue: the venues are {', '.join(VENUES)}")
    return venues


def _read(
    session: Session,
    paths: Sequence[Path],
    names: Sequence[str],
    options: ReadOptions,
    read: Callable[[Source, Report], Sequence[Statement]],
    warnings: list[str],
) -> list[Statement]:
    statements, problems, seen = list[Statement](), list[Problem](), dict[str, str]()
    inbox = Inbox()
    for path, name in zip(paths, names, strict=True):
        progress = partial(session.progress, f"Reading {name}")
        try:
            report = open_report(path, options, name=name, progress=progress, inbox=inbox)
            if report.sha256 in seen:
                warnings.append(
                    f"{name} is the same file as {seen[report.sha256]}, and counts once"
                )
                continue
            seen[report.sha256] = name
            found = read(Source(Path(name).name, report.sha256), report)
        except InputError as error:
            problems += error.problems
            continue
        for statement in found:
            statement.ccp = report.ccp
        statements += found
        warnings += report.warnings
    if problems or not paths:
        raise InputError(problems or "name at least one report")
    return statements


def _listed(source: Source, report: Report) -> Sequence[Statement]:
    return statements_in(source, report.rows())


def _coded(source: Source, report: Report) -> Sequence[Statement]:
    from adapters.reports.coded_statements import coded_statements

    return coded_statements(source, report.coded())


def _compare(
    session: Session, view: View, days: dict[datetime.date, list[Statement]], scope: Scope
) -> dict[datetime.date, Compared]:
    return {day: compare_day(on_day(view, day), days[day], scope, session.progress) for day in days}
