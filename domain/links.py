"""Names that belong together: the symbols of one instrument, or the notices of one action."""

import re
from collections import defaultdict
from collections.abc import Iterable


class Links:
    """Each link leads from a later name to an earlier one."""

    def __init__(self, pairs: Iterable[tuple[str, str]] = ()) -> None:
        self._earlier: dict[str, set[str]] = defaultdict(set)
        self._groups: dict[str, frozenset[str]] = {}
        for later, earlier in pairs:
            self.add(later, earlier)

    def add(self, later: str, earlier: str) -> None:
        if later != earlier:
            self._earlier[later].add(earlier)
        group = self.group(later) | self.group(earlier)
        self._groups.update(dict.fromkeys(group, group))

    def __contains__(self, name: str) -> bool:
        return name in self._groups

    def group(self, name: str) -> frozenset[str]:
        return self._groups.get(name) or frozenset([name])

    def rank(self, name: str) -> int:
        """How many names lead up to this one."""
        found, pending = {name}, [name]
        while pending:
            earlier = self._earlier.get(pending.pop(), set()) - found
            found |= earlier
            pending += earlier
        return len(found) - 1

    def first(self, name: str) -> str:
        """The name that the whole group goes by."""
        return min(self.group(name), key=lambda other: (self.rank(other), natural(other)))


def natural(name: str) -> str:
    """Sorts OCC-9999 before OCC-10000."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name)
