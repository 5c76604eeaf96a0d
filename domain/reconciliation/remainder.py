"""Differences in one series that no action accounts for."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from domain.positions.accounts import FLAT, Position
from domain.reconciliation.breaks import Cause
from domain.reconciliation.names import Key, plus, shown
from domain.reconciliation.report import ReportedSeries


class Difference(NamedTuple):
    member: str
    account: str
    key: Key
    ours: Position
    theirs: Position
    stated: ReportedSeries | None
    misfit: str
    """How the terms differ, if they do."""
    timing: str
    """The trades that would explain the quantities, if any would."""

    @property
    def excess(self) -> Position:
        """The CCP's, over ours."""
        return plus(self.theirs, self.ours, -1)


Verdict = tuple[Difference, Cause, str]
NET_AGREES: tuple[Cause, str] = "gross_differs", "the net position agrees"
UNEXPLAINED: tuple[Cause, str] = "quantity_differs", "no action or trade explains it"


def verdicts(differences: list[Difference]) -> Iterator[Verdict]:
    """A position that is in two members' books by halves is a break for each of them."""
    paired: set[int] = set()
    for surplus, lack in _misplaced(differences):
        paired |= {id(surplus), id(lack)}
        moved = shown(lack.excess) if min(lack.excess) >= 0 else "the difference"
        if surplus.member == lack.member:
            there = f"where we have {shown(lack.ours)} and the CCP {shown(lack.theirs)}"
            yield surplus, "wrong_account", f"the CCP has {moved} in {lack.account}, {there}"
        else:
            yield surplus, "wrong_account", f"the CCP has {moved} under another member"
            yield lack, "wrong_account", f"we have {moved} under another member"
    for difference in differences:
        if id(difference) not in paired:
            yield difference, *_alone(difference)


def _alone(difference: Difference) -> tuple[Cause, str]:
    _, _, _, ours, theirs, _, misfit, timing = difference
    if ours == theirs:
        return "terms_differ", misfit
    if timing:
        return "trade_timing", timing
    if ours[0] - ours[1] == theirs[0] - theirs[1]:
        return ("terms_differ", misfit) if misfit else NET_AGREES
    if theirs == FLAT:
        return "missing_at_ccp", "the report has no such position"
    lacking: tuple[Cause, str] = "missing_in_ledger", "we have no such position"
    cause, plain = lacking if ours == FLAT else UNEXPLAINED
    return cause, f"{plain}, and {misfit}" if misfit else plain


def _misplaced(differences: list[Difference]) -> Iterator[tuple[Difference, Difference]]:
    """Equal and opposite differences: where we have the more, and where the CCP has."""
    alike: dict[tuple[Key, int, int], list[Difference]] = defaultdict(list)
    for one in differences:
        long, short = one.theirs[0] - one.ours[0], one.theirs[1] - one.ours[1]
        if long != short and not one.misfit:
            alike[one.key, long, short].append(one)
    for (key, long, short), surpluses in alike.items():
        if (long, short) < FLAT and (lacks := alike.get((key, -long, -short))):
            yield from _pairs(surpluses, lacks)


def _pairs(
    surpluses: list[Difference], lacks: list[Difference]
) -> Iterator[tuple[Difference, Difference]]:
    """Within a member first. Two halves that each have a trade to explain them are left to it."""
    for within_member in (True, False):
        for timed in ((False, False), (True, False), (False, True)):
            waiting: dict[tuple[str, bool], list[Difference]] = defaultdict(list)
            for lack in reversed(lacks):
                waiting[lack.member if within_member else "", bool(lack.timing)].append(lack)
            unpaired = []
            for one in surpluses:
                queue = waiting.get((one.member if within_member else "", timed[1]))
                if queue and bool(one.timing) == timed[0]:
                    yield one, queue.pop()
                else:
                    unpaired.append(one)
            surpluses, lacks = unpaired, [one for rest in waiting.values() for one in rest[::-1]]
