"""Applied actions whose start has changed: one before them was added, corrected or withdrawn."""

from collections.abc import Iterable, Iterator, Mapping

from attrs import frozen

from domain.actions import steps
from domain.actions.findings import blocking
from domain.books.outcomes import Contradiction
from domain.instruments import events
from domain.instruments.adjustment import Plan
from domain.instruments.deliverable import Deliverable
from domain.instruments.premises import ABSOLUTE
from domain.instruments.roots import root_after
from domain.instruments.series import SeriesId, SeriesTerms

Starts = Mapping[SeriesId, SeriesTerms]


def starts_of(batches: Iterable[object]) -> dict[str, Starts]:
    """By action: the terms that it found each series with."""
    changes = [
        (change, batch.action)
        for batch in batches
        if isinstance(batch, events.SeriesChanged) and batch.action
        for change in batch.rows
    ]
    starts: dict[str, dict[SeriesId, SeriesTerms]] = {}
    for change, action in sorted(changes, key=lambda one: (one[0].date, one[0].turn)):
        if change.before:
            starts.setdefault(action, {}).setdefault(change.series, change.before)
    return dict(starts)


@frozen
class ChangedLink:
    """An action's plan as it was in the books, and as it is now. Either may be empty."""

    old: Plan
    new: Plan
    cause: str

    def questions(self, plan: Plan, before: Starts, after: Starts) -> Iterator[Contradiction]:
        """For another action, with the terms that it found its series with, then and now.

        One that states whole baskets was worked out from the old ones. One that says which is
        checked against that at every decision.
        """
        doubts = (
            (series, f"it started from {_delivering(old)}, {now}")
            for series, old in before.items()
            if (now := self._now(plan, old, after.get(series)))
        )
        series, doubt = next(doubts, (0, "" if before else self._without_series(plan)))
        if doubt:
            finding = blocking("start_changed", None, f"{doubt}, since {self.cause}")
            yield Contradiction(plan[0].date, "", series, finding)

    def _now(self, plan: Plan, old: SeriesTerms, new: SeriesTerms | None) -> str:
        if new is None:
            return "which it no longer finds"
        is_same = new.deliverable.same_as(old.deliverable) and new.multiplier == old.multiplier
        if is_same or not _states_basket(plan):
            return ""
        # A notice that only came late was known to the author of one that carries its basket on.
        if not self.old and all(_carries_on(one, new.deliverable) for one in _baskets(plan)):
            return ""
        return f"and now finds it delivering {new.deliverable}"

    def _without_series(self, plan: Plan) -> str:
        """The books have none of its series yet, so the plans alone must tell."""
        day, root = plan[0].date, plan[0].selection.symbol
        old, new = (
            _baskets([row for row in rows if row.date <= day and root_after(row) == root])
            for rows in (self.old, self.new)
        )
        if not old or old[-1:] == new[-1:] or not _states_basket(plan):
            return ""
        return f"it started from {root} delivering {old[-1]}, which is no longer so"


def _delivering(terms: SeriesTerms) -> str:
    return f"{terms.name.symbol} delivering {terms.deliverable}"


def _states_basket(plan: Plan) -> bool:
    return plan[0].premises.old_deliverable is None and any(
        isinstance(step, ABSOLUTE) and not getattr(step, "per_share", False)
        for row in plan
        for step in row.steps
    )


def _baskets(plan: Plan) -> list[Deliverable]:
    return [
        step.deliverable
        for row in plan
        for step in row.steps
        if isinstance(step, steps.SetDeliverable | steps.PriceCashInLieu)
    ]


def _carries_on(basket: Deliverable, start: Deliverable) -> bool:
    shares = {part for part in start.components if part.kind == "shares"}
    return shares <= set(basket.components) and basket.cash >= start.cash
