"""One day's comparison, a member and an account at a time."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache, partial
from operator import itemgetter
from typing import Protocol

from attrs import evolve, frozen

from domain.events import counted
from domain.positions.accounts import FLAT, Holdings, Position
from domain.reconciliation import remainder
from domain.reconciliation.activity import Activity, Recall
from domain.reconciliation.break_table import BreakTable
from domain.reconciliation.breaks import Break
from domain.reconciliation.by_actions import ByActions
from domain.reconciliation.candidates import Candidates
from domain.reconciliation.coverage import Coverage
from domain.reconciliation.diagnosis import Diagnoser, Found, InSuspense
from domain.reconciliation.names import Directory, Key, Naming, listing_order, plus
from domain.reconciliation.near_names import NearNames
from domain.reconciliation.reference_data import ReferenceData
from domain.reconciliation.remainder import Difference
from domain.reconciliation.report import Lines, ReportedSeries, Statement
from domain.reconciliation.shares import Shares, Unit
from domain.reconciliation.sides import Sides
from domain.reconciliation.timing import Timing, Window

_new = tuple.__new__  # Twice as fast as calling a named tuple, which tells over a million rows.


@frozen
class MemberBook:
    name: str
    holdings: Holdings
    reported: Mapping[str, Lines]
    """By account."""
    recall: Recall
    suspended: Sequence[InSuspense]


class Plain(Protocol):
    """Breaks in quantity that nothing could explain, and that no comparison has seen."""

    count: int

    def take(self, member: str) -> BreakTable: ...


@frozen
class Unmatched:
    """The positions of the members covered, less `agreed` that are alike, or else `plain`."""

    members: Iterable[MemberBook]
    series: Collection[ReportedSeries]
    """Those of the CCP's rows."""
    agreed: int = 0
    plain: Plain | None = None


class Comparison:
    """For members that are covered at the same venues."""

    def __init__(
        self,
        books: ReferenceData,
        directory: Directory,
        given: Collection[ReportedSeries],
        venues: Collection[str],
        unit: Unit | None,
    ) -> None:
        self._books = books
        self._exact = {
            stated: ReportedSeries(name, stated.terms)
            for stated in given
            if _is_at(directory.venues_of(name := directory.exact(stated.name)), venues)
        }
        live = {series: terms for series, terms in books.live().items() if terms.venue in venues}
        reported = [stated.name for stated in self._exact.values()]
        self._names = listing_order([terms.name for terms in live.values()] + reported)
        self._keys = {name: key for key, name in enumerate(self._names)}
        self._key_of = {given: self._keys[exact.name] for given, exact in self._exact.items()}
        self._naming = Naming(live, self._keys)
        self._shares = Shares(books, venues, self._exact, unit)
        self._window = Window(books.catalogue, books.day)
        self._diagnoser = Diagnoser(books, directory, venues, self._naming, self._names)
        candidates = Candidates(books, self._naming, self._keys)
        self._by_actions = ByActions(candidates, self._diagnoser, self._names)
        self._near_names = NearNames(books, self._diagnoser, self._naming, self._keys)
        self._found: dict[str, list[Found]] = defaultdict(list)
        self.suspended: dict[str, Sequence[InSuspense]] = {}
        self.differences: list[Difference] = []
        self.positions = self.rows = 0
        self.repeats: list[str] = []

    def compare(self, member: MemberBook) -> None:
        reported = member.reported
        self.suspended[member.name] = member.suspended
        found, timing = self._found[member.name], Timing(self._window, member.recall)
        activities = cache(partial(Activity, member.recall, day=self._books.day))
        is_in_shares = self._shares.are_counted(member.reported)
        for account in sorted(member.holdings.keys() | reported.keys()):
            theirs, stated = self._theirs(member.name, account, reported.get(account, []))
            held = member.holdings.get(account, {})
            if is_in_shares:
                self._shares.to_contracts(theirs, stated, self._naming.by_key(held))
            sides = Sides(account, held, self._naming, theirs, stated)
            self.positions += len(sides.ours)
            if sides.differing:
                explained = self._by_actions.explain(sides, activities)
                explained += self._near_names.explain(sides)
                found += sorted(explained, key=itemgetter(1))
                self.differences += self._differences(member.name, sides, timing)

    def settle(self, verdict: remainder.Verdict) -> None:
        difference, cause, detail = verdict
        member, account, key, ours, theirs, stated, _, _ = difference
        diagnosis = self._diagnoser.in_one_series(key, cause, detail, stated)
        self._found[member].append((account, key, diagnosis, ours, theirs))

    def breaks(self, member: str) -> list[Break]:
        found = sorted(self._found.pop(member), key=itemgetter(0, 1))
        breaks = [
            _new(Break, (account, diagnosis, long, short, ccp_long, ccp_short))
            for account, _, diagnosis, (long, short), (ccp_long, ccp_short) in found
        ]
        return self._diagnoser.with_suspense(breaks, self.suspended[member])

    def _theirs(
        self, member: str, account: str, lines: Lines
    ) -> tuple[dict[Key, Position], dict[Key, ReportedSeries]]:
        """Rows for one series are added up, so that a row sent twice shows as a break."""
        theirs: dict[Key, Position] = {}
        stated: dict[Key, ReportedSeries] = {}
        key_of, exact = self._key_of, self._exact
        for given, long, short in lines:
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

    def _differences(self, member: str, sides: Sides, timing: Timing) -> Iterator[Difference]:
        naming, account = self._naming, sides.account
        traded = timing.traded(account) if sides.differing else ()
        timed = {
            naming.key[series]: series
            for series in traded
            if series in naming.key and series == naming.called[naming.terms[series].name][0]
        }
        for key in sorted(sides.differing):
            ours, theirs = sides.ours.get(key, FLAT), sides.theirs.get(key, FLAT)
            stated = sides.stated[key] if key in sides.theirs else None
            misfit = "" if stated is None or naming[stated] else naming.misfit(stated)
            trades = ""
            if key in timed and not misfit:
                trades = timing.explain(account, timed[key], plus(theirs, ours, -1))
            yield _new(Difference, (member, account, key, ours, theirs, stated, misfit, trades))


@frozen
class Compared:
    """A day's result."""

    coverage: Coverage
    rows: int
    positions: int
    breaks: dict[str, list[Break]]
    caveats: list[str]
    plain: Plain | None = None

    @property
    def count(self) -> int:
        return sum(map(len, self.breaks.values())) + (self.plain.count if self.plain else 0)

    def take(self, member: str) -> BreakTable:
        """Once for each member: all its breaks, by account and series."""
        diagnosed = BreakTable.of_breaks(self.breaks.pop(member))
        return self.plain.take(member).merged(diagnosed) if self.plain else diagnosed


def compare(
    books: ReferenceData,
    directory: Directory,
    statements: Sequence[Statement],
    coverage: Coverage,
    unmatched: Unmatched,
    unit: Unit | None = None,
) -> Compared:
    comparisons = {
        venues: Comparison(books, directory, unmatched.series, venues, unit)
        for venues in set(coverage.values())
    }
    for member in unmatched.members:
        comparisons[coverage[member.name]].compare(member)
    parts = comparisons.values()
    for comparison in parts:
        for verdict in remainder.verdicts(comparison.differences):
            comparison.settle(verdict)
        comparison.differences.clear()
    breaks = {member: comparisons[venues].breaks(member) for member, venues in coverage.items()}
    rows = unmatched.agreed + sum(one.rows for one in parts)
    positions = unmatched.agreed + sum(one.positions for one in parts)
    warnings = list(_unnoticed(books, statements, breaks))
    if repeats := sorted(repeat for one in parts for repeat in one.repeats):
        others = f" (and {counted(len(repeats) - 1, 'other position')})" if repeats[1:] else ""
        warnings.append(f"{repeats[0]} is repeated in the report{others}: its rows are added up")
    if left := sum(one.open_rows for one in statements) - rows:
        warnings.append(f"left out: {counted(left, 'reported row')} of other members or venues")
    if waiting := sum(len(rows) for one in parts for rows in one.suspended.values()):
        warnings.append(f"left out: {counted(waiting, 'row')} of ours in `exdate suspense`")
    return Compared(coverage, rows, positions, breaks, warnings, unmatched.plain)


def _unnoticed(
    books: ReferenceData, statements: Sequence[Statement], breaks: dict[str, list[Break]]
) -> Iterator[str]:
    """Both sides may lag, or the report may lack the terms that an action changes."""
    symbols = {name.symbol for one in statements for name in one.names}
    due = {action for symbol in symbols for action in books.due.get(symbol, ())}
    blamed = {one.diagnosis.action for found in breaks.values() for one in found} if due else ()
    for action in sorted(due.difference(blamed)):
        yield f"{action} is effective by {books.day} and not applied: see `exdate status`"


def _is_at(known: set[str], covered: Collection[str]) -> bool:
    """A row that no venue claims is never passed over."""
    return not known or not known.isdisjoint(covered)
