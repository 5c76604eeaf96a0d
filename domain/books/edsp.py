"""A dividend future's final price (EDSP): the ordinary dividends that go ex in its period."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from fractions import Fraction
from math import prod
from typing import NamedTuple

from domain.books.catalogue import Catalogue
from domain.calendar import DAY, third_friday
from domain.facts import Dividend
from domain.numbers import Rounding, plain
from domain.series import SeriesId

EDSP_ROUNDING = Rounding(4)


class Edsp(NamedTuple):
    value: Decimal | None
    """None if a dividend is in another currency than the contract."""
    working: str


def edsp(
    catalogue: Catalogue, series: SeriesId, dividends: Iterable[Dividend], as_of: date
) -> Edsp:
    """The period opens after the previous December's third Friday."""
    terms = catalogue.terms(series, as_of)
    opens_after = third_friday(terms.name.expiry.year - 1, 12)
    counted = {
        (dividend.date, dividend.amount, dividend.currency): dividend
        for dividend in dividends
        if opens_after < dividend.date <= min(as_of, terms.name.expiry)
        and dividend.underlying in _underlyings(catalogue, series, dividend.date)
    }
    total, parts = Fraction(0), []
    for day, amount, currency in sorted(counted):
        if currency != terms.currency:
            return Edsp(None, f"the dividend of {day} is in {currency}, not {terms.currency}")
        factors = [amount, *(ratio for through, ratio in terms.dividend_ratios if day <= through)]
        total += prod(map(Fraction, factors))
        parts.append(" × ".join(map(plain, factors)))
    return Edsp(EDSP_ROUNDING(total), " + ".join(parts) or "no dividend so far")


def _underlyings(catalogue: Catalogue, series: SeriesId, day: date) -> set[str]:
    """What the share was called on an ex-date. Before a series is listed, its class tells."""
    witnesses = [series] if catalogue.is_listed(series, day - DAY) else catalogue.lives
    return {catalogue.terms(one, when).underlying for one in witnesses for when in (day - DAY, day)}
