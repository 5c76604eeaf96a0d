"""What each primitive step does to the terms of one series."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from attrs import frozen
from msgspec.structs import replace

from domain.actions import steps
from domain.actions.findings import Finding, blocking
from domain.instruments import events
from domain.instruments.deliverable import Component, Deliverable
from domain.instruments.series import SeriesTerms
from domain.numbers import plain

NOT_POSITIVE = "not_positive"


@frozen
class TermChange:
    event: type[events.SeriesChanged]
    after: SeriesTerms
    working: str = ""
    finding: Finding | None = None


def shown(ratio: steps.Ratio, *, dividing: bool = False) -> str:
    signs = "÷×" if dividing else "×÷"
    parts = [f"{sign} {plain(part)}" for sign, part in zip(signs, ratio, strict=True) if part != 1]
    return " ".join(parts) or "× 1"


def with_lot(terms: SeriesTerms, lot: Decimal) -> SeriesTerms:
    deliverable = terms.deliverable.scaled(Fraction(lot) / Fraction(terms.multiplier))
    return replace(terms, multiplier=lot, deliverable=deliverable)


def renamed(terms: SeriesTerms, symbol: str) -> SeriesTerms:
    return replace(terms, name=terms.name._replace(symbol=symbol))


def change_terms(step: steps.Step, terms: SeriesTerms) -> TermChange:
    """For the steps that need nothing but the series' own terms."""
    name = terms.name
    match step:
        case steps.Rename():
            return TermChange(events.ContractRedesignated, renamed(terms, step.symbol))
        case steps.NextVersion():
            after = replace(terms, name=name._replace(version=name.version + 1))
            return TermChange(events.ContractRedesignated, after)
        case steps.Redesignate():
            return _redesignate(step, terms)
        case steps.ScaleStrikes() | steps.ReduceStrikes():
            return _adjust_strike(step, terms)
        case steps.ScaleLot():
            return _scale_lot(step, terms)
        case steps.SetMultiplier():
            return TermChange(events.LotSizesAdjusted, replace(terms, multiplier=step.multiplier))
        case steps.SetDeliverable():
            return _set_deliverable(step, terms)
        case steps.PriceCashInLieu():
            return _price_cash_in_lieu(step, terms)
        case steps.MoveExpiry():
            after = replace(terms, name=name._replace(expiry=min(name.expiry, step.expiry)))
            return TermChange(events.ExpiriesMoved, after)
    raise TypeError(f"{step} is not a change of terms")


def scaled_basket(
    taken: Sequence[steps.Step], before: SeriesTerms, after: SeriesTerms
) -> Finding | None:
    """A ratio scales a whole basket, which is wrong if it is one share's alone, as in a split."""
    if len(before.deliverable.components) == 1:
        return None
    if any(isinstance(step, steps.SetDeliverable | steps.PriceCashInLieu) for step in taken):
        return None
    multiplies = any(isinstance(one, steps.MultiplyPositions) and one.factor > 1 for one in taken)
    if not multiplies and after.multiplier == before.multiplier:
        return None
    message = (
        f"{before.name.symbol} delivers {before.deliverable}, and these terms would scale all of "
        "it. That is right only if the ratio is the whole basket's"
    )
    return blocking("basket_scaled", None, message)


def _redesignate(step: steps.Redesignate, terms: SeriesTerms) -> TermChange:
    underlying = step.underlying or terms.underlying
    after = replace(
        terms,
        underlying=underlying,
        deliverable=terms.deliverable.renamed(terms.underlying, underlying),
        cusip=step.cusip or (terms.cusip if underlying == terms.underlying else ""),
    )
    return TermChange(events.ContractRedesignated, after)


def _adjust_strike(
    step: steps.ScaleStrikes | steps.ReduceStrikes, terms: SeriesTerms
) -> TermChange:
    old = terms.name.strike
    if old is None:
        return TermChange(events.StrikesAdjusted, terms)
    if isinstance(step, steps.ScaleStrikes):
        new, sum_ = step.rounding(Fraction(old) * step.ratio.exact), shown(step.ratio)
    else:
        new, sum_ = step.rounding(old - step.amount), f"− {plain(step.amount)}"
    working = f"{plain(old)} {sum_} = {plain(new)}"
    if (published := dict(step.published).get(old, new)) != new:
        new, working = published, f"{working}, but the notice has {plain(published)}"
    if new <= 0:
        return _refuse(step, terms, "strike", working)
    after = replace(terms, name=terms.name._replace(strike=new))
    return TermChange(events.StrikesAdjusted, after, working)


def _scale_lot(step: steps.ScaleLot, terms: SeriesTerms) -> TermChange:
    lot = step.of(terms.multiplier)
    working = f"{plain(terms.multiplier)} {shown(step.ratio, dividing=True)} = {plain(lot)}"
    finding = None
    if (published := dict(step.by_old_lot).get(terms.multiplier)) is not None:
        lot, working = published, f"{working}, but the notice has {plain(published)}"
    if step.published is not None and step.published != lot:
        lot, working = step.published, f"{working}, but the notice has {plain(step.published)}"
        message = f"the lot of {terms.name.symbol} {terms.name.expiry} in the books gives {working}"
        finding = blocking("lot_differs", step.line, message)
    if lot <= 0:
        return _refuse(step, terms, "lot", working)
    return TermChange(events.LotSizesAdjusted, with_lot(terms, lot), working, finding)


def _refuse(step: steps.Step, terms: SeriesTerms, what: str, working: str) -> TermChange:
    message = f"the {what} of {terms.name} would be zero or less: {working}"
    finding = Finding(NOT_POSITIVE, "blocking", step.line, message, acceptable=False)
    return TermChange(events.SeriesChanged, terms, finding=finding)


def _set_deliverable(step: steps.SetDeliverable, terms: SeriesTerms) -> TermChange:
    if not step.per_share:
        after = replace(terms, deliverable=step.deliverable, assumed=False)
        return TermChange(events.DeliverableChanged, after)
    parts: list[Component] = []
    for part in terms.deliverable.components:
        turns = part.kind == "shares" and part.asset == terms.underlying
        parts += step.deliverable.scaled(part.quantity).components if turns else [part]
    after = replace(terms, deliverable=Deliverable.of(*parts))
    return TermChange(events.DeliverableChanged, after, f"each share becomes {step.deliverable}")


def _price_cash_in_lieu(step: steps.PriceCashInLieu, terms: SeriesTerms) -> TermChange:
    def shares(basket: Deliverable) -> set[object]:
        return {part for part in basket.components if part.kind == "shares"}

    finding = None
    if not (terms.deliverable.is_pending or step.deliverable.same_as(terms.deliverable)):
        message = (
            f"the books have {terms.name.symbol} delivering {terms.deliverable}, with no cash in "
            "lieu left to price, so earlier exercises would not follow: does this notice replace "
            "another, or is one missing?"
        )
        finding = blocking("deliverable_differs", step.line, message)
    elif shares(step.deliverable) != shares(terms.deliverable):
        message = (
            f"the books have {terms.name.symbol} delivering {terms.deliverable}, of which "
            f"{step.deliverable} is no pricing of cash in lieu: is an earlier notice missing?"
        )
        finding = blocking("deliverable_differs", step.line, message)
    after = replace(terms, deliverable=step.deliverable)
    return TermChange(events.CashInLieuPriced, after, finding=finding)
