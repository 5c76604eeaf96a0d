"""Every series of an instrument, with its terms on every date, and what a name means on a day."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from functools import lru_cache
from hashlib import sha256
from operator import attrgetter

from attrs import frozen

from domain.books.facts import Meaning, Settlement
from domain.books.outcomes import SeriesChange
from domain.calendar import DAY, Calendar, is_third_friday
from domain.instruments.series import OPTIONS, SeriesId, SeriesName, SeriesTerms
from domain.numbers import trimmed
from domain.venues import days_of_month

LAST_SATURDAY_EXPIRY = date(2015, 1, 31)
"""Until then, OCC's monthly options expired on the Saturday after the third Friday."""
_in_turn = attrgetter("date", "turn")


@frozen
class Retirement:
    """An action took a name from a series. A later row with it may be stale."""

    date: date
    series: SeriesId
    before: SeriesTerms
    after: SeriesTerms

    @property
    def ends_series(self) -> bool:
        return self.after.closed or self.after.name.expiry != self.before.name.expiry

    @property
    def frees_name(self) -> bool:
        """Whether the venue goes on to list standard series under the old root or version."""
        old, new = self.before, self.after
        if self.ends_series or not new.deliverable.securities:
            return False
        if old.name.symbol != new.name.symbol:
            return old.underlying == new.underlying
        return old.name.version != new.name.version

    def __str__(self) -> str:
        fate = "was closed out" if self.after.closed else f"became {self.after.name}"
        return f"{fate} on {self.date}"


class Catalogue:
    """An index over changes of series. An aggregate's is never changed: commands draft a copy."""

    def __init__(self, calendar: Calendar, changes: Iterable[SeriesChange] = ()) -> None:
        self.calendar = calendar
        self.lives: dict[SeriesId, tuple[SeriesChange, ...]] = {}
        self.homes: dict[SeriesId, str] = {}
        self.settlements: dict[SeriesName, Settlement] = {}
        self.last_day, self.has_versions = date.min, False
        self._by_name: dict[SeriesName, tuple[SeriesId, ...]] = {}
        self._classes: dict[str, dict[date, set[SeriesId]]] | None = None
        self._markets: set[tuple[str, str]] = set()
        self.record(changes)

    def copy(self) -> "Catalogue":
        draft = Catalogue(self.calendar)
        draft.lives, draft.homes = dict(self.lives), dict(self.homes)
        draft.settlements, draft.last_day = dict(self.settlements), self.last_day
        draft.has_versions = self.has_versions
        draft._by_name, draft._markets = dict(self._by_name), set(self._markets)
        return draft

    def only(self, changes: Iterable[SeriesChange]) -> "Catalogue":
        catalogue = Catalogue(self.calendar, changes)
        catalogue.settlements = self.settlements
        return catalogue

    def changes(self) -> Iterator[SeriesChange]:
        return (change for life in self.lives.values() for change in life)

    def record(self, changes: Iterable[SeriesChange]) -> None:
        """In any order."""
        lives, by_name, classes = self.lives, self._by_name, self._classes
        for change in changes:
            series, terms = change.series, change.after
            name = terms.name
            if series in lives:
                life = lives[series] = tuple(sorted((*lives[series], change), key=_in_turn))
                self.homes[series] = life[0].after.name.symbol
            else:
                lives[series], self.homes[series] = (change,), name.symbol
            if series not in (bearers := by_name.get(name, ())):
                by_name[name] = (*bearers, series)
            if classes is not None:
                classes.setdefault(name.symbol, {}).setdefault(name.expiry, set()).add(series)
            self._markets.add((terms.venue, terms.market))
            if name.version:
                self.has_versions = True
            if change.date > self.last_day:
                self.last_day = change.date

    def terms(self, series: SeriesId, day: date) -> SeriesTerms:
        """At the close of the day, or as first listed if that was later."""
        life = self.lives[series]
        for change in reversed(life):
            if change.date <= day:
                return change.after
        return life[0].after

    def is_listed(self, series: SeriesId, day: date) -> bool:
        return self.lives[series][0].date <= day

    def change(self, series: SeriesId, day: date, after: SeriesTerms) -> SeriesChange | None:
        """The series' next change, unless it has these terms already."""
        last = life[-1] if (life := self.lives.get(series)) else None
        if last and last.after == after:
            return None
        turn = last.turn + 1 if last and last.date == day else 0
        return SeriesChange(day, series, turn, last and last.after, after)

    def under(
        self, symbol: str, day: date, expiry: date | None = None
    ) -> dict[SeriesId, SeriesTerms]:
        """The series that have the symbol on the day, expired ones too, in a fixed order."""
        expiries = self._expiries(symbol)
        ever = expiries.get(expiry, set()) if expiry else set().union(*expiries.values())
        return {
            series: terms
            for series in sorted(ever)
            if self.is_listed(series, day)
            and (terms := self.terms(series, day)).name.symbol == symbol
            and expiry in (None, terms.name.expiry)
        }

    def never_had(self, name: SeriesName) -> bool:
        """For a bare name. A quick answer, which may be False in doubt."""
        return name not in self._by_name and name.expiry > LAST_SATURDAY_EXPIRY

    def has_had(self, symbol: str) -> bool:
        return bool(self._expiries(symbol))

    def spelled_out(self, name: SeriesName, day: date) -> list[SeriesName]:
        """What a name can stand for. A month is the day on which the venue lets it expire."""
        bare, days = name.bare, [name.expiry]
        if name.spelling != "month" and name.expiry > LAST_SATURDAY_EXPIRY:
            return [bare]
        if name.spelling == "month":
            days = list(days_of_month(name.expiry, self.calendar, frozenset(self._markets)))
        if name.expiry in days and self._has_had_expiry(name, day):
            return [bare]
        if other_day := weekend_twin(name):
            days.append(other_day)
        return [bare._replace(expiry=one) for one in sorted(set(days))]

    def named(self, name: SeriesName, day: date) -> list[SeriesId]:
        """The live series that have this name on this day. More than one leaves a row in doubt."""
        found = []
        for exact in self.spelled_out(name, day):
            for series in self._by_name.get(exact, ()):
                for change in reversed(self.lives[series]):
                    if change.date <= day:
                        terms = change.after
                        if terms.name == exact and day <= exact.expiry and not terms.closed:
                            found.append(series)
                        break
        return found

    def meant(self, name: SeriesName, day: date) -> list[SeriesId]:
        """The series that a row means: by its name, the terms that it states, and people's word."""
        found = self.named(name, day)
        if not found and self.settlements and self.meaning(name, day) == "adjusted":
            retirement = self.retirement(name, day)
            heirs = [self._heir(retirement.series, day)] if retirement else []
            found = [heir for heir in heirs if self.terms(heir, day).is_live(day)]
            if retirement and name.stated and retirement.before.agrees_with(name.stated):
                return found
        if not name.stated:
            return found
        found = [one for one in found if self.terms(one, day).agrees_with(name.stated)]
        if found or not name.stated.any_version:
            return found
        versions = self.versions_of(name, day).items()
        return [series for series, terms in versions if terms.agrees_with(name.stated)]

    def lot_of(self, name: SeriesName, day: date) -> Decimal | None:
        """The multiplier of a series, or for a new strike the one that its whole expiry has."""
        found = [self.terms(series, day) for series in self.meant(name, day)] or [
            terms
            for exact in self.spelled_out(name, day)
            for terms in self.under(name.symbol, day, exact.expiry).values()
            if terms.is_live(day) and terms.name.version == name.version
        ]
        lots = {terms.multiplier for terms in found}
        return lots.pop() if len(lots) == 1 else None

    def versions_of(self, name: SeriesName, day: date) -> dict[SeriesId, SeriesTerms]:
        """The live series that have this name, but for its version."""
        return {
            series: terms
            for exact in self.spelled_out(name, day)
            for series, terms in self.under(name.symbol, day, exact.expiry).items()
            if terms.is_live(day) and terms.name[:4] == exact[:4]
        }

    def retirement(self, name: SeriesName, day: date) -> Retirement | None:
        """The last time, by this day, that a series gave this name up or was closed out."""
        names, found = self.spelled_out(name, day), []
        if self._by_name.keys().isdisjoint(names):
            return None
        for series in sorted({one for exact in names for one in self._by_name.get(exact, ())}):
            for when in (change.date for change in self.lives[series][1:] if change.date <= day):
                before = self.terms(series, when - DAY)
                after = self.terms(self._heir(series, when), when)
                if before.name in names and (after.closed or after.name not in names):
                    found.append(Retirement(when, series, before, after))
        return max(found, key=attrgetter("date"), default=None)

    def meaning(self, name: SeriesName, day: date) -> Meaning | None:
        """What a person has said of the name, since an action last retired it."""
        for said in filter(None, map(self.settlements.get, self.spelled_out(name, day))):
            retirement = self.retirement(name, day)
            if (retirement.date if retirement else date.min) <= said.date <= day:
                return said.meaning
        return None

    def new_id(self, terms: SeriesTerms) -> SeriesId:
        """An id that depends on the series alone, so that the order of arrival cannot matter."""
        name = terms.name
        text, reuse = f"{terms.venue} {name.symbol} {_spelled(*name[1:5])}", 0
        while True:
            series = int.from_bytes(sha256(f"{text} {reuse}".encode()).digest()[:8]) >> 1
            if series not in self.lives:
                return series
            reuse += 1

    def _has_had_expiry(self, name: SeriesName, day: date) -> bool:
        """By this day. What a name meant then does not depend on later listings and actions."""
        return any(
            change.date <= day and change.after.name.expiry == name.expiry
            for series in self._expiries(name.symbol).get(name.expiry, ())
            for change in self.lives[series]
        )

    def _heir(self, series: SeriesId, day: date) -> SeriesId:
        """The series itself, or the one that it has been merged into."""
        end = self.lives[series][-1]
        if end.after.closed and end.related is not None and end.date <= day:
            return self._heir(end.related, day)
        return series

    def _expiries(self, symbol: str) -> dict[date, set[SeriesId]]:
        """Indexed when first needed, which on most days is never."""
        if self._classes is None:
            self._classes = {}
            for name, bearers in self._by_name.items():
                expiries = self._classes.setdefault(name.symbol, {})
                expiries.setdefault(name.expiry, set()).update(bearers)
        return self._classes.get(symbol, {})


@lru_cache(maxsize=2**15)
def _spelled(kind: str, expiry: date, strike: Decimal | None, version: int) -> str:
    return f"{kind} {expiry} {'' if strike is None else trimmed(strike)} {version}"


def weekend_twin(name: SeriesName) -> date | None:
    """The third Friday and its Saturday were one expiry, which files give as either."""
    if name.kind not in OPTIONS or name.expiry > LAST_SATURDAY_EXPIRY:
        return None
    if is_third_friday(name.expiry):
        return name.expiry + DAY
    return name.expiry - DAY if is_third_friday(name.expiry - DAY) else None
