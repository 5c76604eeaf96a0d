"""The books as a witness: what an action takes for granted, against what they hold."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from domain.actions import steps
from domain.actions.findings import Finding, blocking, warning
from domain.instruments.series import SeriesTerms
from domain.numbers import plain

_TYPED_LEEWAY, _PUBLISHED_LEEWAY = Decimal("1.5"), Decimal(3)
"""The factor by which prices may be off before they tell against a cum price."""
_PENCE = 100
ABSOLUTE = steps.SetDeliverable, steps.PriceCashInLieu, steps.SetMultiplier


def against_deliverable(premises: steps.Premises, terms: SeriesTerms) -> Finding | None:
    stated = premises.old_deliverable
    if stated is None or terms.deliverable.may_be(stated):
        return None
    message = (
        f"the notice starts from {stated}, but the books have {terms.name.symbol} delivering "
        f"{terms.deliverable}: is an earlier notice missing, or wrong?"
    )
    return blocking("deliverable_differs", None, message)


def against_cash(
    premises: steps.Premises, taken: Sequence[steps.Step], before: SeriesTerms, after: SeriesTerms
) -> Finding | None:
    """A memo gives a whole basket. Its cash tells if it was written for another than ours."""
    old, new = before.deliverable, after.deliverable
    if premises.old_deliverable or not _has(taken, *ABSOLUTE):
        return None
    priced = premises.cash_in_lieu
    comes_off_strike = _has(taken, steps.ReduceStrikes)
    if priced is not None and old.is_pending and new.cash - old.cash != priced:
        doubt = f"adds other cash than the {plain(priced)} in lieu: is an earlier notice missing?"
    elif old.cash and not new.cash and not comes_off_strike:
        doubt = "drops its cash: is the notice for a standard class?"
    elif not old.securities and new.cash != old.cash and not premises.follows:
        doubt = "is another sum: is the notice for a new owner of the ticker?"
    elif priced is None and old.is_pending and _has(taken, steps.PriceCashInLieu):
        message = (
            f"the cash in lieu of {before.name.symbol} is taken to be {plain(new.cash - old.cash)} "
            f"a contract, which is all the cash that {new} adds to {old}. If a notice between "
            "them is missing, that is too much: check it with --set cash_in_lieu=AMOUNT"
        )
        return warning("cash_in_lieu_assumed", None, message)
    else:
        return None
    message = f"the books have {before.name.symbol} delivering {old}, and {new} {doubt}"
    return blocking("deliverable_differs", None, message)


def _has(taken: Iterable[steps.Step], *kinds: type[steps.Step]) -> bool:
    return any(isinstance(step, kinds) for step in taken)


def against_cum_price(
    premises: steps.Premises, terms: SeriesTerms, price: Decimal
) -> Finding | None:
    """A future is priced near its share, and an option is worth at least its exercise."""
    cum, name = premises.cum_price, terms.name
    if cum is None or not (name.kind == "future" or (premises.is_typed and name.strike)):
        return None
    strike = name.strike or 0
    least, most, leeway = price, price + strike, _PUBLISHED_LEEWAY
    if name.kind == "put":
        least, most = strike - price, Decimal("Infinity")
    elif name.kind == "future" and premises.is_typed:
        leeway = _TYPED_LEEWAY
    readings = (cum, cum * _PENCE, cum / _PENCE) if terms.currency in ("GBP", "GBX") else (cum,)
    if any(least / leeway <= reading <= most * leeway for reading in readings):
        return None
    message = (
        f"the cum price is given as {plain(cum)}, but the last price loaded for {name} "
        f"before the action is {plain(price)}"
    )
    return blocking("cum_price_differs", None, message, "cum_price")
