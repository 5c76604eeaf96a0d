"""How a series comes into the catalogue, and why a name may not."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from functools import cache, lru_cache

from msgspec.structs import replace

from domain.actions.steps import LEPO_STRIKE
from domain.books.facts import Listing
from domain.books.outcomes import SeriesChange
from domain.books.postings import Outcomes
from domain.calendar import Calendar, month_of
from domain.instruments import events
from domain.instruments.catalogue import Catalogue, Retirement, weekend_twin
from domain.instruments.deliverable import Deliverable
from domain.instruments.roots import OCC, Departure, departure, ending, package, standard_terms
from domain.instruments.series import OPTIONS, SeriesId, SeriesName, SeriesTerms
from domain.numbers import plain
from domain.venues import rulebook_for

_shares = lru_cache(maxsize=1024)(Deliverable.shares)


class DayListing:
    """One day's new series, drafted into a catalogue."""

    def __init__(self, draft: Catalogue, schedule: Sequence[events.Scheduled], day: date) -> None:
        self._catalogue, self._day = draft, day
        self._schedule = [row for row in schedule if row.date <= day]
        self.outcomes = Outcomes()
        self._implied: dict[object, SeriesTerms] = {}

    def list_contracts(self, listings: Sequence[Listing]) -> list[tuple[Listing, str]]:
        """Gives each row that cannot be booked, with the reason."""
        catalogue, day = self._catalogue, self._day
        live = cache(lambda symbol: _live(catalogue, symbol, day))
        dated = [(row, self._expiry(row)) for row in listings]
        refused = [(row, _needs_date(row.venue, row.series)) for row, end in dated if not end]
        stated = [
            (row, *self._stated(row, end, live(row.series.symbol))) for row, end in dated if end
        ]
        names = {terms.name for _, terms, _ in stated}
        for listing, terms, note in sorted(stated, key=lambda one: _in_order(one[0].series)):
            if not terms.is_live(day):
                reason = f"it expired on {terms.name.expiry}"
            elif not self._schedule and catalogue.never_had(terms.name):
                reason = ""
                self._open(events.SeriesListed, terms, note)
            elif known := catalogue.named(terms.name, day):
                reason = self._confirm(known, listing, terms)
            else:
                reason = self._list(terms, note, names)
            if reason:
                refused.append((listing, reason))
        return refused

    def list_named(self, names: Iterable[SeriesName]) -> None:
        """Exchanges add strikes daily. OSI symbols go first, since they make an expiry known."""
        catalogue, day = self._catalogue, self._day
        for name in sorted(names, key=lambda name: (name.spelling != "osi", _in_order(name))):
            if catalogue.meant(name, day) or not (terms := self._new_terms(name)):
                continue
            if terms.is_live(day) and not catalogue.named(terms.name, day):
                self._open(events.SeriesSelfListed, terms, self._doubt_of_version(terms.name))

    def _list(self, terms: SeriesTerms, note: str, listed_with: set[SeriesName]) -> str:
        """A file of the effective date that lacks the adjusted series may be the day before's."""
        retired = self._catalogue.retirement(terms.name, self._day)
        meaning = retired and self._catalogue.meaning(terms.name, self._day)
        if retired and meaning != "new" and terms.underlying == retired.before.underlying:
            if retired.ends_series:
                return _stale(retired)
            if retired.date == self._day and retired.after.name not in listed_with:
                if meaning == "adjusted":
                    return ""
                note = _listed_anew(terms.name, retired)
                terms = terms if retired.frees_name else replace(terms, doubt=note)
        if not retired and (doubt := self._doubt_of_class(terms)):
            terms = replace(terms, doubt=doubt)
        self._open(events.SeriesListed, terms, note)
        return ""

    def _doubt_of_class(self, terms: SeriesTerms) -> str:
        """A stale file can have series of an ended class that the books never had."""
        catalogue, day = self._catalogue, self._day
        end = ending(self._schedule, terms, day)
        if not end or catalogue.meaning(terms.name, day) == "new":
            return ""
        others = _live(catalogue, terms.name.symbol, day)
        if any(not one.doubt and ending(self._schedule, one, day) for one in others):
            return ""
        return f"{terms.name} is listed, though {end}"

    def _confirm(self, known: list[SeriesId], listing: Listing, listed: SeriesTerms) -> str:
        catalogue, day = self._catalogue, self._day
        for series in known:
            terms = catalogue.terms(series, day)
            if _confirms(listing, terms):
                if terms.assumed or terms.doubt:
                    self._change(series, replace(terms, assumed=False, doubt=""))
                return ""
            if terms.assumed and len(catalogue.lives[series]) == 1:
                self._change(series, replace(listed, name=terms.name))
                return ""
        return f"the books already have this series, as {summary(catalogue.terms(known[0], day))}"

    def _expiry(self, listing: Listing) -> date | None:
        name = listing.series
        if name.spelling != "month":
            return name.expiry
        saturday = weekend_twin(name) if listing.venue == OCC else None
        market = listing.market or _market(listing.venue, listing.underlying, listing.currency)
        return saturday or _expiry(listing.venue, name.expiry, self._catalogue.calendar, market)

    def _stated(
        self, listing: Listing, expiry: date, live: list[SeriesTerms]
    ) -> tuple[SeriesTerms, str]:
        """Without a deliverable, a series takes its class's, or else the multiplier's shares."""
        name = listing.series.bare
        name = name if name.expiry == expiry else name._replace(expiry=expiry)
        market = listing.market or _market(listing.venue, listing.underlying, listing.currency)
        basket, note, doubt = listing.deliverable, "", ""
        if basket is None and (live or self._schedule):
            basket, note, doubt = self._basket_of_class(listing, name, live)
        basket = basket or _shares(listing.multiplier, listing.underlying)
        kind = listing.venue, market, listing.underlying, listing.multiplier
        return SeriesTerms(name, *kind, basket, listing.currency, listing.cusip, doubt=doubt), note

    def _basket_of_class(
        self, listing: Listing, name: SeriesName, live: list[SeriesTerms]
    ) -> tuple[Deliverable | None, str, str]:
        alike = [
            terms
            for terms in live
            if terms.underlying == listing.underlying and terms.multiplier == listing.multiplier
        ]
        if not alike:
            return self._basket_by_actions(listing, name), "", ""
        if any(terms.deliverable != alike[0].deliverable for terms in alike):
            return None, "", ""
        basket = alike[0].deliverable
        if basket.securities or any(terms.name.expiry == name.expiry for terms in alike):
            return basket, "", ""
        doubt = (
            f"{name} is listed without a deliverable, and is taken to be on a new owner of the "
            f"ticker, though the rest of its class delivers {basket}"
        )
        is_settled = self._catalogue.meaning(name, self._day) == "new"
        return (None, "", "") if is_settled else (None, doubt, doubt)

    def _basket_by_actions(self, listing: Listing, name: SeriesName) -> Deliverable | None:
        """Once the series that delivered only cash have expired, the ticker may be another's."""
        if listing.venue != OCC:
            each = package(self._schedule, name, listing.underlying)
            return each.scaled(listing.multiplier) if each else None
        left = departure(self._schedule, name)
        basket = left.deliverable if left else None
        if basket and self._catalogue.has_had(name.symbol):
            return basket if listing.underlying in basket.securities else None
        return basket

    def _new_terms(self, name: SeriesName) -> SeriesTerms | None:
        """Those of a series that only a row names, if they follow from what is known."""
        catalogue, day = self._catalogue, self._day
        retired = catalogue.retirement(name, day)
        meaning = catalogue.meaning(name, day) if catalogue.settlements else None
        if meaning == "adjusted" or (retired and not meaning and not retired.frees_name):
            return None
        terms = self._terms_of_class(name, is_new=meaning == "new")
        if terms is None and retired and meaning == "new":
            terms = _afresh(retired)
        if terms is None or (name.stated and not terms.agrees_with(name.stated)):
            return None
        if retired and not meaning and terms.name == retired.before.name:
            return replace(terms, doubt=_listed_anew(terms.name, retired))
        return terms

    def _terms_of_class(self, name: SeriesName, *, is_new: bool) -> SeriesTerms | None:
        """Those of its expiry and version, or a standard class's. A LEPO has a size of its own."""
        if name.kind not in OPTIONS:
            return None
        is_lepo = name.strike == LEPO_STRIKE
        key = name.symbol, name.expiry, name.version, name.spelling, name.stated, is_lepo
        if not (model := self._implied.get(key)):
            model = self._sibling(name, is_lepo)
            if model is None and name.spelling == "osi" and name.symbol.isalpha():
                model = self._standard(name, is_new)
            if model is None:
                return None
            if not is_new:
                self._implied[key] = model
        exact = SeriesName(
            name.symbol, name.kind, model.name.expiry, name.strike, model.name.version
        )
        return replace(model, name=exact, doubt="")

    def _sibling(self, name: SeriesName, is_lepo: bool) -> SeriesTerms | None:
        siblings = [
            terms
            for exact in self._catalogue.spelled_out(name, self._day)
            for terms in _live(self._catalogue, name.symbol, self._day, exact.expiry)
            if terms.name.kind in OPTIONS and (terms.name.strike == LEPO_STRIKE) == is_lepo
        ]
        own = [terms for terms in siblings if terms.name.version == name.version]
        stated = name.stated
        if stated and stated.any_version and not any(one.agrees_with(stated) for one in own):
            own = [terms for terms in siblings if terms.agrees_with(stated)] or own
        if not own:
            return None
        model = min(own, key=lambda terms: terms.assumed)
        agree = (model.is_fungible_with(one) and model.name[4] == one.name[4] for one in own)
        return model if all(agree) else None

    def _standard(self, name: SeriesName, is_new: bool) -> SeriesTerms | None:
        """None where a plain root is an adjusted class, as after a cash merger."""
        catalogue = self._catalogue
        of_class = [
            one for one in _live(catalogue, name.symbol, self._day) if one.name.kind in OPTIONS
        ]
        if is_new:
            of_class = [terms for terms in of_class if terms.deliverable.securities]
        elif _departure(catalogue, self._schedule, name, self._day):
            return None
        standard = standard_terms(name, of_class)
        return standard if all(standard.is_fungible_with(terms) for terms in of_class) else None

    def _doubt_of_version(self, name: SeriesName) -> str:
        if not self._catalogue.has_versions:
            return ""
        others = self._catalogue.versions_of(name, self._day).values()
        return next(
            (f"{name} is listed anew, though the books have {one.name}" for one in others), ""
        )

    def _open(self, kind: type[events.SeriesChanged], terms: SeriesTerms, note: str) -> None:
        series = self._catalogue.new_id(terms)
        change = SeriesChange(self._day, series, 0, None, terms, terms.doubt or note)
        self._catalogue.record((change,))
        self.outcomes.add(kind, change)

    def _change(self, series: SeriesId, after: SeriesTerms) -> None:
        if change := self._catalogue.change(series, self._day, after):
            self._catalogue.record((change,))
            self.outcomes.add(events.SeriesConfirmed, change)


def why_unknown(
    catalogue: Catalogue, schedule: Sequence[events.Scheduled], name: SeriesName, day: date
) -> str:
    """Why a row with this name cannot be booked on this day."""
    namesakes = [catalogue.terms(series, day) for series in catalogue.named(name, day)]
    if len(catalogue.meant(name, day)) > 1:
        return "several series with different terms have this name"
    if namesakes:
        return f"the row gives {name.stated}, but the books have {summary(namesakes[0])}"
    expiries = [exact.expiry for exact in catalogue.spelled_out(name, day)]
    if not expiries:
        return _needs_date("the venue", name)
    if max(expiries) < day:
        return f"it expired on {max(expiries) if name.spelling == 'month' else name.expiry}"
    if retired := catalogue.retirement(name, day):
        return _stale(retired)
    if others := list(catalogue.versions_of(name, day).values()):
        return f"the books have this strike only as {others[0].name}: give the row a version"
    if left := _departure(catalogue, [row for row in schedule if row.date <= day], name, day):
        return f"{name.symbol} {left}: load its contract, or {_settle(name.symbol, 'new')}"
    what = "this series" if catalogue.under(name.symbol, day) else f"any contract {name.symbol}"
    what += f" with {name.stated}" if name.stated else ""
    return f"the books do not have {what} on {day}: load its contract, or apply its notice"


def summary(terms: SeriesTerms) -> str:
    return (
        f"{terms.venue} on {terms.underlying}, multiplier {plain(terms.multiplier)}, "
        f"delivering {terms.deliverable}, in {terms.currency}"
    )


def _stale(retired: Retirement) -> str:
    symbol = retired.before.name.symbol
    if retired.after.closed:
        return (
            f"the series has been closed out, on {retired.date}. If not, {_settle(symbol, 'new')}"
        )
    return (
        f"the name is probably stale: it {retired}. To book it, {_settle(symbol, 'adjusted|new')}"
    )


def _settle(symbol: str, meanings: str) -> str:
    return f"run `exdate settle {symbol} --as {meanings}`"


def _listed_anew(name: SeriesName, retired: Retirement) -> str:
    return f"{name} is listed anew, though that name {retired}"


def _afresh(retired: Retirement) -> SeriesTerms:
    """The terms that the name last had, on the share as it is now called."""
    old, new = retired.before, retired.after
    underlying = new.underlying if old.name.symbol == new.name.symbol else old.underlying
    basket = old.deliverable.renamed(old.underlying, underlying)
    kind = old.venue, old.market, underlying, old.multiplier
    return SeriesTerms(old.name, *kind, basket, old.currency, assumed=True)


def _departure(
    catalogue: Catalogue, schedule: Sequence[events.Scheduled], name: SeriesName, day: date
) -> Departure | None:
    """It is over once the root has been listed again."""
    if not (left := departure(schedule, name)):
        return None
    for series, terms in catalogue.under(name.symbol, day).items():
        is_new = (
            catalogue.lives[series][0].date >= left.date and terms.name.expiry > left.last_expiry
        )
        if terms.is_live(day) and is_new and not terms.doubt:
            return None
    return left


def _live(
    catalogue: Catalogue, symbol: str, day: date, expiry: date | None = None
) -> list[SeriesTerms]:
    return [terms for terms in catalogue.under(symbol, day, expiry).values() if terms.is_live(day)]


def _confirms(listing: Listing, terms: SeriesTerms) -> bool:
    return (
        (listing.venue, listing.underlying) == (terms.venue, terms.underlying)
        and (listing.multiplier, listing.currency) == (terms.multiplier, terms.currency)
        and (listing.deliverable is None or listing.deliverable.same_as(terms.deliverable))
    )


@lru_cache(maxsize=1024)
def _market(venue: str, underlying: str, currency: str) -> str:
    return rulebook_for(venue).market_of(underlying, currency)


@lru_cache(maxsize=1024)
def _expiry(venue: str, friday: date, calendar: Calendar, market: str) -> date | None:
    return rulebook_for(venue).expiry(friday, calendar, market)


def _needs_date(venue: str, name: SeriesName) -> str:
    return f"the day of {venue}'s expiry in {month_of(name.expiry)} is not known: give the date"


def _in_order(name: SeriesName) -> tuple[str, str, date, Decimal | int, str, int, str]:
    stated = str(name.stated) if name.stated else ""
    return (
        name.spelling,
        name.symbol,
        name.expiry,
        name.strike or 0,
        name.kind,
        name.version,
        stated,
    )
