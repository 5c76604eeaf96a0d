"""What an account would hold if an action were applied, left out, or applied twice."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property, reduce
from operator import attrgetter

from attrs import Factory, define, frozen

from domain.books.outcomes import Movement
from domain.books.timeline import MemberDays
from domain.instruments.effects import Effect
from domain.instruments.instrument import Instrument
from domain.instruments.series import SeriesId, SeriesName, SeriesTerms
from domain.positions.accounts import FLAT, Position
from domain.positions.member_positions import MemberPositions
from domain.reconciliation.activity import Activity
from domain.reconciliation.breaks import Cause
from domain.reconciliation.class_history import ClassHistory, Course
from domain.reconciliation.names import NOWHERE, Held, Key, Naming


@frozen
class Premise:
    cause: Cause
    action: str
    wording: str
    """Completes "..., our position would be the CCP's"."""


@define(eq=False)
class Family:
    """Series that are one lineage, by a split-off or a merger, in the books and in a scenario."""

    ours: list[tuple[SeriesId, Key]] = Factory(list)
    theirs: list[tuple[SeriesId, Key]] = Factory(list)
    factor: Fraction = Fraction(1)
    """The scenario's contracts for one of ours."""
    shows_in_terms_only: bool = False
    lead: tuple[SeriesId, Key, Key] = (0, NOWHERE, NOWHERE)
    """Its first series, with our name for it and the scenario's."""


class Scenario(ABC):
    def __init__(
        self,
        premise: Premise,
        history: ClassHistory,
        course: Course,
        books: Naming,
        keys: Mapping[SeriesName, Key],
    ) -> None:
        self.premise, self.history, self.course = premise, history, course
        known = {change.series for change in history.changes}
        self.ours = {series: books.terms[series] for series in known & books.terms.keys()}
        self._known, self._books = known, books
        self._theirs = {
            series: terms
            for series in course.catalogue.lives
            if course.catalogue.is_listed(series, history.day)
            and (terms := course.catalogue.terms(series, history.day)).is_live(history.day)
        }
        self.naming = Naming(self._theirs | self._set_apart(), keys)

    @abstractmethod
    def predictions(self, account: str, held: Held, activity: Activity) -> Iterator[Held]:
        """Each is one way in which the account could stand. They may hold expired series."""

    @cached_property
    def families(self) -> dict[SeriesId, Family]:
        """Only those that the premise makes a difference to."""
        lineage, families = self._lineage(), defaultdict[SeriesId, Family](Family)
        for series in sorted(self.ours):
            families[lineage(series)].ours.append((series, self._books.key[series]))
        for series, key in sorted(self.naming.key.items(), reverse=True):
            families[lineage(max(series, ~series))].theirs.append((series, key))
        ours, theirs = self.history.factors(self.course.since), self.course.factors()
        changed: dict[SeriesId, Family] = {}
        for family in families.values():
            first = (family.ours or family.theirs)[0][0]
            family.factor = Fraction(theirs.get(first, 1), ours.get(first, 1))
            our_key, their_key = (one.key.get(first, NOWHERE) for one in (self._books, self.naming))
            family.lead = first, our_key, their_key
            if self._differs(family):
                changed |= {series: family for series, _ in family.ours + family.theirs}
        return changed

    @cached_property
    def one_for_one(self) -> set[SeriesId]:
        """Changed series that are alone in their family and under their name, on both sides."""

        def is_alone(series: SeriesId, naming: Naming) -> bool:
            namesakes = naming.called[naming.terms[series].name]
            return [one for one in namesakes if one >= 0] == [series]

        return {
            series
            for series in self.families.keys() & self.ours.keys() & self._theirs.keys()
            if {one for one, _ in self.families[series].ours + self.families[series].theirs}
            <= {series, ~series}
            and is_alone(series, self._books)
            and is_alone(series, self.naming)
        }

    @cached_property
    def keys(self) -> set[Key]:
        """The names that its series would have, apart from later trades."""
        return {self.naming.key[series] for series in self._theirs}

    @cached_property
    def shows_without_quantities(self) -> bool:
        """Whether every series that it changes would have another name, or other terms."""
        return all(
            family.shows_in_terms_only
            or {self.ours[series].name for series, _ in family.ours}.isdisjoint(
                self._theirs[series].name for series, _ in family.theirs if series >= 0
            )
            for family in self.families.values()
        )

    def _set_apart(self) -> dict[SeriesId, SeriesTerms]:
        return {}

    def _own(self, held: Held) -> Held:
        return {series: held[series] for series in held.keys() & self._known}

    def _through(self, opening: Held, dealings: Iterable[Movement] = ()) -> Held:
        positions = MemberPositions("", {"": dict(opening)})
        agenda: list[Effect | Movement] = [*self.course.effects, *dealings]
        for what in sorted(agenda, key=attrgetter("date")):
            if isinstance(what, Effect):
                positions = positions.evolve(positions.undergo(what))
            else:
                held = positions.holdings[""]
                held[what.series] = _after(held.get(what.series, FLAT), what)
                positions = MemberPositions("", {"": held})
        return _open(positions.holdings[""])

    def _differs(self, family: Family) -> bool:
        ours = [self.ours[series] for series, _ in family.ours]
        theirs = [self._theirs[series] for series, _ in family.theirs if series >= 0]
        if family.factor != 1 or [one.name for one in ours] != [one.name for one in theirs[::-1]]:
            return True
        family.shows_in_terms_only = len(ours) == 1
        return not all(map(SeriesTerms.is_fungible_with, ours, theirs[::-1])) or len(ours) > 1

    def _lineage(self) -> Callable[[SeriesId], SeriesId]:
        """A series that only the books have is the scenario's series of that name."""
        lives, parents = self.course.catalogue.lives, dict[SeriesId, SeriesId]()

        def eldest(series: SeriesId) -> SeriesId:
            while series in parents:
                series = parents[series]
            return series

        changes = [*self.history.changes, *(one for life in lives.values() for one in life)]
        ties = [
            (change.series, change.related)
            for change in changes
            if change.related is not None and self.course.since <= change.date <= self.history.day
        ]
        for series in self.ours.keys() - lives.keys():
            namesakes = self.naming.called.get(self.ours[series].name, ())
            ties += ((series, other) for other in namesakes if other >= 0)
        for one, other in ties:
            if eldest(one) != eldest(other):
                parents[eldest(one)] = eldest(other)
        return eldest


class IfApplied(Scenario):
    """The books as `apply` would leave them: later rows are read again, under the new names."""

    def predictions(self, account: str, held: Held, activity: Activity) -> Iterator[Held]:
        own = self._own(held)
        opening = activity.opening(account, own)
        if (facts := activity.facts(account)) is None:
            yield self._through(opening)
        else:
            positions = MemberPositions("", {account: opening})
            outcomes = self._days.outcomes(positions, facts)
            yield reduce(MemberPositions.evolve, outcomes, positions).holdings[account]
            is_untouched = not self.history.adjustments_since(self.course.since)
            if is_untouched and own.keys() <= self.course.catalogue.lives.keys():
                # Our later rows may come from a system that lags too, and be in the old terms.
                yield self._through(own)

    @cached_property
    def _days(self) -> MemberDays:
        instrument = Instrument(self.course.catalogue)
        return MemberDays(dict.fromkeys(self.history.symbols, instrument), self.course.effects)


class IfMisapplied(Scenario):
    """The CCP's books, had it missed or repeated an action. Later trades may sit in four ways."""

    def predictions(self, account: str, held: Held, activity: Activity) -> Iterator[Held]:
        opening, dealings = (
            activity.opening(account, self._own(held)),
            activity.dealings.get(account),
        )
        if dealings:
            yield self._through(opening, dealings)
            yield self._through(opening, (row._replace(series=~row.series) for row in dealings))
            yield self._converted(held)
        yield self._through(opening)

    def _set_apart(self) -> dict[SeriesId, SeriesTerms]:
        """Under `~series`: what was traded under our name, beside the position it belongs to."""
        return {
            ~series: terms
            for series, terms in self.ours.items()
            if series not in self._theirs or self._theirs[series].name != terms.name
        }

    def _converted(self, held: Held) -> Held:
        """The whole position, trades and all, in the scenario's units."""
        converted = {}
        for series in held.keys() & self.families.keys() & self._theirs.keys():
            family = self.families[series]
            long, short = (size * family.factor for size in held[series])
            if len(family.ours) == 1 and long.denominator == short.denominator == 1:
                converted[series] = int(long), int(short)
        return converted


def _after(position: Position, dealing: Movement) -> Position:
    """What closed a position of ours opens the other side, once there is nothing left to close."""
    long = position[0] + dealing.long - dealing.long_before
    short = position[1] + dealing.short - dealing.short_before
    overshoot = min(long, short, 0)
    return long - overshoot, short - overshoot


def _open(held: Held) -> Held:
    return {series: both for series, both in held.items() if both != FLAT}
