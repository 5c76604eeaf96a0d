"""One day's comparison, a member and an account at a time."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache, partial
from operator import itemgetter
from typing import NamedTuple

from attrs import evolve

from domain.books.account import FLAT, Position
from domain.books.member import Holdings
from domain.events.base import counted
from domain.numbers import plain
from domain.reconciliation import claims, remainder
from domain.reconciliation.breaks import Break, Diagnosis
from domain.reconciliation.coverage import Coverage
from domain.reconciliation.diagnosing import Diagnoser, Waiting
from domain.reconciliation.names import Directory, Held, Key, Naming, listing_order, plus
from domain.reconciliation.past import Past, Recall
from domain.reconciliation.remainder import Difference
from domain.reconciliation.report import Lines, Stated, Statement
from domain.reconciliation.rounding import other_roundings
from domain.reconciliation.sides import Part, Sides
from domain.reconciliation.suspects import Books, Suspects
from domain.reconciliation.timing import Timing, Window
from domain.reconciliation.what_ifs import Family, WhatIf

_Found = tuple[str, Key, Diagnosis, Position, Position]
_NO_ACTIONS = frozenset[str]()
_new = tuple.__new__  # Twice as fast as calling a named tuple, which tells over a million rows.


class Member(NamedTuple):
    name: str
    holdings: Holdings
    recall: Recall
    suspended: Sequence[Waiting]


class Comparison:
    """For members that are covered at the same venues."""

    def __init__(
        self,
        books: Books,
        directory: Directory,
        statements: Sequence[Statement],
        venues: Collection[str],
    ) -> None:
        self._books, self._statements, self._venues = books, statements, venues
        self._exact = {
            stated: evolve(stated, name=name)
            for statement in statements
            for stated in statement.series.values()
            if _is_at(directory.venues_of(name := directory.exact(stated.name)), venues)
        }
        catalogue, day = books.catalogue, books.day
        live = {
            series: terms
            for series in catalogue.lives
            if (terms := catalogue.terms(series, day)).venue in venues
            and terms.is_live(day)
            and catalogue.is_listed(series, day)
        }
        self._names = listing_order(one.name for one in (*live.values(), *self._exact.values()))
        self._keys = {name: key for key, name in enumerate(self._names)}
        self._key_of = {given: self._keys[exact.name] for given, exact in self._exact.items()}
        self._naming = Naming(live, self._keys)
        self._suspects = Suspects(books, self._naming, self._keys)
        self._instruments = [self._suspects.instrument_of(name.symbol) for name in self._names]
        self._window = Window(catalogue, day)
        self._diagnoser = Diagnoser(books, directory, venues, self._naming, self._names)
        self._relatives = cache(self._relatives_of)
        self._claimed: dict[tuple[Family, Key, Key], Diagnosis] = {}
        self._found: dict[str, list[_Found]] = defaultdict(list)
        self._suspended: dict[str, Sequence[Waiting]] = {}
        self.differences: list[Difference] = []
        self.positions = self.rows = 0
        self.repeats: list[str] = []

    def compare(self, member: Member) -> None:
        reported: dict[str, Lines] = {}
        for statement in self._statements:
            for account, lines in statement.members.get(member.name, {}).items():
                reported[account] = reported[account] + lines if account in reported else lines
        self._suspended[member.name] = member.suspended
        found, timing = self._found[member.name], Timing(self._window, member.recall)
        pasts = cache(partial(Past, member.recall, day=self._books.day))
        for account in sorted(member.holdings.keys() | reported.keys()):
            theirs, stated = self._theirs(member.name, account, reported.get(account, []))
            sides = Sides(member.holdings.get(account, {}), theirs, stated, self._naming)
            self.positions += len(sides.ours)
            if sides.differing:
                found += self._by_actions(account, sides, pasts)
                found += self._by_near_names(account, sides)
                self.differences += self._differences(member.name, account, sides, timing)

    def settle(self, verdict: remainder.Verdict) -> None:
        difference, cause, detail = verdict
        member, account, key, ours, theirs, stated, _, _ = difference
        diagnosis = self._diagnoser.in_one_series(key, cause, detail, stated)
        self._found[member].append((account, key, diagnosis, ours, theirs))

    def breaks(self, member: str) -> list[Break]:
        found = sorted(self._found.pop(member), key=itemgetter(0, 1))
        breaks = [
            _new(Break, (account, diagnosis, *ours, *theirs, "", None))
            for account, _, diagnosis, ours, theirs in found
        ]
        return self._diagnoser.with_suspense(breaks, self._suspended[member])

    def _theirs(
        self, member: str, account: str, lines: Lines
    ) -> tuple[dict[Key, Position], dict[Key, Stated]]:
        """Rows for one series are added up, so that a row sent twice shows as a break."""
        theirs: dict[Key, Position] = {}
        stated: dict[Key, Stated] = {}
        key_of, exact, cells = self._key_of, self._exact, iter(lines)
        for given, long, short in zip(cells, cells, cells, strict=True):
            if (key := key_of.get(given)) is None:
                continue
            self.rows += 1
            if key not in theirs:
                theirs[key], stated[key] = (long, short), exact[given]
                continue
            if len(stated[key].terms) == 1:
                self.repeats.append(f"{member} {account} {self._names[key]}")
            theirs[key] = plus(theirs[key], (long, short))
            stated[key] = evolve(stated[key], terms=stated[key].terms + given.terms)
        return theirs, stated

    def _by_actions(
        self, account: str, sides: Sides, pasts: Callable[..., Past]
    ) -> Iterator[_Found]:
        def predictions(what_if: WhatIf) -> Iterable[Held]:
            past = pasts(what_if.instrument.symbols, what_if.course.since)
            return what_if.predictions(account, sides.held, past)

        instruments = self._instruments
        for symbols in {instruments[key] for key in sides.differing} - {_NO_ACTIONS}:
            what_ifs = self._suspects.what_ifs(symbols)
            concerned = {key for key in sides.differing if instruments[key] == symbols}
            for what_if, found in claims.explain(sides, concerned, what_ifs, predictions):
                for claim in found:
                    ours, theirs = claims.leading(claim, sides.differing)
                    diagnosis = self._diagnose(what_if, claim, ours[0], theirs[0])
                    yield account, ours[0], diagnosis, ours[1], theirs[1]
                sides.explained.update(one for claim in found for one, _ in claim.family.ours)
                sides.take_off(
                    [part for claim in found for part in claim.ours],
                    [part for claim in found for part in claim.theirs],
                )

    def _diagnose(self, what_if: WhatIf, claim: claims.Claim, ours: Key, theirs: Key) -> Diagnosis:
        is_plain = len(claim.ours) == len(claim.theirs) == 1
        if is_plain and (known := self._claimed.get((claim.family, ours, theirs))):
            return known
        cause, action, _ = what_if.premise
        detail = claims.wording(what_if, claim)
        diagnosis = self._diagnoser.of(ours, theirs, cause, action, detail)
        if is_plain:
            self._claimed[claim.family, ours, theirs] = diagnosis
        return diagnosis

    def _by_near_names(self, account: str, sides: Sides) -> Iterator[_Found]:
        """The same position, under a strike rounded otherwise or another version."""
        unknown = sides.theirs.keys() - sides.ours.keys()
        ours: list[Part] = []
        theirs: list[Part] = []
        for key in sorted(sides.ours.keys() - sides.theirs.keys()) if unknown else ():
            position = sides.ours[key]
            for other, diagnosis in self._relatives(key):
                if other in unknown and sides.theirs[other] == position:
                    stated = evolve(sides.stated[other], name=self._names[key])
                    if diagnosis.cause == "terms_differ" or not self._naming.misfit(stated):
                        unknown.remove(other)
                        ours.append((key, position))
                        theirs.append((other, position))
                        yield account, key, diagnosis, position, position
                        break
        if ours:
            sides.take_off(ours, theirs)

    def _relatives_of(self, key: Key) -> list[tuple[Key, Diagnosis]]:
        name, relatives = self._names[key], []
        rounded = other_roundings(self._books, self._naming.called[name][0])
        for strike in sorted(rounded.strikes) if rounded else ():
            if rounded and (other := self._keys.get(name._replace(strike=strike))) is not None:
                detail = f"the exact strike is {plain(rounded.exact)}; the CCP has {plain(strike)}"
                found = self._diagnoser.of(key, other, "strike_rounding", rounded.action, detail)
                relatives.append((other, found))
        for other in (key - 1, key + 1):
            if 0 <= other < len(self._names) and self._names[other][:4] == name[:4]:
                detail = (
                    f"our version is {name.version}, and the CCP's {self._names[other].version}"
                )
                relatives.append(
                    (other, self._diagnoser.of(key, other, "terms_differ", "", detail))
                )
        return relatives

    def _differences(
        self, member: str, account: str, sides: Sides, timing: Timing
    ) -> Iterator[Difference]:
        naming = self._naming
        for key in sorted(sides.differing):
            ours, theirs = sides.ours.get(key, FLAT), sides.theirs.get(key, FLAT)
            stated = sides.stated[key] if key in sides.theirs else None
            misfit = "" if stated is None or naming[stated] else naming.misfit(stated)
            trades = ""
            if not misfit and (called := naming.called.get(self._names[key])):
                trades = timing.explain(account, called[0], plus(theirs, ours, -1))
            yield _new(Difference, (member, account, key, ours, theirs, stated, misfit, trades))


class Compared(NamedTuple):
    """A day's result."""

    coverage: Coverage
    rows: int
    positions: int
    breaks: dict[str, list[Break]]
    warnings: list[str]


def compare(
    books: Books,
    directory: Directory,
    statements: Sequence[Statement],
    coverage: Coverage,
    members: Iterable[Member],
) -> Compared:
    """`members` are those covered."""
    comparisons = {
        venues: Comparison(books, directory, statements, venues)
        for venues in set(coverage.values())
    }
    for member in members:
        comparisons[coverage[member.name]].compare(member)
    parts = comparisons.values()
    for comparison in parts:
        for verdict in remainder.verdicts(comparison.differences):
            comparison.settle(verdict)
        comparison.differences.clear()
    breaks = {member: comparisons[venues].breaks(member) for member, venues in coverage.items()}
    rows, positions = sum(one.rows for one in parts), sum(one.positions for one in parts)
    warnings = []
    if repeats := sorted(repeat for one in parts for repeat in one.repeats):
        others = f" (and {counted(len(repeats) - 1, 'other position')})" if repeats[1:] else ""
        warnings.append(f"{repeats[0]} is repeated in the report{others}: its rows are added up")
    return Compared(coverage, rows, positions, breaks, warnings)


def _is_at(known: set[str], covered: Collection[str]) -> bool:
    """A row that no venue claims is never passed over."""
    return not known or not known.isdisjoint(covered)
