"""Breaks that need no diagnosis: both sides have the position, and only its quantities differ.

They stay in columns until they are recorded, since a bad report may have millions.
"""

from collections.abc import Collection, Iterable, Mapping
from datetime import date
from typing import Any, Protocol

import polars as pl

from domain.reconciliation import remainder
from domain.reconciliation.break_table import BreakRow, BreakTable
from projections.columns import HOLDER, TEXT, by_size, ranked

QUANTITIES = "long", "short", "ccp_long", "ccp_short"
EXCESS = (
    (pl.col("ccp_long").cast(pl.Int64) - pl.col("long")).alias("more_long"),
    (pl.col("ccp_short").cast(pl.Int64) - pl.col("short")).alias("more_short"),
)
"""The CCP's, over ours."""

_PLACE = *HOLDER, "series"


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


def opposed(
    plain: Iterable[pl.DataFrame], ours: pl.DataFrame, theirs: pl.DataFrame
) -> pl.DataFrame:
    """Each series and excess whose opposite some account has, among these or the rows left."""
    difference, turned = ("place", "more_long", "more_short"), -pl.col("more_long", "more_short")
    ours, theirs = (
        side.select(*HOLDER, "place", more_long="long", more_short="short")
        for side in (ours, theirs)
    )
    left = pl.concat([ours.with_columns(turned), theirs]).group_by(*HOLDER, "place").sum()
    every = pl.concat(
        [left.lazy().select(difference), *(one.lazy().select("place", *EXCESS) for one in plain)]
    )
    net = pl.col("more_long") - pl.col("more_short")
    both_ways = every.filter(net > 0), every.filter(net < 0).with_columns(turned)
    fewer, more = sorted(both_ways, key=lambda rows: rows.select(pl.len()).collect().item())
    met = more.join(fewer, on=difference, how="semi").unique().collect()
    return pl.concat([met, met.with_columns(turned)])


class PlainBreaks:
    def __init__(self, series: pl.DataFrame) -> None:
        order = "symbol", "expiry", by_size(series["strike"]), "kind", "version"
        self._series, self._ranks = (
            series,
            series.select(pl.arg_sort_by(order)).to_series().arg_sort(),
        )
        self._rows: dict[str, pl.DataFrame] = {}
        self._texts: dict[int | None, str | None] = {}
        self.count = 0

    def add(self, rows: pl.DataFrame) -> None:
        """All that some members have. Each has its `place` among the series."""
        rows = rows.sort(ranked(rows["account"]), self._ranks.gather(rows["place"]))
        rows = rows.select(*HOLDER, "place", *QUANTITIES, net_agrees=EXCESS[0] == EXCESS[1])
        for (member,), own in rows.partition_by("member", as_dict=True, include_key=False).items():
            self._rows[member] = own
        self.count += len(rows)

    def take(self, member: str) -> BreakTable:
        """By account and series."""
        if (rows := self._rows.pop(member, None)) is None:
            return BreakTable.of(())
        rows = rows.drop("place").hstack(self._series[rows["place"]])
        columns = {one.name: self._listed(one) for one in rows}
        verdicts, net_agrees = (remainder.UNEXPLAINED, remainder.NET_AGREES), columns["net_agrees"]
        for field, words in zip(("cause", "detail"), zip(*verdicts, strict=True), strict=True):
            columns[field] = list(map(words.__getitem__, net_agrees))
        for field, nothing in (("ccp_name", ""), ("action", ""), ("id", ""), ("first_seen", None)):
            columns[field] = [nothing] * len(rows)
        return BreakTable({field: columns[field] for field in BreakRow._fields})

    def _listed(self, column: pl.Series) -> list[Any]:
        """Equal texts are one object, which halves the time and the memory."""
        if column.dtype != TEXT:
            return column.to_list()
        codes, texts = column.to_physical().to_list(), self._texts
        if not texts.keys() >= set(codes):
            distinct = column.unique()
            texts.update(zip(distinct.to_physical().to_list(), distinct.to_list(), strict=True))
        return list(map(texts.__getitem__, codes))
