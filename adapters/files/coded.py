"""A large file's rows, held as columns of small codes until they are asked for."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import chain, islice, repeat
from operator import add, itemgetter
from typing import Any

import polars as pl

from domain.books.facts import Correction, Fact, Trade
from domain.instruments.series import SeriesName

COUNTS = ("long", "short", "quantity")
IDS = ("trade_id", "order_id")
NO_TIME = -1

_SORTED_AT_ONCE = 500_000
_DECODED_AT_ONCE = 8192


class CodedRows:
    """`frame` is in line order, and its integers have the narrowest type that fits.

    The line, counts and ids are in it as they are, and a time as its digits. Any other column
    holds indexes into its list in `values`. A name is two columns: `symbol`, and `series` for the
    rest. A file's corrections are kept apart, since they are few and have another shape. Each
    comes with its place in `frame`, which orders it among the rows of a line that holds several.
    """

    def __init__(
        self,
        row: Any,
        frame: pl.DataFrame,
        values: dict[str, list[Any]],
        corrections: list[tuple[int, Correction]],
    ) -> None:
        self._row = row
        self.frame = frame
        self.values = values
        self._corrections = corrections
        self._is_left = pl.repeat(True, len(frame), eager=True)

    def __len__(self) -> int:
        return int(self._is_left.sum()) + len(self._corrections)

    def rows(self, part: pl.DataFrame) -> Iterator[Any]:
        """Some rows of `frame` as named tuples, each made as it is asked for."""
        values = dict(self.values)
        if "series" in values and len(part):
            part, values["series"] = self._named(part)
        slices = part.iter_slices(_DECODED_AT_ONCE)
        return chain.from_iterable(map(partial(self._tuples, values), slices))

    def listed(self) -> list[Fact]:
        return self._with_corrections(self._is_left)

    def trade_ids(self, at_once: int) -> Iterator[list[str]]:
        ids = self._sorted_ids()
        is_again = ids.eq_missing(ids.shift())
        self._repeated = ids.filter(is_again)
        if len(self._repeated):
            ids = ids.filter(~is_again)
        return (ids.slice(start, at_once).to_list() for start in range(0, len(ids), at_once))

    def extract(self, ids: Collection[str]) -> list[Trade | Correction]:
        wanted = pl.concat([pl.Series(list(ids), dtype=pl.String), self._repeated])
        is_taken = self.frame["trade_id"].is_in(wanted.implode()) & self._is_left
        taken = self._with_corrections(is_taken)
        self._is_left &= ~is_taken
        self._corrections = []
        return taken

    def groups(self, shelf_of: Callable[[str], int]) -> Iterator[tuple[int, str, list[Fact]]]:
        assert not self._corrections, "corrections are extracted first"
        by = "symbol" if "symbol" in self.values else "underlying"
        shelves, shelf = _ranked(by, list(map(shelf_of, self.values[by])))
        members, member = self._rank("member")
        account = self._rank("account")[1]
        group = pl.when(self._is_left).then(shelf * len(members) + member)
        keys = self.frame.select(group.alias("group")).to_series().shrink_dtype()
        for sizes in _in_runs(keys.drop_nulls().value_counts().sort("group").iter_rows()):
            is_in_run = keys.is_between(sizes[0][0], sizes[-1][0])
            run = self.frame.with_columns(keys).filter(is_in_run).rechunk()
            order = pl.col("group").cast(pl.Int64) * len(self.values.get("account", "-")) + account
            rows = self.rows(run.sort(order, maintain_order=True))
            for key, size in sizes:
                at, within = divmod(key, len(members))
                yield shelves[at], members[within], list(islice(rows, size))

    def _with_corrections(self, is_wanted: pl.Series) -> list[Any]:
        rows = self.rows(self.frame.filter(is_wanted))
        if not self._corrections:
            return list(rows)
        placed = chain(self._corrections, zip(is_wanted.arg_true(), rows, strict=True))
        return [row for _, row in sorted(placed, key=lambda each: (each[1].line, each[0]))]

    @cached_property
    def _repeated(self) -> pl.Series:
        ids = self._sorted_ids()
        return ids.filter(ids.eq_missing(ids.shift()))

    def _sorted_ids(self) -> pl.Series:
        corrected = pl.Series([each.trade_id for _, each in self._corrections], dtype=pl.String)
        return pl.concat([self.frame["trade_id"], corrected], rechunk=False).sort()

    def _rank(self, column: str) -> tuple[list[str], pl.Expr]:
        return _ranked(column, self.values[column]) if column in self.values else ([""], pl.lit(0))

    def _named(self, part: pl.DataFrame) -> tuple[pl.DataFrame, list[SeriesName]]:
        """The whole names that some rows have, with `series` made an index into them."""
        rests = [name[1:] for name in self.values["series"]]
        keys = part["symbol"].cast(pl.Int64) * len(rests) + part["series"]
        distinct = keys.unique(maintain_order=True)
        symbols = zip(_picked(self.values["symbol"], distinct // len(rests)), strict=False)
        parts = map(add, symbols, _picked(rests, distinct % len(rests)))
        codes = keys.replace_strict(distinct, pl.int_range(len(distinct), eager=True))
        return part.with_columns(series=codes), list(map(tuple.__new__, repeat(SeriesName), parts))

    def _tuples(self, values: dict[str, list[Any]], part: pl.DataFrame) -> Iterator[Any]:
        def column(name: str) -> Iterable[Any]:
            if name in values:
                return _picked(values[name], part[name])
            return _times(part[name]) if name == "time" else part[name].to_list()

        rows = zip(*map(column, self._row._fields), strict=True)
        return map(tuple.__new__, repeat(self._row), rows)


def _picked(values: Sequence[Any], codes: pl.Series) -> Iterable[Any]:
    if len(values) == 1 or len(codes) == 1:
        return repeat(values[codes[0]], len(codes))
    return itemgetter(*codes.to_list())(values) if len(codes) else ()


def _ranked(column: str, values: list[Any]) -> tuple[list[Any], pl.Expr]:
    """The distinct values in order, and each row's place among them."""
    ordered = sorted(set(values))
    places = {value: place for place, value in enumerate(ordered)}
    ranks = pl.Series([places[value] for value in values], dtype=pl.Int64)
    return ordered, pl.lit(ranks).gather(pl.col(column))


def _in_runs(sizes: Iterable[tuple[int, ...]]) -> Iterator[list[tuple[int, ...]]]:
    """Whole groups, in runs that are small enough to sort."""
    run, total = [], 0
    for group in sizes:
        run.append(group)
        if (total := total + group[1]) >= _SORTED_AT_ONCE:
            yield run
            run, total = [], 0
    if run:
        yield run


def _times(digits: pl.Series) -> Iterable[str]:
    if digits.max() == NO_TIME:
        return repeat("", len(digits))
    text = pl.lit(digits).cast(pl.String).str.zfill(12).str
    clock = pl.format("{}:{}:{}.{}", text.head(2), text.slice(2, 2), text.slice(4, 2), text.tail(6))
    time = pl.when(pl.lit(digits) == NO_TIME).then(pl.lit("")).otherwise(clock)
    return pl.select(time).to_series().to_list()
