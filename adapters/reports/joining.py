"""Setting aside, by a join, the positions on which the books and a report plainly agree or differ.

Whatever the join is not sure of goes on to the comparison.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import accumulate, islice
from typing import TypeVar

import polars as pl

from adapters.reports.coded_statements import CodedStatement
from adapters.reports.plain_breaks import (
    EXCESS,
    QUANTITIES,
    Doubts,
    PlainBreaks,
    opposed,
    plain_among,
)
from domain.instruments.series import SeriesId
from domain.numbers import trimmed
from domain.positions.accounts import Holdings
from domain.reconciliation.coverage import Coverage
from domain.reconciliation.names import Directory
from domain.reconciliation.report import Lines, ReportedSeries
from projections.columns import HOLDER, NAME, TEXT, mapped

T = TypeVar("T")
_OURS = *HOLDER, "series", "long", "short"
_THEIRS = *HOLDER, "given", "long", "short"
_MANY_DIFFERENCES = 1000
"""In a batch. Fewer are diagnosed in less time than it takes to tell the plain ones."""


class Join:
    """What is left of both sides, and which series the comparison needs to know for it.

    An action ties an account's series together. So where an account differs in an instrument that
    has actions, all its rows in that instrument are left, and its expired positions too.
    """

    def __init__(
        self,
        statements: Sequence[CodedStatement],
        directory: Directory,
        coverage: Coverage,
        series: pl.DataFrame,
        instruments: Mapping[str, str],
        in_shares: Collection[str],
    ) -> None:
        """`instruments` gives each symbol that has actions the first symbol of its instrument.

        Nothing agrees here at the venues that may be reported `in_shares`.
        """
        self._statements, self._coverage = statements, coverage
        self._starts = [0, *accumulate(len(one.given) for one in statements)]
        given = pl.concat(one.in_our_words(directory) for one in statements)
        self._series, self._given = _matched(series, given, instruments, in_shares)
        self._names = series.select("series", "venue", *NAME)
        self._left: list[tuple[pl.DataFrame, pl.DataFrame]] = []
        self._plain: list[pl.DataFrame] = []
        self._ours: dict[str, pl.DataFrame] = {}
        self._theirs: dict[str, pl.DataFrame] = {}
        self._given_left = pl.repeat(False, len(given), eager=True)
        self._reported: dict[int, ReportedSeries] = {}
        self.agreed = 0
        """With the plain breaks."""
        self.series: set[SeriesId] = set()
        self.symbols: set[str] = set()
        """Those of `series`."""
        self.whole_symbols: set[str] = set()
        """Any of their series may bear on a break."""

    def add(self, members: Collection[str], held: pl.DataFrame, doubts: Doubts) -> None:
        """Some members, with all their positions."""
        ours, theirs = self._sides(members, held)
        pairs = _pairs(ours, theirs)
        is_equal = (pl.col("long") == pl.col("ccp_long")) & (pl.col("short") == pl.col("ccp_short"))
        agreed, plain = pairs.filter(is_equal), pairs.clear()
        if len(pairs) - len(agreed) >= _MANY_DIFFERENCES:
            plain = plain_among(pairs.filter(~is_equal), members, doubts)
        ours, theirs = _with_related(*_with_differences(ours, theirs, pl.concat([agreed, plain])))
        if len(plain := plain.filter(~theirs["differs"].gather(plain["row"]))):
            kept = plain.select(*HOLDER, "place", "given", *QUANTITIES)
            self._plain.append(kept.with_columns(kept[name].shrink_dtype() for name in QUANTITIES))
        self.agreed += len(theirs)
        self._leave(ours.filter("differs"), theirs.filter("differs"))

    def finish(self) -> PlainBreaks | None:
        """Once every member has been added. Differences that cancel out are not plain after all."""
        plain = None
        if self._plain:
            plain, met = PlainBreaks(self._names), opposed(self._plain, *self._all_left())
            while self._plain:
                rows = self._plain.pop().with_columns(EXCESS)
                self._leave_after_all(rows.join(met, on=met.columns, how="semi"))
                plain.add(rows.join(met, on=met.columns, how="anti"))
        if self._left:
            self._ours, self._theirs = map(_by_member, self._all_left())
            self._left.clear()
        return plain

    def _all_left(self) -> Iterator[pl.DataFrame]:
        return (pl.concat(side) for side in zip(*self._left, strict=True))

    def _leave(self, ours: pl.DataFrame, theirs: pl.DataFrame) -> None:
        self.agreed -= len(theirs)
        for side in (ours, theirs):
            is_simple = pl.col("is_alone") & pl.col("instrument").is_null()
            self.whole_symbols.update(side.filter(~is_simple)["symbol"].unique().to_list())
            simple = side.filter(is_simple)
            self.symbols.update(simple["symbol"].unique().to_list())
            self.series.update(simple["series"].unique().to_list())
        self._given_left.scatter(theirs["given"].unique(), True)
        self._left.append((ours.select(*_OURS, "place"), theirs.select(*_THEIRS, "place")))

    def _leave_after_all(self, plain: pl.DataFrame) -> None:
        rows = plain.with_columns(pl.col(QUANTITIES).cast(pl.Int64))
        rows = rows.hstack(self._series[rows["place"]].drop("place"))
        self._leave(rows, rows.with_columns(long="ccp_long", short="ccp_short"))

    def reported(self) -> Collection[ReportedSeries]:
        """The series of the CCP's rows that are left."""
        for statement, start in zip(self._statements, self._starts, strict=False):
            places = self._given_left.slice(start, len(statement.given)).arg_true()
            self._reported.update(zip(places + start, statement.reported(places), strict=True))
        return self._reported.values()

    def holdings(self, member: str) -> Holdings:
        if (rows := self._ours.pop(member, None)) is None:
            return {}
        series, long, short = (rows[name].to_list() for name in _OURS[2:])
        held = zip(series, zip(long, short, strict=True), strict=True)
        return {account: dict(own) for account, own in _by_account(rows, held)}

    def lines(self, member: str) -> dict[str, Lines]:
        if (rows := self._theirs.pop(member, None)) is None:
            return {}
        given, long, short = (rows[name].to_list() for name in _THEIRS[2:])
        lines = zip(map(self._reported.__getitem__, given), long, short, strict=True)
        return {account: list(own) for account, own in _by_account(rows, lines)}

    def _sides(
        self, members: Collection[str], held: pl.DataFrame
    ) -> tuple[pl.DataFrame, pl.DataFrame]:
        theirs = pl.concat(
            statement.rows_of(set(members)).with_columns(pl.col("given") + start)
            for statement, start in zip(self._statements, self._starts, strict=False)
        )
        is_covered = pl.lit(False)
        for venue in {venue for member in members for venue in self._coverage[member]}:
            covered = [member for member in members if venue in self._coverage[member]]
            is_covered |= (pl.col("venue") == venue) & pl.col("member").is_in(covered)
        ours = held.join(self._series, on="series")
        ours = ours.with_columns(counts=pl.col("is_live") & is_covered)
        return ours, theirs.hstack(self._given[theirs["given"]])


def _matched(
    series: pl.DataFrame,
    given: pl.DataFrame,
    instruments: Mapping[str, str],
    in_shares: Collection[str],
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Our series, and the CCP's with the id of the one live series that has its name, if any."""
    series = series.with_columns(
        mapped(series[name], lambda text: trimmed(Decimal(text)), TEXT)
        for name in ("strike", "multiplier")
    )
    is_alone = pl.col("is_live") & pl.struct(*NAME, "is_live").is_unique()
    is_alone &= ~pl.col("venue").cast(pl.String).is_in(list(in_shares))
    series = series.with_columns(is_alone=is_alone).with_row_index("place")
    given = given.join(
        series.filter("is_alone"), on=NAME, how="left", nulls_equal=True, maintain_order="left"
    )
    fits = (
        (pl.col(f"their_{term}") == pl.col(term)).fill_null(True)
        for term in ("multiplier", "deliverable")
    )
    given = given.with_columns(pl.col("is_alone").fill_null(False), fits=pl.all_horizontal(fits))
    series, given = (
        one.with_columns(instrument=mapped(one["symbol"], instruments.get, TEXT))
        for one in (series, given)
    )
    shared = "series", "place", "symbol", "instrument", "is_alone"
    return series.select(*shared, "venue", "is_live"), given.select(*shared, "fits")


def _pairs(ours: pl.DataFrame, theirs: pl.DataFrame) -> pl.DataFrame:
    """Our positions for which the CCP has one row, with our terms."""
    row = pl.int_range(pl.len(), dtype=pl.UInt32)
    stated = theirs.select(
        *HOLDER, "place", "given", "fits", row=row, ccp_long="long", ccp_short="short"
    )
    held = ours.select(*_OURS, "place", "symbol", "instrument", "counts", our_row=row)
    pairs = stated.join(held, on=(*HOLDER, "place"))
    return pairs.filter("fits", "counts", pl.col("our_row").is_unique())


def _with_differences(
    ours: pl.DataFrame, theirs: pl.DataFrame, settled: pl.DataFrame
) -> tuple[pl.DataFrame, pl.DataFrame]:
    every_row = pl.repeat(True, len(theirs), eager=True)
    return (
        ours.with_columns(differs=ours["counts"].clone().scatter(settled["our_row"].sort(), False)),
        theirs.with_columns(differs=every_row.scatter(settled["row"].sort(), False)),
    )


def _with_related(ours: pl.DataFrame, theirs: pl.DataFrame) -> list[pl.DataFrame]:
    place = *HOLDER, "instrument"
    sides = (side.filter("differs").select(place).drop_nulls() for side in (ours, theirs))
    if not len(touched := pl.concat(sides).unique().with_columns(is_touched=True)):
        return [ours, theirs]
    return [
        side.join(touched, on=place, how="left", maintain_order="left").with_columns(
            differs=pl.col("differs") | pl.col("is_touched").is_not_null()
        )
        for side in (ours, theirs)
    ]


def _by_member(rows: pl.DataFrame) -> dict[str, pl.DataFrame]:
    """Each with an account's rows together, in their order."""
    rows = rows.sort(pl.col("account").to_physical(), maintain_order=True)
    return {member: own for (member,), own in rows.partition_by("member", as_dict=True).items()}


def _by_account(rows: pl.DataFrame, items: Iterator[T]) -> Iterator[tuple[str, Iterable[T]]]:
    for count, account in rows["account"].rle().struct.unnest().iter_rows():
        yield account, islice(items, count)
