"""Previewing, applying and withdrawing actions."""

from collections.abc import Collection, Iterable, Iterator
from datetime import date
from functools import cache, partial
from itertools import chain
from typing import Any

from adapters.store.books import Books
from adapters.store.journal import Journal
from domain.actions.corporate_action import CorporateAction
from domain.actions.findings import Finding, accepted_by, ids_of, unknown_names
from domain.books.narration import narrate, position
from domain.books.outcomes import ShareChange, Suspended
from domain.books.restatement import Restatement
from domain.errors import BlockedError, InputError, UnsettledError
from domain.events import AnyBatch, Batch
from domain.instruments.events import SeriesChanged, SharesAdjusted
from domain.instruments.series import SeriesId
from domain.positions.events import CashBooked, OrdersCancelled, PositionsMoved
from exdate.usecases.access import access
from exdate.usecases.actions import Assessment, all_actions, find_action, restatement
from exdate.usecases.bookkeeper import Bookkeeper
from exdate.usecases.notices import required_reason
from exdate.usecases.session import Session
from projections.rows import results
from projections.view import View


def preview(assessment: Assessment, member: str | None = None) -> Iterator[results.Change]:
    """What `apply` would record, were every finding accepted."""
    view, action = assessment.view, assessment.action
    _refuse_withdrawn(action)
    if assessment.review.plan is None:
        raise _blocked(assessment, action.unsettled(assessment.findings))
    if action.is_applied:
        return iter(())
    # What an action tells of the share shows in the contracts, and in the EDSP.
    events = assessment.restatement.events(member)
    shown = (event for event in events if not isinstance(event, SharesAdjusted))
    return changes(view, assessment.restatement, shown)


def apply(
    session: Session,
    number: str,
    accept: Collection[str] = (),
    reason: str | None = None,
    version: int | None = None,
) -> results.Applied:
    """`version` is the version of the terms that the person has seen."""
    reason = required_reason(reason) if accept else ""
    with session.writing() as journal:
        return _apply(session, journal, _as_seen(journal.view(), number, version), accept, reason)


def approve(
    session: Session,
    number: str,
    accept: Collection[str] = (),
    reason: str | None = None,
    version: int | None = None,
) -> results.Applied:
    """As `apply`, but the books change only when a run finds the action due."""
    reason = required_reason(reason) if accept else ""
    with session.writing() as journal:
        assessment = _as_seen(journal.view(), number, version)
        action, users = assessment.action, access(assessment.view)
        if action.is_applied:
            return _unchanged(action, "applied", f"{action.id} is already applied: nothing changed")
        if not _accept(journal, assessment, accept, reason) and users.has_approval(action):
            message = f"{action.id} is already approved, by {action.approved_by}: nothing changed"
            return _unchanged(action, "ready", message)
        journal.append(action.approve())
        message = f"{action.id} is approved: a run for {action.effective_date} or later applies it"
        return _unchanged(action, "ready", message)


def apply_due(session: Session, day: date, *, unattended: bool = False) -> list[results.Applied]:
    """Every ready action that is effective by the day. Those that cannot go are rows too.

    An unattended run is no second person: under four-eyes it passes over what is not approved.
    """
    applied = []
    with session.writing() as journal:
        users = access(journal.view())
        for action in all_actions(journal.view(), open_only=True):
            if unattended and users.four_eyes and not users.has_approval(action):
                continue
            if action.effective_date and action.effective_date <= day:
                assessment = Assessment(journal.view(), action)
                try:
                    applied.append(_apply(session, journal, assessment, (), ""))
                except BlockedError as error:
                    applied.append(_unchanged(action, assessment.status, str(error)))
    return applied


def withdraw(session: Session, number: str, reason: str) -> results.Applied:
    reason = required_reason(reason)
    with session.writing() as journal:
        view = journal.view()
        action = find_action(view, number)
        if action.is_withdrawn:
            return _unchanged(
                action, "withdrawn", f"{action.id} is already withdrawn: nothing changed"
            )
        undoing = restatement(journal.books(), action, None)
        keeper = record(session, journal, action, undoing, "withdrawn")
        journal.append(action.withdraw(reason))
        message = f"{action.id} is withdrawn" + (", and reversed" if action.in_books else "")
        return _result(action, "withdrawn", keeper, message)


def require_ready(assessment: Assessment) -> None:
    """Or applied."""
    _refuse_withdrawn(assessment.action)
    if assessment.status == "needs_review" or assessment.review.plan is None:
        raise _blocked(assessment, assessment.action.unsettled(assessment.findings))


def _as_seen(view: View, number: str, version: int | None) -> Assessment:
    action = find_action(view, number)
    if version not in (None, action.version):
        raise BlockedError(
            f"the terms of {action.id} are at version {action.version}, not {version}: "
            "review them again"
        )
    return Assessment(view, action)


def _accept(journal: Journal, assessment: Assessment, accept: Collection[str], reason: str) -> bool:
    """Whether any finding was accepted. Raises BlockedError before it appends anything."""
    action, users = assessment.action, access(assessment.view)
    _refuse_withdrawn(action)
    # A command that is given again names findings which went away when it applied the action.
    gone = {code for code, _ in action.accepted} if action.is_applied else set()
    wanted = [name for name in accept if name.partition(":")[0] not in gone]
    if unknown := unknown_names(wanted, assessment.findings):
        raise InputError(
            f"{action.id} has no finding {', '.join(unknown)}: see `exdate notice show {action.id}`"
        )
    unsettled = action.unsettled(assessment.findings)
    accepted = accepted_by(accept, unsettled)
    remaining = [finding for finding in unsettled if finding not in accepted]
    if not action.is_applied and (remaining or assessment.review.plan is None):
        raise _blocked(assessment, remaining, accepted)
    if accepted or not (action.is_applied or users.has_approval(action)):
        users.require_second_person(journal.user, action)
    for finding in accepted:
        journal.append(action.accept(finding, reason))
    return bool(accepted)


def _apply(
    session: Session, journal: Journal, assessment: Assessment, accept: Collection[str], reason: str
) -> results.Applied:
    action, accepted = assessment.action, _accept(journal, assessment, accept, reason)
    if action.is_applied:
        done = "its finding is now accepted" if accepted else "nothing changed"
        return _unchanged(action, "applied", f"{action.id} is already applied: {done}")
    fate = "corrected" if action.in_books else "applied before it"
    keeper = record(session, journal, action, assessment.restatement, fate)
    # Last, so that the books known at its sequence are the adjusted ones.
    journal.append(action.apply())
    message = f"{action.id} is applied"
    if not any(one.is_touched_by(action.id) for one in assessment.restatement.decisions):
        message += f", but the books have no series of {', '.join(action.symbols)} that it covers"
    cautions = (one.message for one in assessment.against_books if not one.blocks)
    return _result(action, "applied", keeper, ". Warning: ".join([message, *cautions]))


def record(
    session: Session, journal: Journal, action: CorporateAction, pending: Restatement, fate: str
) -> Bookkeeper:
    keeper = Bookkeeper(journal)
    keeper.record(pending, partial(session.progress, "Booking"))
    for decision in pending.decisions:
        keeper.append(decision.questions(action.numbers, f"{action.id} was {fate}"))
    return keeper


def _result(
    action: CorporateAction, status: str, keeper: Bookkeeper, message: str
) -> results.Applied:
    kinds = SeriesChanged, PositionsMoved, OrdersCancelled, CashBooked
    series, positions, orders, payments = (
        keeper.rows(kind, reversals=status == "withdrawn") for kind in kinds
    )
    if others := sorted(keeper.contradicted - action.numbers):
        message += f". The books now contradict {', '.join(others)}: see `exdate status`"
    message = ". Warning: ".join([message, *keeper.warnings])
    counts = series, positions, orders, payments
    return results.Applied(
        action.id, status, action.effective_date, *counts, tuple(keeper.restated), message
    )


def _unchanged(action: CorporateAction, status: str, message: str) -> results.Applied:
    return results.Applied(action.id, status, action.effective_date, 0, 0, 0, 0, (), message)


def _refuse_withdrawn(action: CorporateAction) -> None:
    if action.is_withdrawn:
        raise BlockedError(f"{action.id} is withdrawn. Amending its terms would revive it")


def _blocked(
    assessment: Assessment, findings: list[Finding], accepted: Collection[Finding] = ()
) -> BlockedError:
    """A refusal records nothing, so the way out repeats what was `accepted` in the attempt."""
    action, ids = assessment.action, ids_of(assessment.findings)
    files = {notice.event.number: notice.event.source.name for notice in action.notices}
    lines = [f"{action.id} needs review, and is not applied."]
    for finding in findings:
        place = f"{files.get(finding.notice, action.id)}, line {finding.line}: "
        name = ids[finding] if finding.acceptable else finding.code
        lines.append(f"  {place if finding.line else ''}{finding.message} [{name}]")
    lines.append(f'Settle a term: exdate notice amend {action.id} --set KEY=VALUE --reason "..."')
    if acceptable := [finding for finding in findings if finding.acceptable]:
        flags = " ".join(f"--accept {ids[finding]}" for finding in (*accepted, *acceptable))
        lines.append(f'Or accept a finding: exdate apply {action.id} {flags} --reason "..."')
    return UnsettledError("\n".join(lines))


def changes(
    view: View, pending: Restatement, events: Iterable[AnyBatch]
) -> Iterator[results.Change]:
    recorded = cache(Books(view).instrument)

    @cache
    def name_of(series: SeriesId, day: date, undone: bool) -> tuple[object, ...]:
        home = pending.homes[series]
        instrument = recorded(home) if undone else pending.instruments[home]
        return instrument.catalogue.terms(series, day).name[:5]

    def told(event: Batch[Any]) -> Iterator[tuple[object, ...]]:
        undone, member = bool(event.reverses), event.member
        label = f"{type(event).__name__}{' reversed' if undone else ''}"
        if isinstance(event, PositionsMoved) and not undone:  # There may be a million.
            for day, account, series, a, b, c, d, working, line in event.rows:
                story = position(a, b), position(c, d), working, line
                yield (day, label, member, account) + name_of(series, day, undone) + story  # noqa: RUF005
            return
        for row in event.rows:
            if isinstance(row, Suspended | ShareChange):
                name = getattr(row, "name", (event.symbol, None, None, None, None))[:5]
            else:
                name = name_of(row.series, row.date, undone)
            before, after, working, line = narrate(row)
            sides = (after, before) if undone else (before, after)
            yield row.date, label, member, getattr(row, "account", ""), *name, *sides, working, line

    return map(partial(tuple.__new__, results.Change), chain.from_iterable(map(told, events)))
