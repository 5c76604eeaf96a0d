"""What a comparison needs of the ledger, apart from positions."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date

from attrs import frozen

from domain.instruments.catalogue import Catalogue
from domain.instruments.series import SeriesId, SeriesTerms
from domain.links import Links
from domain.reconciliation.class_history import Course, Plans


@frozen
class Unapplied:
    """What applying one action, or several in turn, would do."""

    actions: tuple[str, ...]
    symbols: frozenset[str]
    course: Course


@frozen
class ReferenceData:
    """Plans and actions are those effective by `day`."""

    day: date
    catalogue: Catalogue
    links: Links
    """Symbols that actions tie together, whether applied or not."""
    plans: Plans
    unapplied: Sequence[Unapplied]
    due: Mapping[str, Sequence[str]]
    """By symbol: the actions that are not applied, with or without a plan."""
    repeats: Callable[[str, str], bool]
    """Whether one applied action looks like another under a second number."""

    def live(self) -> dict[SeriesId, SeriesTerms]:
        catalogue, day = self.catalogue, self.day
        return {
            series: terms
            for series in catalogue.lives
            if (terms := catalogue.terms(series, day)).is_live(day)
            and catalogue.is_listed(series, day)
        }

    def instruments(self) -> dict[str, str]:
        """Each symbol that has actions, with the first of those that it is tied to."""
        symbols = {row.selection.symbol for plan in self.plans.values() for row in plan}
        symbols.update(min(one.symbols) for one in self.unapplied)
        return {tied: min(group) for group in map(self.links.group, symbols) for tied in group}
