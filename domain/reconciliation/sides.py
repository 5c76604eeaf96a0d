"""One account as we have it and as the CCP has it."""

from collections.abc import Iterable

from domain.books.account import FLAT, Position
from domain.reconciliation.names import Held, Key, Naming, plus
from domain.reconciliation.report import Stated
from domain.series import SeriesId

Part = tuple[Key, Position]


class Sides:
    """What has been explained is taken off both."""

    def __init__(
        self, held: Held, theirs: dict[Key, Position], stated: dict[Key, Stated], naming: Naming
    ) -> None:
        self.held, self.naming = held, naming
        self.ours, self.theirs, self.stated = naming.by_key(held), theirs, stated
        self.explained: set[SeriesId] = set()
        self.differing = self._differing()

    def take_off(self, ours: Iterable[Part], theirs: Iterable[Part]) -> None:
        for side, parts in ((self.ours, ours), (self.theirs, theirs)):
            for key, position in parts:
                if (had := side.pop(key, FLAT)) != position:
                    side[key] = plus(had, position, -1)
        self.differing = self._differing()

    def _differing(self) -> set[Key]:
        ours, theirs, stated, fits = self.ours, self.theirs, self.stated, self.naming
        differing = {key for key in theirs if theirs[key] != ours.get(key) or not fits[stated[key]]}
        return differing | (ours.keys() - theirs.keys())
