"""A dividend future's final price (EDSP): the ordinary dividends that go ex in its period."""

from datetime import date
from decimal import Decimal
from fractions import Fraction
from math import prod

from attrs import frozen

from domain.books.outcomes import SeriesChange
from domain.calendar import DAY, third_friday
from domain.instruments.catalogue import Catalogue
from domain.instruments.series import SeriesId
from domain.instruments.term_changes import shown
from domain.instruments.underlying import Underlying
from domain.numbers import Rounding, plain

EDSP_ROUNDING = Rounding(4)


@frozen
class Edsp:
    value: Decimal | None
    """None where it cannot be summed, as when a dividend is in another currency."""
    working: str


def edsp(catalogue: Catalogue, series: SeriesId, share: Underlying, as_of: date) -> Edsp:
    """The period opens after the previous December's third Friday."""
    terms = catalogue.terms(series, as_of)
    opens_after = third_friday(terms.name.expiry.year - 1, 12)
    if len(terms.deliverable.securities) > 1:
        return Edsp(None, f"it is on a package, {terms.deliverable}: take the venue's figure")
    listing = _first_listing(catalogue, series)
    counted, doubtful = set(), []
    for dividend in sorted(share.dividends, key=lambda one: one[1:]):
        if opens_after < dividend.date <= min(as_of, terms.name.expiry):
            paid = dividend.date, dividend.amount, dividend.currency
            names = _underlyings(catalogue, series, dividend.date)
            names |= share.known_as(listing.after.underlying, dividend.date, listing.date)
            if dividend.underlying in names:
                counted.add(paid)
            elif dividend.underlying == terms.underlying:
                doubtful.append(paid)
            elif terms.underlying in share.known_as(dividend.underlying, date.min, listing.date):
                stale = (
                    f"it was listed on {terms.underlying}, which had become {dividend.underlying}"
                )
                return Edsp(None, f"{stale}: correct its contract")
    total, parts = Fraction(0), []
    for day, amount, currency in sorted(counted):
        if currency != terms.currency:
            return Edsp(None, f"the dividend of {day} is in {currency}, not {terms.currency}")
        factors = [amount, *(ratio for through, ratio in terms.dividend_ratios if day <= through)]
        # Actions before the series was listed have left no mark on it. The share remembers them.
        names = share.known_as(listing.after.underlying, day, listing.date)
        earlier = share.ratios(names, day, listing.date, listing.after.name.symbol)
        total += prod(map(Fraction, factors)) * prod(ratio.exact for ratio in earlier)
        parts.append(" ".join([" × ".join(map(plain, factors)), *map(shown, earlier)]))
    # After a takeover these are the bidder's own. After a mere new ISIN they are misfiled.
    notes = [
        f"; not counted: {plain(amount)} {currency} ex {day}, before the contract moved to "
        f"{terms.underlying}. If it was this share's, load it under the ISIN of that day"
        for day, amount, currency in doubtful
        if (day, amount, currency) not in counted
    ]
    return Edsp(EDSP_ROUNDING(total), (" + ".join(parts) or "no dividend so far") + "".join(notes))


def _first_listing(catalogue: Catalogue, series: SeriesId) -> SeriesChange:
    """A series that was split off has its parent's past."""
    birth = catalogue.lives[series][0]
    return birth if birth.related is None else _first_listing(catalogue, birth.related)


def _underlyings(catalogue: Catalogue, series: SeriesId, day: date) -> set[str]:
    """What the share was called up to an ex-date. Before a series is listed, its class tells."""
    witnesses = [series] if catalogue.is_listed(series, day - DAY) else catalogue.lives
    lives = (catalogue.lives[one] for one in witnesses)
    return {
        change.after.underlying
        for life in lives
        for change in life
        if change.date <= day or change is life[0]
    }
