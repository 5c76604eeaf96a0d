"""What an exercise or assignment moves, under the terms of its day."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from math import prod
from typing import Literal

from attrs import evolve, frozen

from domain.actions.steps import MultiplyPositions, PriceCashInLieu, symbols_made
from domain.books.outcomes import CashStatus, Exercise
from domain.instruments.deliverable import Component, Deliverable
from domain.instruments.events import Scheduled
from domain.instruments.indexes import is_index
from domain.instruments.instrument import Instrument
from domain.instruments.series import SeriesId, SeriesTerms
from domain.numbers import CENT, decimal_of, plain


@frozen
class Leg:
    leg: Literal["shares", "cash", "cash_in_lieu", "strike"]
    asset: str
    amount: Decimal | None
    """Received is positive. None for cash in lieu that is not priced yet, and for an index."""
    detail: str = ""
    status: CashStatus = "final"


def legs(exercise: Exercise, instrument: Instrument, as_of: date) -> list[Leg]:
    """Whoever exercises a call, or is assigned a put, pays the strike and receives the basket."""
    terms = _terms_exercised(exercise, instrument)
    receives = (terms.name.kind == "call") == (exercise.type == "exercise")
    contracts = exercise.quantity if receives else -exercise.quantity
    moved = [
        _leg(part, contracts, terms)
        for part in terms.deliverable.components
        if part.kind != "cash_in_lieu"
    ]
    if terms.deliverable.is_pending:
        moved += _cash_in_lieu(exercise, terms, contracts, instrument, as_of)
    strike = (terms.name.strike or 0) * terms.multiplier
    moved.append(Leg("strike", terms.currency, CENT(-strike * contracts)))
    if not terms.assumed:
        return moved
    doubt = f"the terms of {terms.name.symbol} are only assumed: load its contract"
    return [evolve(leg, status="estimated", detail=doubt) for leg in moved]


def _terms_exercised(exercise: Exercise, instrument: Instrument) -> SeriesTerms:
    """A contracts file that comes after the exercise, with no action between, speaks for it too."""
    catalogue = instrument.catalogue
    terms = catalogue.terms(exercise.series, exercise.date)
    later = [one for one in catalogue.lives[exercise.series] if one.date > exercise.date]
    if terms.assumed and later and not _steps_taken(instrument, terms, later[0].date):
        return later[0].after
    return terms


def _leg(part: Component, contracts: int, terms: SeriesTerms) -> Leg:
    currency = terms.currency
    if part.kind == "shares" and is_index(terms.venue, part.asset):
        times = plain(decimal_of(part.quantity * contracts))
        detail = f"{times} × the settlement value of the index {part.asset}, which is not recorded"
        return Leg("cash", currency, None, detail, "pending")
    if part.kind == "cash":
        return Leg("cash", part.asset, CENT(part.quantity * contracts))
    if part.kind == "cash_in_lieu":
        return Leg(
            "cash_in_lieu", currency, None, f"{part} a contract is not priced yet", "pending"
        )
    detail = "the clearing house settles a contract's fraction in cash" if part.quantity % 1 else ""
    return Leg("shares", part.asset, decimal_of(part.quantity * contracts), detail)


def _cash_in_lieu(
    exercise: Exercise, terms: SeriesTerms, contracts: int, instrument: Instrument, as_of: date
) -> list[Leg]:
    """A pricing is owed on earlier exercises only if it prices fractions that they had.

    Until then each fraction is followed through new tickers and through splits of the contract.
    """
    owed, priced, split = _fractions(terms.deliverable), [], 1
    for day, before, after, taken in _later_baskets(instrument, exercise.series, exercise.date):
        if day > as_of:
            break
        gone, came = _fractions(before) - _fractions(after), _fractions(after) - _fractions(before)
        factor = prod(step.factor for step in taken if isinstance(step, MultiplyPositions))
        split *= factor
        if not gone or not gone <= owed:
            continue
        if not came and any(isinstance(step, PriceCashInLieu) for step in taken):
            owed -= gone
            amount = CENT((after.cash - before.cash) * contracts * split)
            priced.append(Leg("cash_in_lieu", terms.currency, amount, f"priced on {day}"))
        elif _sizes(gone, 1) in (_sizes(came, 1), _sizes(came, factor)):
            owed = owed - gone + came
    return priced + [_leg(part, contracts, terms) for part in owed.elements()]


def _later_baskets(
    instrument: Instrument, series: SeriesId, since: date
) -> Iterator[tuple[date, Deliverable, Deliverable, list[object]]]:
    """Each later change of the series, with the steps behind it. A split counts once a day."""
    last_day = since
    for change in instrument.catalogue.lives[series]:
        if change.date > since and change.before:
            taken: list[object] = [
                step
                for step in _steps_taken(instrument, change.before, change.date)
                if change.date > last_day or not isinstance(step, MultiplyPositions)
                if not isinstance(step, PriceCashInLieu)
                or step.deliverable == change.after.deliverable
            ]
            yield change.date, change.before.deliverable, change.after.deliverable, taken
            last_day = change.date


def _steps_taken(instrument: Instrument, terms: SeriesTerms, day: date) -> list[object]:
    def concerns(row: Scheduled) -> bool:
        renamed = terms.name._replace(symbol=row.selection.symbol)
        made = terms.name.symbol in {row.selection.symbol, *symbols_made(row.steps)}
        return row.date == day and made and row.selection.covers(renamed)

    return [step for row in filter(concerns, instrument.schedule) for step in row.steps]


def _fractions(basket: Deliverable) -> Counter[Component]:
    return Counter(part for part in basket.components if part.kind == "cash_in_lieu")


def _sizes(fractions: Counter[Component], factor: int) -> list[Decimal]:
    return sorted(part.quantity * factor for part in fractions.elements())
