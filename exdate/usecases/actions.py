"""Finding corporate actions, and judging one against its rules, other actions and the books."""

from collections.abc import Callable, Collection
from datetime import date
from functools import cached_property
from typing import Any

from attrs import evolve

from adapters.calendars import CALENDAR
from adapters.store import log
from adapters.store.books import Books
from adapters.store.mapper import kinds_of
from domain.actions import events
from domain.actions.corporate_action import CorporateAction, Status
from domain.actions.findings import Finding, ids_of
from domain.actions.keys import COMPANY, EVENT
from domain.actions.lookalikes import lookalike
from domain.actions.review import review
from domain.actions.steps import Plan, symbols_made
from domain.books.postings import Postings
from domain.books.restatement import Restatement, news_of
from domain.calendar import DAY
from domain.errors import NotFoundError
from domain.events import Event, Recorded
from domain.instruments.effects import Forbid
from domain.instruments.events import (
    AdjustmentsQuestioned,
    AdjustmentsScheduled,
    NoticeContradicted,
    PricesReported,
)
from domain.instruments.premises import against_cum_price
from domain.instruments.prices import LONGEST_CLOSURE, Prices
from domain.instruments.selecting import unnamed_classes
from domain.links import Links
from projections import attention, history
from projections.contracts import symbols_on
from projections.rows import results
from projections.view import View

STATE_EVENTS = tuple(
    kind for kind in kinds_of(events.ActionEvent) if kind != events.NoticeFiled.__name__
)


def events_of(view: View, number: str, *kinds: type[Event]) -> list[Recorded[Any]]:
    sequences = history.sequences_of(view, kinds_of(*kinds), view.notices.group(number))
    return list(log.read(view.connection, sequences))


def find_action(view: View, number: str) -> CorporateAction:
    """By any of its notices' numbers."""
    return Books(view).action(notice_number(view, number))


def notice_number(view: View, number: str) -> str:
    """From what a person typed."""
    number = number.strip().upper().removeprefix("#")
    if number not in view.notices and number.isdecimal():
        number = f"OCC-{number}"
    if number not in view.notices:
        raise NotFoundError(f"there is no action {number} in the ledger: see `exdate notice list`")
    return number


def all_actions(view: View, *, open_only: bool = False) -> list[CorporateAction]:
    """In the order of their effective dates. Open ones are neither applied nor withdrawn."""
    closing = kinds_of(events.CorporateActionApplied, events.CorporateActionWithdrawn)
    latest = history.latest_by_action(view, STATE_EVENTS)
    ids = [number for number, kind in latest.items() if not (open_only and kind in closing)]
    found = (find_action(view, number) for number in ids)
    return sorted(
        (one for one in found if not (open_only and (one.is_applied or one.is_withdrawn))),
        key=lambda action: (action.effective_date or date.max, action.id),
    )


def coming_actions(view: View) -> list[CorporateAction]:
    """Those that are effective after the view's date, applied or not, the soonest first."""
    ids = set(map(view.notices.first, history.actions_after(view, STATE_EVENTS)))
    found = (find_action(view, number) for number in sorted(ids))
    dated = [(one.effective_date or date.min, one) for one in found if not one.is_withdrawn]
    return [one for day, one in sorted(dated, key=lambda pair: pair[0]) if day > view.as_of]


def restatement(books: Books, action: CorporateAction, plan: Plan | None) -> Restatement:
    """What it takes for this plan, or none, to stand in the books in place of the action's last."""
    old = events_of(books.view, action.id, AdjustmentsScheduled, AdjustmentsQuestioned)
    facts = Postings.of_events(old).reversals(lambda batch: batch.rows, {})
    links = Links(books.view.linked("symbol"))
    for one in plan.adjustments if plan else ():
        for made in symbols_made(one.steps):
            links.add(made, one.selection.symbol)
    return Restatement(books, news_of(links, [*facts, *(action.schedule(plan) if plan else ())]))


class Assessment:
    """An action's verdict. Each part is worked out when it is first asked for."""

    def __init__(self, view: View, action: CorporateAction) -> None:
        self.view, self.action = view, action
        self.review = review(action.reading, CALENDAR)

    @cached_property
    def restatement(self) -> Restatement:
        """What applying it now would do."""
        books, plan = Books(self.view), self.review.plan
        return restatement(books, self.action, plan) if plan else Restatement(books, [])

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        return tuple(
            dict.fromkeys(map(self._located, (*self.review.findings, *self.against_books)))
        )

    @cached_property
    def against_books(self) -> list[Finding]:
        """The findings that come from the ledger, and not from the notice alone."""
        if self.action.is_applied:
            return [found for _, found in attention.contradictions(self.view, self.action.numbers)]
        if self.action.is_withdrawn:
            return []
        found = self._lookalikes() + self._contradictions() + self._unnamed_classes()
        return list(dict.fromkeys(found))

    @property
    def status(self) -> Status:
        return self.action.status(self.findings)

    @property
    def row(self) -> results.Action:
        action, terms = self.action, self.action.reading.terms
        return results.Action(
            action.id,
            self.status,
            action.venue,
            action.effective_date,
            terms.get(COMPANY) or "",
            terms.get(EVENT) or "",
            ",".join(action.symbols),
            action.version,
            finding_rows(self.findings, action.has_accepted),
        )

    def _lookalikes(self) -> list[Finding]:
        view, action = self.view, self.action
        named = {view.notices.first(other) for _, other in view.linked("contract", action.symbols)}
        others = (find_action(view, number) for number in sorted(named - {action.id}))
        return [finding for other in others if (finding := lookalike(action, other))]

    def _contradictions(self) -> list[Finding]:
        outcomes = [
            one for decision in self.restatement.decisions for one in decision.days.outcomes
        ]
        if any(isinstance(effect, Forbid) for effect in self.restatement.effects):
            for member in self.restatement.member_decisions():
                outcomes += (one for one in member.outcomes if isinstance(one, NoticeContradicted))
        return [
            row.finding
            for batch in outcomes
            if isinstance(batch, NoticeContradicted) and batch.action == self.action.id
            for row in batch.rows
        ]

    def _unnamed_classes(self) -> list[Finding]:
        plan, day = self.review.plan, self.action.effective_date
        if plan is None or day is None:
            return []
        shares = {plan.isin} - {""} or {
            terms.underlying
            for symbol, instrument in self.restatement.instruments.items()
            if symbol in self.action.symbols
            for terms in instrument.catalogue.under(symbol, day - DAY).values()
        }
        held = {
            share: symbols_on(self.view, plan.venue, share, day - DAY)
            for share in shares or self.action.symbols
        }
        named = {one.selection.symbol for one in plan.adjustments}
        others = sorted(set[str]().union(*held.values()) - named)
        return unnamed_classes(plan, held) + self._against_futures(plan, others, day)

    def _against_futures(self, plan: Plan, symbols: list[str], day: date) -> list[Finding]:
        """A future that the notice leaves out is a witness to the cum price all the same."""
        given = (row.premises for one in self.action.schedule(plan) for row in one.rows)
        premises = next((one for one in given if one.cum_price), None) if symbols else None
        if premises is None:
            return []
        books, since = Books(self.view), day - LONGEST_CLOSURE
        for symbol in symbols:
            catalogue, tied = books.instrument(symbol).catalogue, self.view.symbols.group(symbol)
            rows = books.postings(tied, "", PricesReported, since=since).rows(PricesReported)
            for series, price in Prices(rows).recent(catalogue, day).items():
                terms = catalogue.terms(series, day - DAY)
                is_witness = terms.name[:2] == (symbol, "future")
                if is_witness and (finding := against_cum_price(premises, terms, price)):
                    return [finding]
        return []

    def _located(self, finding: Finding) -> Finding:
        """Rules and books know a line but not its notice. The terms on that line tell."""
        if finding.notice or finding.line is None:
            return finding
        return evolve(finding, notice=self.action.reading.terms.notice_of(finding.line))


def assess(view: View, number: str) -> Assessment:
    return Assessment(view, find_action(view, number))


def finding_rows(
    findings: Collection[Finding], is_accepted: Callable[[Finding], bool] = lambda _: False
) -> tuple[results.Finding, ...]:
    return tuple(
        results.Finding(
            found.code,
            found.severity,
            found.line,
            found.message,
            found.notice,
            is_accepted(found),
            name if found.blocks and found.acceptable else "",
        )
        for found, name in ids_of(findings).items()
    )
