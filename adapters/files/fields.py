"""Parsing by columns: each distinct cell is parsed once, and its value is shared."""

from collections.abc import Callable, Iterable, Sequence
from itertools import compress, repeat
from typing import Any, NamedTuple, TypeVar

from adapters.files.table import Cell

Record = TypeVar("Record", bound=tuple[Any, ...])

_REMEMBERED = 200_000


class Fault(NamedTuple):
    line: int
    error: Exception


class Field(dict[Any, Any]):
    """The values of one column, or of several together, by their cells.

    `parse` takes the cells of `columns` by name, and has defaults for those that a file lacks.
    """

    def __init__(self, parse: Callable[..., Any], columns: Sequence[str]) -> None:
        self._parse = parse
        self.columns = columns

    def __missing__(self, key: Any) -> Any:
        if len(self) >= _REMEMBERED:
            self.clear()
        cells = (key,) if len(self.columns) == 1 else key
        value = self[key] = self._parse(**dict(zip(self.columns, cells, strict=True)))
        return value


class Columns:
    """A batch of rows, column by column, and the faults found in them."""

    def __init__(
        self, lines: Sequence[int], cells: dict[str, Sequence[Cell]], faults: list[Fault]
    ) -> None:
        self.lines = lines
        self.cells = cells
        self.faults = faults

    def read(self, field: Field) -> list[Any]:
        """A value for each row. Where a cell is bad, the value is its error."""
        try:
            return list(map(field.__getitem__, self._keys(field)))
        except (ValueError, ExceptionGroup):
            keys = zip(self.lines, self._keys(field), strict=True)
            return [self._value_or_error(field, key, line) for line, key in keys]

    def records(self, kind: type[Record], *columns: Field | Iterable[Any]) -> list[Record]:
        """Named tuples that start with their line."""
        values = [self.read(each) if isinstance(each, Field) else each for each in columns]
        return list(map(tuple.__new__, repeat(kind), zip(self.lines, *values, strict=False)))

    def where(self, wanted: Sequence[bool]) -> "Columns":
        cells: dict[str, Sequence[Cell]] = {
            name: list(compress(column, wanted)) for name, column in self.cells.items()
        }
        return Columns(list(compress(self.lines, wanted)), cells, self.faults)

    def _keys(self, field: Field) -> Iterable[Any]:
        columns = [self.cells[name] for name in field.columns]
        if not columns:
            return repeat((), len(self.lines))
        return columns[0] if len(columns) == 1 else zip(*columns, strict=True)

    def _value_or_error(self, field: Field, key: Any, line: int) -> Any:
        try:
            return field[key]
        except (ValueError, ExceptionGroup) as error:
            errors = error.exceptions if isinstance(error, ExceptionGroup) else [error]
            self.faults.extend(Fault(line, each) for each in errors)
            return error
