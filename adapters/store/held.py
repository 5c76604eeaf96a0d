"""A large book's positions as Polars columns: the snapshots, and the movements that they lack.

So the time depends on the size of the book, and not on the length of its history.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from itertools import repeat

import polars as pl

from adapters.store import snapshots
from domain.calendar import DAY
from domain.events import positions_id
from domain.positions.accounts import RECORD_BYTES
from projections import columns, holdings
from projections.columns import HOLDER, IS_OPEN, TEXT, by_size, ranked
from projections.holdings import Move, moves
from projections.rows.queries import Position
from projections.view import View

_ROWS_A_BATCH = 200_000
_FIGURES = "series", "long", "short"


def positions(view: View, members: Collection[str]) -> Iterator[tuple[list[str], pl.DataFrame]]:
    """Member, account, series, long and short of each open position, in expired series too.

    They come in batches of whole members, in order. Each of `members` is in one batch.
    """
    batch = _Batch(view)
    for member in sorted(members):
        batch.add(member)
        if batch.size >= _ROWS_A_BATCH:
            yield batch.members, batch.frame()
            batch = _Batch(view)
    if batch.members:
        yield batch.members, batch.frame()


def listing(view: View) -> Iterator[pl.DataFrame]:
    """What `holdings.positions` gives for the whole book, with dates and decimals as their text."""
    live = columns.series(view)[0].filter("is_live")
    strike, lot = (by_size(live[name]) for name in ("strike", "multiplier"))
    order = "symbol", "expiry", strike, "kind", "version", lot, "deliverable", "series"
    live = live.sort(order).with_row_index("rank")
    for _, held in positions(view, holdings.members(view)):
        held = held.join(live.select("series", "rank"), on="series")
        held = held.sort(*(ranked(held[name]) for name in HOLDER), "rank").drop("series")
        for piece in held.iter_slices(_ROWS_A_BATCH):
            yield piece.hstack(live[piece["rank"]].drop("rank")).select(Position._fields)


class _Batch:
    def __init__(self, view: View) -> None:
        self._view = view
        self.members: list[str] = []
        self.size = 0
        self._holders: dict[str, list[str]] = {name: [] for name in HOLDER}
        self._records: list[bytes] = []
        self._moved: list[pl.DataFrame] = []
        self._is_layered = False

    def add(self, member: str) -> None:
        view, day, streams = self._view, self._view.as_of, defaultdict[str, list[Move]](list)
        for move in moves(view, member):
            streams[positions_id(member, move.shelf)].append(move)
        # Going back from a snapshot pays only if there is less to undo than there would be to add.
        is_near = (name for name, own in streams.items() if own[len(own) // 2].first <= day)
        kept, lacking, surplus = snapshots.latest(view, is_near), list[int](), list[int]()
        for stream, own in streams.items():
            taken = kept[stream].originator_version if stream in kept else 0
            lacking += (one.sequence for one in own if one.sequence > taken and one.first <= day)
            surplus += (one.sequence for one in own if one.sequence <= taken and one.last > day)
        while kept:
            accounts = kept.popitem()[1].positions().holdings
            self._is_layered |= bool(accounts.recent)
            for layer in (accounts.earlier, accounts.recent):
                self._add_records(member, layer)
        moved = list(columns.movements(view, member, lacking, date.min, day))
        if surplus:
            undone = columns.movements(view, member, surplus, day + DAY, date.max)
            moved += (one.with_columns(-pl.col("long", "short")) for one in undone)
        self._moved += moved
        self.size += sum(map(len, moved))
        self.members.append(member)

    def _add_records(self, member: str, layer: dict[str, bytes]) -> None:
        self._holders["member"] += repeat(member, len(layer))
        self._holders["account"] += layer
        self._records += layer.values()
        self.size += sum(map(len, layer.values())) // RECORD_BYTES

    def frame(self) -> pl.DataFrame:
        records, self._records = pl.Series(self._records, dtype=pl.Binary), []
        counts = records.bin.size() // RECORD_BYTES
        places = pl.int_range(len(counts), dtype=pl.UInt32).repeat_by(pl.lit(counts))
        owners = pl.select(places.explode(empty_as_null=False)).to_series()
        holders = pl.DataFrame(self._holders, dict.fromkeys(HOLDER, TEXT))[owners]
        held = holders.hstack(_figures(b"".join(records.to_list())))
        if not (self._moved or self._is_layered):
            return held
        parts = pl.concat([held, *(one.select(held.columns) for one in self._moved)])
        return parts.group_by(*HOLDER, "series").agg(pl.sum("long", "short")).filter(IS_OPEN)


def _figures(records: bytes) -> list[pl.Series]:
    words = pl.Series(dtype=pl.Int64)
    if records:
        as_one = pl.Array(pl.Int64, len(records) // RECORD_BYTES * len(_FIGURES))
        words = pl.Series([records]).bin.reinterpret(dtype=as_one).explode(empty_as_null=False)
    return [words.gather_every(len(_FIGURES), at).alias(name) for at, name in enumerate(_FIGURES)]
