"""One instrument's series against the list, and the cause of each difference."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from datetime import date
from decimal import Decimal

from attrs import Factory, define, frozen
from msgspec.structs import replace

from domain.instruments.catalogue import Catalogue
from domain.instruments.series import SeriesId, SeriesName, SeriesTerms
from domain.numbers import plain
from domain.reconciliation.breaks import Cause
from domain.reconciliation.contracts import terms as compared
from domain.reconciliation.contracts.listed import ListedSeries, SeriesList, root_of
from domain.reconciliation.contracts.terms import Mismatch
from domain.reconciliation.rounding import Roundings

Live = Mapping[SeriesId, SeriesTerms]

_NEAR_STRIKE = Decimal("0.04")
"""Closer than an exchange lists strikes, unless an action has moved them."""
_NEAR_DAYS = 3


@frozen
class Alternative:
    """The series as they would be with an action applied, left out or applied twice."""

    cause: Cause
    action: str
    wording: str
    series: Live


@frozen
class Difference:
    name: SeriesName
    mismatch: Mismatch
    cause: Cause
    action: str
    detail: str


@define
class Outcome:
    """Of all the instruments that have been compared."""

    differences: list[Difference] = Factory(list)
    compared: int = 0
    left_out: Counter[str] = Factory(Counter)
    """Our series that the list says nothing of, by symbol."""
    terms: Counter[str] = Factory(Counter)
    """For how many series each was compared."""
    doubts: dict[str, set[str]] = Factory(lambda: defaultdict(set))
    """Each with its symbols."""
    matched: set[SeriesName] = Factory(set)


@frozen
class OurSide:
    symbols: Set[str]
    series: Live
    alternatives: Callable[[bool], Iterable[Alternative]]
    """With False, only those with actions that are due. The rest take longer to work out."""
    roundings: Callable[[SeriesId], Roundings | None]
    suspect: Callable[[SeriesId], str]
    """The action that is due on a series, or else the last that changed it."""


def live_on(catalogue: Catalogue, day: date) -> Live:
    listed = (one for one in catalogue.lives if catalogue.is_listed(one, day))
    return {one: terms for one in listed if (terms := catalogue.terms(one, day)).is_live(day)}


def _apart_from(part: str, name: SeriesName) -> object:
    return tuple(value for field, value in zip(name._fields, name, strict=True) if field != part)


class Comparison:
    def __init__(
        self,
        ours: OurSide,
        theirs: SeriesList,
        known: Set[str],
        whole_venues: Set[str],
        outcome: Outcome,
    ) -> None:
        """`known` is every symbol in the books. At `whole_venues`, the list must have all."""
        self._ours, self._theirs, self._known, self._outcome = ours, theirs, known, outcome
        self._whole = dict.fromkeys(whole_venues, True)
        self._said = {series: self._says_of(terms) for series, terms in ours.series.items()}
        self._done: set[SeriesId] = set()
        self._claimed = {self._name(one) for one, rows in self._said.items() if rows}

    def run(self) -> None:
        self._round()
        for alternative in self._ours.alternatives(False):
            self._try_whole(alternative)
        is_amiss = any(self._fits(self._ours.series[one]) is False for one in self._open())
        alternatives = list(self._ours.alternatives(True)) if is_amiss or self._strays() else []
        for alternative in alternatives:
            self._try_whole(alternative)
        for alternative in alternatives:
            self._try_singly(alternative)
        for part in ("version", "symbol", "strike", "expiry"):
            self._pair(part)
        for series in self._open():
            self._conclude(series)
        self._doubt_unknown_classes()

    def _name(self, series: SeriesId) -> SeriesName:
        return self._ours.series[series].name

    def _open(self) -> list[SeriesId]:
        return [series for series in self._said if series not in self._done]

    def _says_of(self, terms: SeriesTerms) -> list[ListedSeries] | None:
        if terms.venue not in self._whole:
            self._whole[terms.venue] = self._theirs.is_whole_for(self._ours.symbols, terms.venue)
        return self._theirs.says_of(terms, self._whole[terms.venue])

    def _fits(self, terms: SeriesTerms) -> bool | None:
        """None if the list does not say."""
        rows = self._says_of(terms)
        return None if rows is None else any(not compared.of_terms(terms, row) for row in rows)

    def _closest(self, terms: SeriesTerms) -> ListedSeries:
        return min(self._says_of(terms) or (), key=lambda row: len(compared.of_terms(terms, row)))

    def _strays(self) -> bool:
        """Whether the list has a series that we do not: perhaps one that we have closed out."""
        return any(
            row.series not in self._claimed for row in self._theirs.under(self._ours.symbols)
        )

    def _round(self) -> None:
        for series in (one for one in self._open() if not self._said[one]):
            if not (others := self._ours.roundings(series)):
                continue
            terms, detail = self._ours.series[series], f"the exact strike is {plain(others.exact)}"
            for _, strike in sorted((abs(one - others.exact), one) for one in others.strikes):
                rounded = replace(terms, name=terms.name._replace(strike=strike))
                if self._fits(rounded) and rounded.name not in self._claimed:
                    row = self._closest(rounded)
                    self._settle(series, row, "strike_rounding", others.action, detail)
                    break

    def _changed(self, other: Live) -> list[SeriesId]:
        def essence(terms: SeriesTerms | None) -> object:
            return terms and (terms.name, *(getattr(terms, term) for term in compared.TERMS))

        ours = self._ours.series
        either = sorted((ours.keys() | other.keys()) - self._done)
        return [one for one in either if essence(ours.get(one)) != essence(other.get(one))]

    def _bears_out(self, series: SeriesId, other: Live, names: Set[SeriesName]) -> bool | None:
        """A series that the alternative lacks must be unlisted, unless another has its name."""
        if series in other:
            return self._fits(other[series])
        rows = self._said[series]
        return None if rows is None or self._name(series) in names else not rows

    def _try_whole(self, alternative: Alternative) -> None:
        """Every series that it changes bears it out, even one whose name fits by coincidence."""
        other, ours = alternative.series, self._ours.series
        names, changed = {terms.name for terms in other.values()}, self._changed(other)
        verdicts = {series: self._bears_out(series, other, names) for series in changed}
        if False in verdicts.values():
            return
        if alternative.cause != "action_not_applied":
            own = (series for series in changed if series in ours)
            if any(self._name(one) not in names and self._is_ours(one, other) for one in own):
                return
            if all(series in ours and self._fits(ours[series]) is not False for series in changed):
                return
        for series in filter(verdicts.get, changed):
            self._explain(series, alternative)

    def _is_ours(self, series: SeriesId, other: Live) -> bool:
        """Whether the list has its name for it, and not for another strike of the old class.

        If so the CCP has adjusted, and any old names beside it are listed afresh.
        """
        name, old = self._name(series), other.get(series)
        if old is None or old.name._replace(strike=name.strike) != name:
            return bool(self._said[series])
        return bool(self._said[series]) and not self._fits(replace(old, name=name))

    def _try_singly(self, alternative: Alternative) -> None:
        other, ours = alternative.series, self._ours.series
        for series in self._changed(other):
            if series not in other or not self._fits(other[series]):
                continue
            if series in ours and other[series].name == self._name(series):
                is_explained = not self._fits(ours[series])
            else:
                is_explained = (
                    not self._said.get(series) and other[series].name not in self._claimed
                )
            if is_explained:
                self._explain(series, alternative)

    def _explain(self, series: SeriesId, alternative: Alternative) -> None:
        other = alternative.series.get(series)
        why = alternative.cause, alternative.action, f"{alternative.wording}, we would agree"
        if series in self._ours.series:
            self._settle(series, self._closest(other) if other else None, *why)
        elif other:
            self._done.add(series)
            self._claimed.add(other.name)
            self._outcome.matched.add(other.name)
            self._outcome.differences.append(Difference(other.name, compared.NOT_IN_LEDGER, *why))

    def _pair(self, part: str) -> None:
        """Names that differ in one part, where as many are left over on each side."""
        ours = defaultdict[object, list[SeriesId]](list)
        theirs = defaultdict[object, list[ListedSeries]](list)
        for series in self._open():
            if self._said[series] == [] or (part == "symbol" and not self._said[series]):
                ours[_apart_from(part, self._name(series))].append(series)
        for row in self._unclaimed() if ours else ():
            if row.series.symbol in self._ours.symbols or row.series.symbol not in self._known:
                theirs[_apart_from(part, row.series)].append(row)
        for key, own in ours.items():
            if len(own) == len(theirs[key]):
                own.sort(key=lambda one: getattr(self._name(one), part))
                rows = sorted(theirs[key], key=lambda row: getattr(row.series, part))
                for series, row in zip(own, rows, strict=True):
                    if self._is_near(series, row.series):
                        self._unexplained(series, row)

    def _unclaimed(self) -> Iterator[ListedSeries]:
        near = self._theirs.near(self._ours.series.values())
        return (row for row in near if row.series not in self._claimed)

    def _is_near(self, series: SeriesId, other: SeriesName) -> bool:
        name = self._name(series)
        is_far = (
            name.strike and other.strike and abs(other.strike / name.strike - 1) >= _NEAR_STRIKE
        )
        is_late = abs((other.expiry - name.expiry).days) > _NEAR_DAYS
        return not is_late and (not is_far or bool(self._ours.suspect(series)))

    def _conclude(self, series: SeriesId) -> None:
        terms, rows = self._ours.series[series], self._said[series]
        if rows is None:
            self._outcome.left_out[terms.name.symbol] += 1
        elif not rows:
            self._settle(series, None, "missing_at_ccp", self._ours.suspect(series), "")
        else:
            self._unexplained(series, self._closest(terms))
            namesakes = (
                [one for one in self._ours.series.values() if one.name == terms.name]
                if rows[1:]
                else []
            )
            if namesakes and any(
                all(compared.of_terms(one, row) for one in namesakes) for row in rows
            ):
                self._doubt("the list has a series twice, with different terms", terms.name.symbol)

    def _unexplained(self, series: SeriesId, row: ListedSeries) -> None:
        is_amiss = bool(compared.mismatches(self._ours.series[series], row))
        action = self._ours.suspect(series) if is_amiss else ""
        self._settle(series, row, "terms_differ", action, "no recorded action explains it")

    def _settle(
        self, series: SeriesId, row: ListedSeries | None, cause: Cause, action: str, detail: str
    ) -> None:
        terms, outcome = self._ours.series[series], self._outcome
        self._done.add(series)
        outcome.compared += 1
        for mismatch in compared.mismatches(terms, row) if row else [compared.NOT_AT_CCP]:
            outcome.differences.append(Difference(terms.name, mismatch, cause, action, detail))
        if row:
            self._claimed.add(row.series)
            outcome.matched.add(row.series)
            outcome.terms.update(both := compared.comparable(terms, row))
            if row.underlying and "underlying" not in both:
                self._doubt(
                    "an underlying is a ticker on one side and an ISIN on the other",
                    terms.name.symbol,
                )
            if not (row.multiplier or row.deliverable):
                self._doubt("the list gives neither multiplier nor deliverable", terms.name.symbol)

    def _doubt_unknown_classes(self) -> None:
        """After an action that we have missed, our names may be those of a new standard class."""
        ours = {
            (root_of(one.name.symbol), *one.name[1:4])
            for one in self._ours.series.values()
            if one.venue == "OCC"
        }
        for row in self._unclaimed() if ours else ():
            symbol = row.series.symbol
            if (
                symbol not in self._known
                and symbol[-1].isdigit()
                and (root_of(symbol), *row.series[1:4]) in ours
            ):
                self._doubt(
                    "the list has an adjusted class with our strikes: a notice may be missing",
                    symbol,
                )

    def _doubt(self, doubt: str, symbol: str) -> None:
        self._outcome.doubts[doubt].add(symbol)
