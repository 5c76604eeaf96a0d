"""The breaks of an account that a corporate action explains."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from operator import itemgetter

from domain.instruments.series import SeriesName, SeriesTerms
from domain.numbers import plain
from domain.reconciliation.activity import Activity
from domain.reconciliation.breaks import Diagnosis
from domain.reconciliation.candidates import Candidates
from domain.reconciliation.claims import (
    Claim,
    claims_of,
    has_our_names,
    is_ruled_out,
    keys_in,
    leading,
    one_for_one,
)
from domain.reconciliation.diagnosis import Diagnoser, Found
from domain.reconciliation.names import Held, Key, shown
from domain.reconciliation.scenarios import Family, Scenario
from domain.reconciliation.sides import Part, Sides

_Attempt = tuple[Scenario, Held]


class ByActions:
    def __init__(
        self, candidates: Candidates, diagnoser: Diagnoser, names: Sequence[SeriesName]
    ) -> None:
        self._candidates, self._diagnoser = candidates, diagnoser
        self._instruments = [candidates.instrument_of(name.symbol) for name in names]
        self._plain: dict[Family, Diagnosis] = {}

    def explain(self, sides: Sides, activities: Callable[..., Activity]) -> list[Found]:
        """What is explained is taken off the sides."""
        by_instrument, found = defaultdict(set), list[Found]()
        for key in sides.differing:
            if symbols := self._instruments[key]:
                by_instrument[symbols].add(key)
        for symbols, concerned in by_instrument.items():
            attempts = self._attempts(sides, symbols, activities, has_our_names(sides, concerned))
            found += self._best(sides, concerned, attempts)
        return found

    def _attempts(
        self,
        sides: Sides,
        symbols: frozenset[str],
        activities: Callable[..., Activity],
        same_names: bool,
    ) -> Iterator[_Attempt]:
        for scenario in self._candidates.scenarios(symbols):
            activity = activities(symbols, scenario.course.since)
            if scenario.families and not is_ruled_out(sides, scenario, activity, same_names):
                for predicted in scenario.predictions(sides.account, sides.held, activity):
                    yield scenario, predicted

    def _best(self, sides: Sides, concerned: set[Key], attempts: Iterable[_Attempt]) -> list[Found]:
        """The first that explains everything; or else each in turn, the fullest first."""
        tried = []
        for scenario, predicted in attempts:
            if families := one_for_one(sides, concerned, scenario, predicted):
                return self._take_whole(sides, scenario, predicted, families)
            if claims := claims_of(sides, scenario, predicted):
                if not (left := concerned - keys_in(claims)):
                    return self._take(sides, scenario, claims)
                tried.append((len(left), scenario, predicted))
        return [
            found
            for _, scenario, predicted in sorted(tried, key=itemgetter(0))
            for found in self._take(sides, scenario, claims_of(sides, scenario, predicted))
        ]

    def _take_whole(
        self, sides: Sides, scenario: Scenario, predicted: Held, families: list[Family]
    ) -> list[Found]:
        account, held, known, found = sides.account, sides.held, self._plain, []
        for family in families:
            series, ours, theirs = family.lead
            if family not in known:
                claim = Claim(family, [(ours, held[series])], [(theirs, predicted[series])])
                self._diagnose(scenario, claim, ours, theirs)
            found.append((account, ours, known[family], held[series], predicted[series]))
            del sides.ours[ours], sides.theirs[theirs]
        sides.compare()
        return found

    def _take(self, sides: Sides, scenario: Scenario, claims: list[Claim]) -> list[Found]:
        found = []
        for claim in claims:
            (our_key, ours), (their_key, theirs) = leading(claim, sides.differing)
            diagnosis = self._diagnose(scenario, claim, our_key, their_key)
            found.append((sides.account, our_key, diagnosis, ours, theirs))
            sides.explained.update(series for series, _ in claim.family.ours)
            sides.take_off(claim.ours, claim.theirs)
        sides.compare()
        return found

    def _diagnose(self, scenario: Scenario, claim: Claim, ours: Key, theirs: Key) -> Diagnosis:
        family = claim.family
        is_plain = len(claim.ours) == len(claim.theirs) == 1 and family.lead[1:] == (ours, theirs)
        if is_plain and family in self._plain:
            return self._plain[family]
        cause, action = scenario.premise.cause, scenario.premise.action
        diagnosis = self._diagnoser.of(ours, theirs, cause, action, _wording(scenario, claim))
        if is_plain:
            self._plain[family] = diagnosis
        return diagnosis


def _wording(scenario: Scenario, claim: Claim) -> str:
    family, ours, theirs = claim.family, claim.ours, claim.theirs
    our_terms = {key: scenario.ours[series] for series, key in family.ours}
    their_terms = {key: scenario.naming.terms[series] for series, key in family.theirs}
    premise = scenario.premise.wording
    if len(ours) == len(theirs) == 1:
        before, after = our_terms[ours[0][0]], their_terms[theirs[0][0]]
        change = "".join(f", {one}" for one in _changes(before, after, family.factor))
        return f"{premise}, our {before.name} would be the CCP's {after.name}{change}"
    if not theirs:
        return f"{premise}, our {_listed(ours, our_terms)} would be gone, as at the CCP"
    if not ours:
        return f"{premise}, we would have the CCP's {_listed(theirs, their_terms)}"
    return (
        f"{premise}, our {_listed(ours, our_terms)} would be the CCP's "
        f"{_listed(theirs, their_terms)}"
    )


def _changes(before: SeriesTerms, after: SeriesTerms, factor: Fraction) -> Iterator[str]:
    if factor != 1:
        scale = f"÷ {1 / factor}" if factor.numerator == 1 else f"× {factor}"
        yield f"earlier contracts {scale}"
    if before.multiplier != after.multiplier:
        yield f"multiplier {plain(after.multiplier)}"
    elif not before.deliverable.same_as(after.deliverable):
        yield f"delivering {after.deliverable}"


def _listed(parts: Sequence[Part], terms: dict[Key, SeriesTerms]) -> str:
    return " and ".join(f"{terms[key].name} ({shown(position)})" for key, position in sorted(parts))
