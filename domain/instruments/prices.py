"""Settlement prices, and the payments that an adjustment works out from them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction

from domain.actions.findings import Finding, blocking, warning
from domain.actions.steps import CloseOut, Equalise, SeriesAmount
from domain.books.facts import Listing, Price
from domain.calendar import DAY, month_of
from domain.instruments.catalogue import Catalogue
from domain.instruments.effects import Payment
from domain.instruments.series import OPTIONS, SeriesId, SeriesName, SeriesTerms
from domain.instruments.term_changes import shown
from domain.numbers import Rounding, plain

LONGEST_CLOSURE = 14 * DAY
"""No market's last session lies further back than this."""


class Prices:
    def __init__(self, rows: Iterable[Price] = (), listings: Sequence[Listing] = ()) -> None:
        self._listings = listings
        self.by_date: dict[date, list[Price]] = defaultdict(list)
        for row in rows:
            self.by_date[row.date].append(row)

    def on(self, catalogue: Catalogue, day: date) -> dict[SeriesId, Decimal]:
        """A series that is given two prices, under two spellings, has none."""
        given = defaultdict(set)
        for row in self.by_date.get(day, ()):
            if catalogue.settlements and self._is_yet_to_be_listed(catalogue, row):
                continue
            if len(found := catalogue.meant(row.series, day)) == 1:
                given[found[0]].add(row.price)
        return {series: prices.pop() for series, prices in given.items() if len(prices) == 1}

    def _is_yet_to_be_listed(self, catalogue: Catalogue, price: Price) -> bool:
        """A day's actions come before its listings, which may give an old name a new series."""
        name, day = price.series, price.date
        retired = None if catalogue.named(name, day) else catalogue.retirement(name, day)
        if retired is None or retired.date == day:
            return False
        listed = (one.series for one in self._listings if one.date == day)
        return any(retired.before.name in catalogue.spelled_out(one, day) for one in listed)

    def cum(
        self, catalogue: Catalogue, effective: date, last_session: date
    ) -> dict[SeriesId, Decimal]:
        """The prices of the last session, by the notice or the calendar. An older is no use."""
        prices = {}
        for day in sorted(self.by_date):
            if effective - LONGEST_CLOSURE <= day < effective:
                for series, price in self.on(catalogue, day).items():
                    market = catalogue.terms(series, day).market
                    if day >= min(last_session, catalogue.calendar.previous(market, effective)):
                        prices[series] = price
        return prices

    def recent(self, catalogue: Catalogue, effective: date) -> dict[SeriesId, Decimal]:
        """Too old to pay by, but good enough to question a cum price, if no action came between."""
        since = effective - LONGEST_CLOSURE
        return {
            series: price
            for series, price in self.cum(catalogue, effective, since).items()
            if all(change.date < since for change in catalogue.lives[series][1:])
        }


def equalisation(
    step: Equalise, before: SeriesTerms, after: SeriesTerms, cum_price: Decimal | None
) -> Payment | None:
    """None where the lot needed no rounding."""
    lost = Fraction(before.multiplier) - Fraction(after.multiplier) * step.ratio.exact
    published = _published(step.published, after.name)
    if (size := _published(step.unsigned, before.name)) is not None:
        published = size if lost > 0 else -size + 0
    if published is not None:
        return Payment(published, after.currency, "final", f"{plain(published)} as published")
    if not lost or after.name.kind not in OPTIONS:
        return None
    if cum_price is None:
        return _pending(after, "the last cum settlement price")
    if step.values:
        return _difference_of_values(step, before, after, cum_price)
    amount = step.rounding(Fraction(cum_price) * lost)
    lots = f"{plain(before.multiplier)} − {plain(after.multiplier)} {shown(step.ratio)}"
    working = f"{plain(cum_price)} × ({lots}) = {plain(amount)}"
    return Payment(amount, after.currency, "estimated", working)


def _difference_of_values(
    step: Equalise, before: SeriesTerms, after: SeriesTerms, price: Decimal
) -> Payment:
    is_ex = step.values == "ex"
    cum = Fraction(price) / (step.ratio.exact if is_ex else 1)
    old = step.rounding(cum * Fraction(before.multiplier))
    new = step.rounding(cum * step.ratio.exact * Fraction(after.multiplier))
    to_cum, to_ex = (
        (f" {shown(step.ratio, dividing=True)}", "") if is_ex else ("", f" {shown(step.ratio)}")
    )
    working = (
        f"{plain(price)}{to_cum} × {plain(before.multiplier)} − {plain(price)}{to_ex} × "
        f"{plain(after.multiplier)} = {plain(old)} − {plain(new)} = {plain(old - new)}"
    )
    return Payment(old - new, after.currency, "estimated", working)


def doubt_about(
    step: Equalise, terms: SeriesTerms, payment: Payment, cum_price: Decimal | None
) -> Finding | None:
    """Rounding a lot gains or loses less than one share, so that bounds a published amount."""
    if payment.status != "final":
        message = f"no published amount is for {terms.name}, so its payment stays {payment.status}"
        is_published = step.published or step.unsigned
        return warning("equalisation_not_published", step.line, message) if is_published else None
    if payment.amount is None or cum_price is None:
        return None
    if abs(payment.amount) <= step.rounding(
        Fraction(cum_price) * max(step.ratio.exact, Fraction(1))
    ):
        return None
    message = (
        f"the published equalisation of {terms.name}, {plain(payment.amount)} a contract, is more "
        f"than the option on one whole share was worth ({plain(cum_price)})"
    )
    return blocking("equalisation_differs", step.line, message)


def variation_margin(
    terms: SeriesTerms, settlement: Decimal | None, rounding: Rounding, carried: Decimal | None
) -> Payment:
    """`carried` is a contract's value, where the venue carries that forward and not its price."""
    reference = terms.reference_price
    if reference is None:
        return _pending(terms, "the last cum settlement price")
    if settlement is None:
        return _pending(terms, "the effective date's settlement price")
    if carried is None:
        return _per_contract(terms, settlement, reference, rounding)
    amount = rounding(settlement * terms.multiplier - carried)
    value = f"{plain(settlement)} × {plain(terms.multiplier)}"
    working = f"{value} − {plain(carried)} carried forward = {plain(amount)}"
    return Payment(amount, terms.currency, "final", working)


def close_out(step: CloseOut, terms: SeriesTerms, cum_price: Decimal | None) -> Payment:
    value = _published(step.values, terms.name)
    if value is None:
        return _pending(terms, "the venue's close-out value")
    if terms.name.kind in OPTIONS:
        return _per_contract(terms, value, None, step.rounding)
    if cum_price is None:
        return _pending(terms, "the last settlement price")
    return _per_contract(terms, value, cum_price, step.rounding)


def _per_contract(
    terms: SeriesTerms, value: Decimal, less: Decimal | None, rounding: Rounding
) -> Payment:
    amount = rounding(Fraction(value - (less or 0)) * Fraction(terms.multiplier))
    points = plain(value) if less is None else f"({plain(value)} − {plain(less)})"
    working = f"{points} × {plain(terms.multiplier)} = {plain(amount)}"
    return Payment(amount, terms.currency, "final", working)


def _pending(terms: SeriesTerms, needed: str) -> Payment:
    return Payment(None, terms.currency, "pending", f"waiting for {needed}")


def _published(amounts: Iterable[SeriesAmount], name: SeriesName) -> Decimal | None:
    key = name.kind, month_of(name.expiry), name.strike
    return next((found.amount for found in amounts if found[:3] == key), None)
