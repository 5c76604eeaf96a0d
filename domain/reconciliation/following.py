"""Knowing a break again in another run, so that it keeps its id and its age."""

from collections.abc import Iterable
from datetime import date

from domain.reconciliation.breaks import Break


def recognise(found: list[Break], day: date, other_runs: Iterable[list[Break]]) -> list[Break]:
    """By account and series, whatever it is called now; by name where the books lacked it.

    `other_runs` are the member's breaks in the runs next to this one, the nearest first.
    """
    found, unknown, taken = list(found), list(range(len(found))), set[str]()
    for others in other_runs if found else ():
        known = {(one.account, _identity(one)): one for one in reversed(others)}
        unknown = [place for place in unknown if not _adopt(found, place, known, day, taken)]
        if unknown and others:
            known = {(one.account, one.diagnosis.name): one for one in reversed(others)}
            unknown = [
                place for place in unknown if not _adopt(found, place, known, day, taken, True)
            ]
        if not unknown:
            break
    return found


def _identity(one: Break) -> object:
    series = one.diagnosis.series
    return one.diagnosis.name if series is None else series


def _adopt(
    found: list[Break],
    place: int,
    known: dict[tuple[str, object], Break],
    day: date,
    taken: set[str],
    by_name: bool = False,
) -> bool:
    one = found[place]
    other = known.get((one.account, one.diagnosis.name if by_name else _identity(one)))
    if other is None or other.id in taken:
        return False
    if by_name and None not in (one.diagnosis.series, other.diagnosis.series):
        return False
    taken.add(other.id)
    found[place] = Break(*one[:6], other.id, min(other.first_seen or day, day))
    return True
