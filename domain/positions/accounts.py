"""What each of a member's accounts holds, packed so that a day touches only what it moves."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, starmap
from operator import itemgetter
from struct import Struct
from struct import error as StructError
from typing import Self

from attrs import Factory, frozen

from domain.books.outcomes import Movement
from domain.errors import InputError
from domain.instruments.series import SeriesId

Position = tuple[int, int]
"""Long and short, which are kept gross."""
FLAT = (0, 0)
Held = dict[SeriesId, Position]
"""One account's open positions."""
Holdings = dict[str, Held]
"""By account, unpacked."""

_RECORD, _SERIES = Struct("<qqq"), Struct("<q")
RECORD_BYTES = _RECORD.size
_SIDES = itemgetter(5), itemgetter(6)
_FEW = 4
"""Up to so many positions are found where they lie. For more, the account is unpacked."""


@frozen(eq=False)
class Accounts(Mapping[str, Held]):
    """A position is the sum of two layers, so that a day need store only the smaller again.

    Each has, by account, a record of series, long and short wherever those are not both 0.
    """

    recent: dict[str, bytes] = Factory(dict)
    earlier: dict[str, bytes] = Factory(dict)

    def __getitem__(self, account: str) -> Held:
        """An account that is not there holds nothing."""
        if account not in self.recent and account not in self.earlier:
            return {}
        return {series: (long, short) for series, long, short in self.records(account)}

    def __iter__(self) -> Iterator[str]:
        return filter(self._packed, self.earlier | self.recent)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def records(self, account: str) -> Iterator[tuple[SeriesId, int, int]]:
        return _RECORD.iter_unpack(self._packed(account))

    def position(self, account: str, series: SeriesId) -> Position:
        long = short = 0
        for records in (self.earlier.get(account), self.recent.get(account)):
            if records and (at := _find(records, series)) >= 0:
                _, more_long, more_short = _RECORD.unpack_from(records, at)
                long, short = long + more_long, short + more_short
        return long, short

    def joined(self, other: Self) -> Self:
        """They have no series in common."""
        return type(self)(_joined(self.recent, other.recent), _joined(self.earlier, other.earlier))

    def merged(self) -> Self:
        """In one layer, without the accounts that hold nothing."""
        sums = {name: self._packed(name) for name in self.recent} if self.earlier else self.recent
        return type(self)({}, {name: held for name, held in (self.earlier | sums).items() if held})

    def moved(self, rows: Sequence[Movement], sign: int) -> Self:
        """Movements add up in any order. A sign of -1 undoes them."""
        after = dict(self.recent)
        try:
            for side in _SIDES if self.earlier and rows else ():
                _, account, *_ = largest = max(rows, key=side)
                _SERIES.pack(side(largest))  # Each layer may fit, though their sum does not.
            for account, found in groupby(rows, itemgetter(1)):
                changes = [
                    (series, sign * (long - had_long), sign * (short - had_short))
                    for _, _, series, had_long, had_short, long, short, _, _ in found
                    if long != had_long or short != had_short
                ]
                after[account] = _added(after.get(account, b""), changes)
        except StructError:
            raise InputError(f"account {account} would hold more than can be counted") from None
        return type(self)(after, self.earlier)

    def _packed(self, account: str) -> bytes:
        records, more = self.earlier.get(account, b""), self.recent.get(account, b"")
        return (
            _added(records, [*_RECORD.iter_unpack(more)]) if records and more else records or more
        )


def packed(accounts: Mapping[str, Held]) -> Accounts:
    if isinstance(accounts, Accounts):
        return accounts
    return Accounts({account: _pack(held) for account, held in accounts.items()})


def _joined(one: dict[str, bytes], other: dict[str, bytes]) -> dict[str, bytes]:
    return one | {name: one.get(name, b"") + more for name, more in other.items()}


def _added(records: bytes, changes: list[tuple[SeriesId, int, int]]) -> bytes:
    """No change may be of 0 on both sides."""
    if len(changes) <= _FEW:
        for series, long, short in changes:
            if records and (at := _find(records, series)) >= 0:
                _, had_long, had_short = _RECORD.unpack_from(records, at)
                long, short = long + had_long, short + had_short
                records = records[:at] + records[at + RECORD_BYTES :]
            if long or short:
                records += _RECORD.pack(series, long, short)
        return records
    if not records and len(set(map(itemgetter(0), changes))) == len(changes):
        return b"".join(starmap(_RECORD.pack, changes))
    held = {record[0]: record for record in _RECORD.iter_unpack(records)}
    for series, long, short in changes:
        _, had_long, had_short = held.pop(series, (0, 0, 0))
        if had_long + long or had_short + short:
            held[series] = series, had_long + long, had_short + short
    return b"".join(starmap(_RECORD.pack, held.values()))


def _pack(held: Held) -> bytes:
    return b"".join(_RECORD.pack(series, *both) for series, both in held.items() if both != FLAT)


def _find(records: bytes, series: SeriesId) -> int:
    """Where the series' record begins, or -1."""
    wanted = _SERIES.pack(series)
    at = records.find(wanted)
    while at > 0 and at % _RECORD.size:
        at = records.find(wanted, at + 1)
    return at
