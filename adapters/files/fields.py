"""Parsing by columns: each distinct cell is parsed once, and its value is shared."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from itertools import compress, filterfalse, repeat
from operator import itemgetter
from typing import Any, NamedTuple, TypeVar

from adapters.files.table import Cell

Record = TypeVar("Record", bound=tuple[Any, ...])

_REMEMBERED = 200_000


class Fault(NamedTuple):
    line: int
    error: Exception


class Field:
    """The values of one column, or of several together.

    `parse` takes the cells of `columns` by name, and has defaults for those that a file lacks.
    """

    def __init__(self, parse: Callable[..., Any], columns: Sequence[str]) -> None:
        self._parse = parse
        self.columns = columns
        self._known: dict[Any, Any] = {}

    def values(self, keys: Sequence[Any]) -> tuple[Sequence[Any], bool]:
        """A value for each key, and whether any is the error of a bad cell."""
        if len(keys) > 1:
            with suppress(KeyError):
                return itemgetter(*keys)(self._known), False
        if len(self._known) > _REMEMBERED:
            self._known.clear()
        errors = {}
        for key in filterfalse(self._known.__contains__, dict.fromkeys(keys)):
            cells = (key,) if len(self.columns) == 1 else key
            try:
                self._known[key] = self._parse(**dict(zip(self.columns, cells, strict=True)))
            except (ValueError, ExceptionGroup) as error:
                errors[key] = error
        return list(map(self._known.get, keys, map(errors.get, keys))), bool(errors)


class Columns:
    """A batch of rows, column by column, and the faults found in them."""

    def __init__(
        self, lines: Sequence[int], cells: dict[str, Sequence[Cell]], faults: list[Fault]
    ) -> None:
        self.lines = lines
        self.cells = cells
        self.faults = faults

    def read(self, field: Field) -> Sequence[Any]:
        """A value for each row. Where a cell is bad, the value is its error."""
        columns = [self.cells[name] for name in field.columns]
        if self.lines and all(map(_is_constant, columns)):
            first = tuple(column[0] for column in columns)
            (value,), is_faulty = field.values(first if len(first) == 1 else [first])
            values: Sequence[Any] = [value] * len(self.lines)
        else:
            keys = columns[0] if len(columns) == 1 else list(zip(*columns, strict=True))
            values, is_faulty = field.values(keys)
        if is_faulty:
            self._note_faults(values)
        return values

    def records(self, kind: type[Record], *columns: Field | Iterable[Any]) -> list[Record]:
        """Named tuples that start with their line."""
        values = [self.read(each) if isinstance(each, Field) else each for each in columns]
        return list(map(tuple.__new__, repeat(kind), zip(self.lines, *values, strict=False)))

    def where(self, wanted: Sequence[bool]) -> "Columns":
        cells: dict[str, Sequence[Cell]] = {
            name: list(compress(column, wanted)) for name, column in self.cells.items()
        }
        return Columns(list(compress(self.lines, wanted)), cells, self.faults)

    def _note_faults(self, values: Sequence[Any]) -> None:
        for line, value in zip(self.lines, values, strict=True):
            if isinstance(value, Exception):
                errors = value.exceptions if isinstance(value, ExceptionGroup) else [value]
                self.faults.extend(Fault(line, error) for error in errors)


def _is_constant(column: Sequence[Cell]) -> bool:
    """Most files have one date, and are sorted by member and account."""
    return column[0] == column[len(column) // 2] == column[-1] and column.count(column[0]) == len(
        column
    )
