"""What a symbol stands for: a standard class, unless an applied action has made it otherwise."""

import datetime
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal

from attrs import frozen

from domain.actions import steps
from domain.calendar import DAY
from domain.instruments.deliverable import Deliverable
from domain.instruments.events import Scheduled
from domain.instruments.series import SeriesName, SeriesTerms
from domain.venues import rulebook_for

OCC = "OCC"
_STANDARD_LOT = Decimal(100)
_SOONEST_REUSE = 30 * DAY
"""For so long after a class has ended, its symbol is not taken to have a new owner."""


@frozen
class Departure:
    """Why a new series under a root cannot be taken for a standard one."""

    date: date
    reason: str
    deliverable: Deliverable | None = None
    last_expiry: datetime.date = datetime.date.min
    """A series that expires by then is of the old class, and no sign of a new one."""

    def __str__(self) -> str:
        return f"{self.reason} since {self.date}"


def standard_terms(name: SeriesName, of_class: Sequence[SeriesTerms]) -> SeriesTerms:
    """They are only assumed, unless something has stated those of the class."""
    underlying, cusip = (
        (of_class[0].underlying, of_class[0].cusip) if of_class else (name.symbol, "")
    )
    basket = Deliverable.shares(_STANDARD_LOT, underlying)
    kind = OCC, rulebook_for(OCC).market, underlying, _STANDARD_LOT
    assumed = all(terms.assumed for terms in of_class)
    return SeriesTerms(name.bare, *kind, basket, "USD", cusip, assumed=assumed)


def departure(schedule: Iterable[Scheduled], name: SeriesName) -> Departure | None:
    """By the applied actions alone, which count even where the books held nothing at the time."""
    basket = expiry = None
    for row in _in_turn(list(schedule), name.symbol):
        if row.venue != OCC or name.kind not in (row.selection.kinds or (name.kind,)):
            continue
        if root_after(row) == name.symbol:
            basket, expiry = _adjusted(row, basket), _expiring(row, name) or expiry
        elif row.selection.symbol == name.symbol:
            basket, expiry = _vacated(row), None
    return basket or expiry


def ending(schedule: Iterable[Scheduled], terms: SeriesTerms, day: date) -> str:
    """What would have ended this series, at any venue, had the books had it at the time."""
    for row in schedule:
        if row.venue != terms.venue or not row.selection.covers(terms.name):
            continue
        is_same_share = row.isin == terms.underlying or day <= row.date + _SOONEST_REUSE
        for step in row.steps:
            match step:
                case steps.CloseOut() if is_same_share:
                    return f"its class was closed out on {row.date}"
                case steps.MoveExpiry(expiry=last) if last < terms.name.expiry:
                    if day <= last + _SOONEST_REUSE:
                        return f"its class's expiries were brought forward to {last}"
    return ""


def package(schedule: Iterable[Scheduled], name: SeriesName, share: str) -> Deliverable | None:
    """What each share of a class's lot has been turned into."""
    packages = [
        step.deliverable
        for row in sorted(schedule, key=lambda row: row.date)
        if root_after(row) == name.symbol and row.isin in ("", share)
        for step in row.steps
        if isinstance(step, steps.SetDeliverable) and step.per_share
    ]
    return packages[0] if len(set(packages)) == 1 else None


def _in_turn(rows: list[Scheduled], root: str) -> list[Scheduled]:
    """On one day a root is adjusted, given up, and taken by another, unless `follows` says."""

    def depth(row: Scheduled, others: list[Scheduled]) -> int:
        rest = [one for one in others if one is not row and one.date == row.date]
        earlier = (one for one in rest if set(one.premises.numbers) & set(row.premises.follows))
        return max((1 + depth(one, rest) for one in earlier), default=0)

    def turn(row: Scheduled) -> tuple[date, int, bool, bool]:
        follows = depth(row, rows) if row.premises.follows else 0
        return row.date, follows, row.selection.symbol != root, root_after(row) != root

    return sorted(rows, key=turn)


def root_after(row: Scheduled) -> str:
    renames = (step.symbol for step in row.steps if isinstance(step, steps.Rename))
    return next(renames, row.selection.symbol)


def _adjusted(row: Scheduled, before: Departure | None) -> Departure | None:
    found = before if root_after(row) == row.selection.symbol else None
    for step in row.steps:
        if isinstance(step, steps.SetDeliverable | steps.PriceCashInLieu):
            (first, *more) = step.deliverable.components
            is_standard = not more and first[:2] == ("shares", _STANDARD_LOT)
            reason = f"delivers {step.deliverable}"
            found = None if is_standard else Departure(row.date, reason, step.deliverable)
    return found


def _expiring(row: Scheduled, name: SeriesName) -> Departure | None:
    for step in row.steps:
        if isinstance(step, steps.MoveExpiry) and step.expiry < name.expiry:
            return Departure(row.date, f"has had no expiry after {step.expiry}", None, step.expiry)
    return None


def _vacated(row: Scheduled) -> Departure | None:
    """A standard class opens under the old root only if the share still has that ticker."""
    for step in row.steps:
        moves = isinstance(step, steps.Redesignate) and step.underlying
        if moves or (isinstance(step, steps.SetDeliverable) and not step.deliverable.securities):
            return Departure(row.date, f"has been {root_after(row)}")
    return None
