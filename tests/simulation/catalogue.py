"""The model's series, and which of them a row means."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from tests.simulation.facts import Name, Terms


@dataclass(eq=False)
class Series:
    name: Name
    terms: Terms
    is_assumed: bool | None = False
    """Whether nobody has stated its terms. None where either answer would be right."""
    reference_price: Decimal | None = None
    held: dict = field(default_factory=dict)
    """Long and short, by member and account."""
    prices: dict = field(default_factory=dict)
    is_closed: bool = False
    merged_into: "Series | None" = None

    @property
    def survivor(self):
        return self.merged_into.survivor if self.merged_into else self


class Retirement(NamedTuple):
    """`how` is `ended`, `stale`, `relistable`, or `unclear` where the rules do not say."""

    series: Series
    terms: Terms
    date: date
    how: str


class Catalogue:
    def __init__(self, settled, unspecified):
        self._settled, self._unspecified = settled, unspecified
        self.live, self.retired = {}, {}
        self._listed, self._taken_over = defaultdict(list), set()
        self.is_standard = {}
        """False for a root that a memo has left non-standard, None where that is open."""
        self.last_expiry = {}
        """By symbol, where a memo brought expiries forward or a notice closed the class out."""
        self.doubts = {}
        """Names that were booked in doubt: True, or None where a later listing may settle one."""
        self.questioned = {}
        """The retirements that rows have met, by name."""

    def retire(self, old, terms, series, day):
        new, is_moved = series.name, series.terms.underlying != terms.underlying
        if series.is_closed or new.expiry != old.expiry:
            how = "ended"
        elif (new.symbol, new.version) == (old.symbol, old.version):
            how = "stale"
        elif is_moved or not series.terms.basket.securities:
            how = "stale" if terms.venue == "OCC" else "unclear"
        else:
            how = "relistable"
        self.retired[old] = Retirement(series, terms, day, how)

    def note_memo(self, memo):
        """What it means for series that the books do not have yet."""
        (root,) = memo.symbols
        new_root = memo.renames.get(root)
        self._taken_over.add((new_root, memo.date))
        if new_root and {root, new_root} & self.last_expiry.keys():
            self._unspecified(memo, "a root changes hands after its expiries were moved")
        if memo.new_expiry:
            self.last_expiry[root] = min(memo.new_expiry, self.last_expiry.get(root, date.max))
        elif new_root and memo.new_underlying:
            is_open = self.is_standard.get(root, 0) is None or (root, memo.date) in self._taken_over
            self.is_standard[root] = None if is_open else False
        elif not new_root and memo.basket != Terms.standard("OCC", root).basket:
            self.is_standard[root] = False
        elif root in self.is_standard:
            self.is_standard[root] = None
        if new_root and new_root.isalpha() and new_root in self.is_standard:
            self.is_standard[new_root] = None

    def list(self, row, listed_today):
        """Gives the series, or nothing if the row must wait."""
        name, gone = row.name, self.retired.get(row.name)
        if name in self.live:
            return self._confirm(row, self.live[name])
        is_fresh = gone and (gone.how == "ended" or gone.date == row.date)
        if is_fresh and row.underlying != gone.terms.underlying:
            self._unspecified(row, "a retired name is listed on another share")
        if name.expiry < row.date or (gone and gone.how == "ended"):
            return None
        if name.expiry > self.last_expiry.get(name.symbol, name.expiry):
            self._list_after_the_end(row, gone)
        if gone:
            self._relist(row, gone, listed_today)
        for sibling in self.live.values():
            if sibling.name.symbol == name.symbol and sibling.is_assumed:
                sibling.is_assumed = None
        return self._open(Series(name, row.terms))

    def _open(self, series):
        self.live[series.name] = series
        self._listed[series.name].append(series)
        return series

    def _list_after_the_end(self, row, gone):
        """It is shown, unless the class is known to trade again."""
        name, last = row.name, self.last_expiry[row.name.symbol]
        if gone or name in self._settled:
            self._unspecified(row, "an old name of a class that has ended is listed")
        is_alone = all(one.symbol != name.symbol or one.expiry <= last for one in self.live)
        self.doubts[name] = is_alone or None

    def _confirm(self, row, series):
        if series.terms != row.terms:
            if series.is_assumed is not False:
                self._unspecified(row, "a listing contradicts terms that were assumed")
            return None
        for other in self.live.values():
            if other.name.symbol == row.name.symbol and other.is_assumed:
                other.is_assumed = None
        series.is_assumed = False
        for name in self.doubts:
            if any(one.survivor is series for one in self._listed[name]):
                self.doubts[name] = None
        return series

    def _relist(self, row, gone, listed_today):
        del self.retired[row.name]
        adjusted = gone.series.survivor
        if adjusted.name.expiry != row.name.expiry or adjusted.is_closed:
            self._unspecified(row, "an earlier name of a series that has ended is listed")
        if gone.date == row.date and gone.how != "relistable" and adjusted.name not in listed_today:
            self.doubts[row.name] = gone.how == "stale" or None
            if row.name in self._settled:
                self._unspecified(row, "a doubtful listing is settled")

    def list_new_strikes(self, rows):
        """OSI symbols go first, since they can make an expiry known."""
        for row in sorted(rows, key=lambda row: row.spelling != "osi"):
            if row.name not in self.live and row.name.expiry >= row.date:
                self._self_list(row)

    def _self_list(self, row):
        name, gone, meaning = row.name, self.retired.get(row.name), self._settled.get(row.name)
        if row.multiplier or row.deliverable:
            self._unspecified(row, "a row states the terms of a series that is not listed")
        if gone:
            self.questioned.setdefault(name, set()).add(gone)
            if meaning == "adjusted" or (not meaning and gone.how in ("ended", "stale")):
                return
        series = self._like_its_siblings(row) if name.strike else None
        if gone and (
            not series or gone.how == "ended" if meaning else series and gone.how == "unclear"
        ):
            self._unspecified(row, "it is open whether a retired name lists itself")
        if series:
            self._open(series)
            if gone and not meaning:
                self.doubts[name] = True

    def _like_its_siblings(self, row):
        name = row.name
        of_class = [one for one in self.live.values() if one.name[0] == name[0] and one.name.strike]
        expiry = name.expiry, name.version
        siblings = [one for one in of_class if (one.name.expiry, one.name.version) == expiry]
        if len({one.terms for one in siblings}) > 1:
            self._unspecified(row, "a new strike's expiry has more than one set of terms")
        if siblings:
            states = {one.is_assumed for one in siblings}
            return Series(name, siblings[0].terms, states.pop() if len(states) == 1 else None)
        if row.spelling != "osi" or not name.symbol.isalpha():
            return None
        standard, is_open = Terms.standard("OCC", name.symbol), self._is_open(name)
        fits = {one.terms == standard for one in of_class}
        if (is_open is None and False not in fits) or (is_open is False and True in fits):
            self._unspecified(row, "it is open whether a plain root is standard")
        if not is_open or False in fits:
            return None
        is_known = any(one.is_assumed is not True for one in of_class)
        return Series(name, standard, None if is_known else True)

    def _is_open(self, name):
        is_moved = name.expiry > self.last_expiry.get(name.symbol, name.expiry)
        return not is_moved and self.is_standard.get(name.symbol, True)

    def meant_by(self, row):
        name = row.name
        if row.spelling == "unversioned":
            found = [one for one in self.live.values() if one.name[:4] == name[:4]]
            found = [one for one in found if one.terms.multiplier == row.multiplier]
            if len(found) != 1:
                self._unspecified(row, "a size fits no version, or several")
            return found[0] if found else None
        series = self.live.get(name)
        if not series and name in self.retired and self._settled.get(name) == "adjusted":
            series = self.retired[name].series.survivor
            if self.live.get(series.name) is not series:
                self._unspecified(row, "a name is settled as a series that has ended")
        if not series or row.multiplier not in (None, series.terms.multiplier):
            return None
        if (row.multiplier or row.deliverable) and series.is_assumed is not False:
            self._unspecified(row, "a row states terms that were assumed")
        return series if row.deliverable in (None, series.terms.basket) else None
