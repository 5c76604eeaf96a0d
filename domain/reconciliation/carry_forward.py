"""Knowing a break again in another run, so that it keeps its id and its age."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from functools import cache

from domain.reconciliation.break_table import BreakTable


def carry_forward(found: BreakTable, day: date, other_runs: Iterable[BreakTable]) -> BreakTable:
    """By account and series, whatever it is called now; by name where the books lacked it.

    `other_runs` are the member's breaks in the runs next to this one, the nearest first.
    """
    taken = set[str]()
    for others in filter(None, other_runs) if found else ():
        for identities in (_by_series, _by_name):
            found = _adopt(found, identities(found), others, identities(others), day, taken)
            if all(found["id"]):
                return found
    return found


def _by_series(table: BreakTable) -> list[object]:
    if None not in table["series"]:
        return list(zip(table["account"], table["series"], strict=True))
    both = zip(table["account"], table["series"], _by_name(table), strict=True)
    return [name if series is None else (account, series) for account, series, name in both]


def _by_name(table: BreakTable) -> list[object]:
    strikes = map(cache(lambda text: text and Decimal(text)), table["strike"])
    others = (table[field] for field in ("account", "symbol", "kind", "expiry", "version"))
    return list(zip(*others, strikes, strict=True))


def _adopt(
    found: BreakTable,
    ours: list[object],
    others: BreakTable,
    theirs: list[object],
    day: date,
    taken: set[str],
) -> BreakTable:
    """A series may have two breaks at once. After an adjustment, a name can pass to another."""
    ids, first_seen, today = list(found["id"]), list(found["first_seen"]), day.isoformat()
    other_ids, other_series, other_days = (others[at] for at in ("id", "series", "first_seen"))
    known = {theirs[at]: at for at in reversed(range(len(others))) if other_ids[at] not in taken}
    for place, (at, series) in enumerate(zip(map(known.get, ours), found["series"], strict=True)):
        if at is None or ids[place] or other_ids[at] in taken:
            continue
        if series == other_series[at] or None in (series, other_series[at]):
            taken.add(other_ids[at])
            ids[place], first_seen[place] = other_ids[at], min(other_days[at], today)
    return found.with_columns(id=ids, first_seen=first_seen)
