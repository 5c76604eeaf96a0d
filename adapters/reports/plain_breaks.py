"""Breaks that need no diagnosis: both sides have the position, and only its quantities differ.

They stay in columns until they are recorded, since a bad report may have millions.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from datetime import date
from decimal import Decimal
from itertools import repeat
from typing import Any, Protocol

import polars as pl

from adapters.files.coded import picked
from domain.instruments.series import SeriesName
from domain.reconciliation import remainder
from domain.reconciliation.breaks import Break, Diagnosis
from projections.columns import HOLDER, by_size, ranked

QUANTITIES = "long", "short", "ccp_long", "ccp_short"
EXCESS = (
    (pl.col("ccp_long").cast(pl.Int64) - pl.col("long")).alias("more_long"),
    (pl.col("ccp_short").cast(pl.Int64) - pl.col("short")).alias("more_short"),
)
"""The CCP's, over ours."""

_PLACE = *HOLDER, "series"
_DIAGNOSES_KEPT = 300_000


class Doubts(Protocol):
    """What else in the ledger might explain a difference, or bear on it."""

    due: Collection[str]
    """The symbols that have an action which is due."""

    def suspended(self, members: Collection[str]) -> pl.DataFrame:
        """Each member and account with rows in suspense."""

    def trades(self, members: Collection[str]) -> Iterable[pl.DataFrame]:
        """Those around the day, each as what the CCP would have more, had it dated it otherwise."""

    def renamed_since(self, instruments: Collection[str]) -> Mapping[str, date]:
        """Those whose actions would show in the CCP's names or terms, each with its first day."""

    def dealings(self, members: Collection[str], instrument: str, since: date) -> pl.DataFrame:
        """Each member and account that has traded in it, or been given another balance."""


def plain_among(unequal: pl.DataFrame, members: Collection[str], doubts: Doubts) -> pl.DataFrame:
    """Those that nothing but another account's opposite difference might explain."""
    rows = unequal.filter(~pl.col("symbol").cast(pl.String).is_in(list(doubts.due)))
    rows = rows.join(doubts.suspended(members), on=HOLDER, how="anti")
    acted_on = rows.filter(pl.col("instrument").is_not_null()).partition_by(
        "instrument", as_dict=True
    )
    first_days = doubts.renamed_since([name for (name,) in acted_on])
    parts = [rows.filter(pl.col("instrument").is_null())]
    for instrument, since in first_days.items():
        dealt = doubts.dealings(members, instrument, since)
        parts.append(acted_on[instrument,].join(dealt, on=HOLDER, how="anti"))
    rows = pl.concat(parts)
    if not (trades := list(doubts.trades(members))):
        return rows
    traded = pl.concat(trades).group_by(_PLACE).agg(pl.len(), pl.first("long", "short"))
    fits = (EXCESS[0] == pl.col("long_traded")) & (EXCESS[1] == pl.col("short_traded"))
    timed = rows.join(traded, on=_PLACE, suffix="_traded").filter(fits | (pl.col("len") > 1))
    return rows.filter(~pl.col("row").is_in(timed["row"].implode()))


class PlainBreaks:
    def __init__(self, rows: Mapping[str, pl.DataFrame], series: pl.DataFrame) -> None:
        """By member. Each row has its `place` in `series`."""
        self._rows, self._series = dict(rows), series
        self.count = sum(map(len, rows.values()))
        order = "symbol", "expiry", by_size(series["strike"]), "kind", "version"
        self._ranks = series.select(pl.arg_sort_by(order).arg_sort()).to_series()
        self._diagnoses: dict[int, Diagnosis] = {}

    def take(self, member: str) -> list[Break]:
        """By account and series."""
        if (rows := self._rows.pop(member, None)) is None:
            return []
        rows = rows.sort(ranked(rows["account"]), self._ranks.gather(rows["place"]))
        code = pl.col("place").cast(pl.Int64) * 2 + (EXCESS[0] == EXCESS[1])
        diagnoses = self._diagnosed(rows.select(code).to_series())
        quantities = (rows[name].to_list() for name in QUANTITIES)
        accounts = _values(rows["account"], str)
        return _made(Break, accounts, diagnoses, *quantities, repeat(""), repeat(None))

    def _diagnosed(self, codes: pl.Series) -> Iterable[Diagnosis]:
        """A code is a series' place, and whether the net position agrees. Members share them."""
        known = self._diagnoses
        new = pl.Series(list(set(codes.unique().to_list()).difference(known)), dtype=pl.Int64)
        series = self._series[new // 2]
        names = _made(
            SeriesName,
            *(_values(series[name], str) for name in ("symbol", "kind")),
            _values(series["expiry"], date.fromisoformat),
            _values(series["strike"], Decimal),
            *(series["version"].to_list(), repeat(""), repeat(None)),
        )
        verdicts = remainder.UNEXPLAINED, remainder.NET_AGREES
        causes, details = (picked(words, new % 2) for words in zip(*verdicts, strict=True))
        about = _values(series["venue"], str), series["series"].to_list(), names, repeat(None)
        made = _made(Diagnosis, *about, causes, repeat(""), details)
        known.update(zip(new.to_list(), made, strict=True))
        if len(known) > _DIAGNOSES_KEPT or not self._rows:
            self._diagnoses = {}
        return map(known.__getitem__, codes.to_list())


def _made(row: Any, *columns: Iterable[object]) -> list[Any]:
    return list(map(tuple.__new__, repeat(row), zip(*columns, strict=False)))


def _values(column: pl.Series, read: Callable[[str], object]) -> Iterable[object]:
    """Each text is read once."""
    texts = column.unique().drop_nulls()
    values = dict(zip(texts.to_physical().to_list(), map(read, texts.to_list()), strict=True))
    return map(values.get, column.to_physical().to_list())
