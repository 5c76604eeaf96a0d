"""Making the CCP's names for series comparable with ours."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal

from domain.calendar import Calendar
from domain.instruments.catalogue import weekend_twin
from domain.instruments.series import Kind, SeriesId, SeriesName, SeriesTerms
from domain.numbers import plain
from domain.positions.accounts import FLAT, Position
from domain.reconciliation.report import ReportedSeries, StatedTerms
from domain.venues import days_of_month

Key = int
"""A name's place in the listing of all the names that either side has."""
NOWHERE: Key = -1
ONE_SHARE = Decimal(1)
"""The lot of a position in shares that no known lot divides."""
Held = dict[SeriesId, Position]


class Directory:
    """Every class and expiry that the books have had, or would have with the open actions."""

    def __init__(self, calendar: Calendar, known: Iterable[SeriesTerms]) -> None:
        self._calendar = calendar
        self._expiries: dict[tuple[str, Kind, date], set[str]] = defaultdict(set)
        self._kinds: dict[str, set[Kind]] = defaultdict(set)
        self._markets: dict[str, set[tuple[str, str]]] = defaultdict(set)
        self._venues: dict[str, set[str]] = defaultdict(set)
        for terms in known:
            self.add(terms.venue, terms.market, *terms.name[:3])

    def add(self, venue: str, market: str, symbol: str, kind: Kind, expiry: date) -> None:
        self._expiries[symbol, kind, expiry].add(venue)
        self._kinds[symbol].add(kind)
        self._markets[symbol].add((venue, market))
        self._venues[symbol].add(venue)

    @property
    def venues(self) -> set[str]:
        return set().union(*self._venues.values())

    @property
    def markets(self) -> set[str]:
        return {market for own in self._markets.values() for _, market in own}

    def exact(self, name: SeriesName) -> SeriesName:
        """Reports call a dividend future a future, and may give an expiry as its month."""
        kinds = [name.kind]
        if name.kind == "future" and "dividend_future" in self._kinds.get(name.symbol, ()):
            kinds.insert("future" in self._kinds[name.symbol], "dividend_future")
        days = [name.expiry]
        if name.spelling == "month":
            markets = frozenset(self._markets.get(name.symbol, ()))
            days = [*days_of_month(name.expiry, self._calendar, markets)] or days
        if other_day := weekend_twin(name):
            days.append(other_day)
        meanings = [(name.symbol, kind, day) for kind in kinds for day in days]
        meant = next((one for one in meanings if one in self._expiries), meanings[0])
        return SeriesName(*meant, name.strike, name.version)

    def venues_of(self, name: SeriesName) -> set[str]:
        """Empty if the books know nothing of its symbol."""
        return self._expiries.get(name[:3]) or self._venues.get(name.symbol, set())


def listing_order(names: Iterable[SeriesName]) -> list[SeriesName]:
    return sorted(
        set(names), key=lambda one: (one.symbol, one.expiry, one.strike or 0, one.kind, one.version)
    )


class Naming(dict[ReportedSeries, bool]):
    """What live series are called, in the books or in a scenario; and whether stated terms fit."""

    def __init__(self, terms: Mapping[SeriesId, SeriesTerms], keys: Mapping[SeriesName, Key]):
        self.terms = terms
        self.key = {series: keys.get(one.name, NOWHERE) for series, one in terms.items()}
        self.called: dict[SeriesName, list[SeriesId]] = defaultdict(list)
        for series in sorted(terms):
            self.called[terms[series].name].append(series)

    def __missing__(self, stated: ReportedSeries) -> bool:
        self[stated] = fits = not self.misfit(stated)
        return fits

    def misfit(self, stated: ReportedSeries) -> str:
        """How the stated terms differ from those of the series with that name, if they do."""
        ours = [self.terms[series] for series in self.called.get(stated.name, ())]
        for theirs in stated.terms if ours else ():
            if all(differences := [_difference(terms, theirs) for terms in ours]):
                return differences[0]
        return ""

    def by_key(self, held: Held) -> dict[Key, Position]:
        """Series with one name are one to the CCP."""
        key, summed = self.key, dict[Key, Position]()
        for series, position in held.items():
            if (found := key.get(series)) is not None:
                summed[found] = plus(summed[found], position) if found in summed else position
        return summed


def plus(position: Position, more: Position, sign: int = 1) -> Position:
    return position[0] + sign * more[0], position[1] + sign * more[1]


def shown(position: Position) -> str:
    sides = (
        f"{side} {size}" for side, size in zip(("long", "short"), position, strict=True) if size
    )
    return "nothing" if position == FLAT else ", ".join(sides)


def _difference(ours: SeriesTerms, theirs: StatedTerms) -> str:
    parts = []
    if theirs.multiplier is ONE_SHARE:
        parts.append(f"the CCP's shares are no whole number of lots of {plain(ours.multiplier)}")
    elif theirs.multiplier is not None and theirs.multiplier != ours.multiplier:
        sizes = plain(ours.multiplier), plain(theirs.multiplier)
        parts.append("our multiplier is {}, and the CCP's {}".format(*sizes))
    if theirs.deliverable and not ours.deliverable.may_be(theirs.deliverable):
        parts.append(f"our deliverable is {ours.deliverable}, and the CCP's {theirs.deliverable}")
    return "; ".join(parts)
