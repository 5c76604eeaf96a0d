"""The actions that could lie behind a break, by instrument, and the scenarios to try for each."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from functools import cache, partial

from domain.books.outcomes import SeriesChange
from domain.instruments.events import Scheduled
from domain.instruments.series import SeriesName
from domain.reconciliation.class_history import ClassHistory, Course, Plans
from domain.reconciliation.names import Key, Naming
from domain.reconciliation.reference_data import ReferenceData, Unapplied
from domain.reconciliation.scenarios import IfApplied, IfMisapplied, Premise, Scenario

_LATEST_ACTIONS = 4
"""How far back among an instrument's actions the CCP is suspected."""
_SAME_OCCASION = timedelta(days=31)
"""Further apart, two actions with the same terms are taken for a recurring dividend."""


class Candidates:
    def __init__(
        self, books: ReferenceData, naming: Naming, keys: Mapping[SeriesName, Key]
    ) -> None:
        self._books, self._naming, self._keys = books, naming, keys
        self._plans: dict[frozenset[str], Plans] = defaultdict(dict)
        for action, plan in sorted(books.plans.items()):
            for row in plan:
                self._plans[self._group(row)].setdefault(action, []).append(row)
        self._unapplied: dict[frozenset[str], list[Unapplied]] = defaultdict(list)
        for one in books.unapplied:
            self._unapplied[books.links.group(min(one.symbols))].append(one)
        self._changes: dict[frozenset[str], list[SeriesChange]] = {
            group: [] for group in (*self._plans, *self._unapplied)
        }
        for life in books.catalogue.lives.values():
            if (group := books.links.group(life[0].after.name.symbol)) in self._changes:
                self._changes[group] += (change for change in life if change.date <= books.day)
        self._scenarios: dict[frozenset[str], list[Callable[[], Scenario]]] = {}

    def instrument_of(self, symbol: str) -> frozenset[str]:
        """Empty if no action has anything to do with it."""
        group = self._books.links.group(symbol)
        return group if group in self._changes else frozenset()

    def scenarios(self, symbols: frozenset[str]) -> Iterator[Scenario]:
        """The simplest first. Each is worked out when it is first reached."""
        if symbols not in self._scenarios:
            self._scenarios[symbols] = [cache(make) for make in self._makers(symbols)]
        return (make() for make in self._scenarios[symbols])

    def _group(self, row: Scheduled) -> frozenset[str]:
        return self._books.links.group(row.selection.symbol)

    def _makers(self, symbols: frozenset[str]) -> Iterator[Callable[[], Scenario]]:
        books, plans = self._books, self._plans[symbols]
        history = ClassHistory(
            symbols, books.day, books.catalogue.calendar, self._changes[symbols], plans
        )
        for one in self._unapplied[symbols]:
            actions, course = one.actions, one.course
            premise = Premise("action_not_applied", actions[0], f"with {_and(actions)} applied")
            yield partial(IfApplied, premise, history, course, self._naming, self._keys)

        def misapplied(premise: Premise, course: Callable[[], Course]) -> Scenario:
            return IfMisapplied(premise, history, course(), self._naming, self._keys)

        applied = _still_felt(history)[-_LATEST_ACTIONS:]
        for action in reversed(applied):
            premise = self._without(action, plans)
            yield partial(misapplied, premise, partial(history.without, [action]))
        for missed in (applied[start:] for start in reversed(range(len(applied) - 1))):
            premise = Premise("ccp_not_adjusted", missed[0], f"without {_and(missed)}")
            yield partial(misapplied, premise, partial(history.without, missed))
        for action in reversed(applied):
            premise = Premise("applied_twice", action, f"with {action} applied a second time")
            yield partial(misapplied, premise, partial(history.twice, action))

    def _without(self, action: str, plans: Plans) -> Premise:
        for other, plan in plans.items():
            is_near = abs(plan[0].date - plans[action][0].date) <= _SAME_OCCASION
            if other != action and is_near and self._books.repeats(action, other):
                return Premise("applied_twice", action, f"without {action}, which repeats {other}")
        return Premise("ccp_not_adjusted", action, f"without {action}")


def renamed_since(books: ReferenceData, tied: Iterable[frozenset[str]]) -> Iterator[date | None]:
    """For each instrument: the first day of its scenarios, unless one shows in quantities alone.

    No action explains an account that has not dealt since then, and has our names at the CCP.
    """
    live = books.live()
    keys = {name: key for key, name in enumerate({terms.name for terms in live.values()})}
    candidates = Candidates(books, Naming(live, keys), keys)
    for symbols in tied:
        scenarios = [one for one in candidates.scenarios(symbols) if one.families]
        first_day = min((one.course.since for one in scenarios), default=date.max)
        yield first_day if all(one.shows_without_quantities for one in scenarios) else None


def _still_felt(history: ClassHistory) -> list[str]:
    """In the order of their dates: the actions that came after an unexpired series was listed."""
    listed = (one.date for one in history.changes if one.after.name.expiry >= history.day)
    earliest, plans = min(listed, default=date.max), history.plans
    felt = (action for action, plan in plans.items() if plan[-1].date > earliest)
    return sorted(felt, key=lambda action: plans[action][0].date)


def _and(actions: Sequence[str]) -> str:
    return " and ".join(actions)
