"""Rows as CSV, JSON, a plain table or a workbook. Users' text stays text in each."""

import json
import os
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import date
from decimal import Decimal
from functools import lru_cache
from itertools import chain, islice
from operator import itemgetter
from pathlib import Path
from typing import Any, BinaryIO, TextIO

from adapters.files.sheets import Sheet
from adapters.files.spelling import SIZING_ROWS, SPELLINGS, printable, spelled
from domain.errors import InputError, Problem

__all__ = [
    "SIZING_ROWS",
    "Sheet",
    "csv_cell",
    "printable",
    "replacing",
    "spelled",
    "write_csv",
    "write_json",
    "write_table",
    "write_xlsx",
]

Rows = Iterable[Sequence[object]]

_WIDEST_PADDING = 60
_CSV_ROWS_AT_ONCE = 5000
_NEVER_QUOTED = {int, *SPELLINGS} - {tuple, list}
_PLAIN = re.compile(r"(?:\w[\w .:;/-]*)?", re.ASCII)
_QUOTED = re.compile('[,"\n]')
_FORMULA = re.compile(r"(?!-\d+(\.\d+)?\Z)(?:['\s]*[-=+@]|[\t\r])")


def write_csv(columns: Sequence[str], rows: Rows, out: TextIO) -> None:
    """A column at a time, which is thrice as fast as a cell at a time."""
    rest, some = iter(rows), list[Sequence[object]]([columns])
    picks = list(map(itemgetter, range(len(columns))))
    while some:
        cells = (_csv_cells(list(map(column, some))) for column in picks)
        lines = map(",".join, zip(*cells, strict=True))
        out.write("\n".join(lines if columns[1:] else (line or '""' for line in lines)) + "\n")
        some = list(islice(rest, _CSV_ROWS_AT_ONCE))


def _csv_cells(column: Sequence[Any]) -> Iterable[str]:
    kinds = set(map(type, column))
    if kinds == {int}:
        return map(str, column)
    if kinds == {str} and all(map(_PLAIN.fullmatch, set(column))):
        return column
    # Values of other kinds may be equal and yet written differently, as 1.0 and 1.00 are.
    keys = column if kinds <= {str, date, type(None)} else list(map(id, column))
    cells = {key: csv_cell(value) for key, value in dict(zip(keys, column, strict=True)).items()}
    return map(cells.__getitem__, keys)


def csv_cell(value: object) -> str:
    return spelled(value) if type(value) in _NEVER_QUOTED else _inert(spelled(value))


@lru_cache(maxsize=10_000)
def _inert(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running text as a formula."""
    safe = f"'{printable(text)}" if _FORMULA.match(text) else printable(text)
    return '"' + safe.replace('"', '""') + '"' if _QUOTED.search(safe) else safe


def write_json(columns: Sequence[str], rows: Rows, out: TextIO) -> None:
    encode = json.JSONEncoder(default=spelled).encode
    opening = "[\n"
    for row in rows:
        values = [_objects(value) if isinstance(value, tuple) else value for value in row]
        out.write(opening + encode(dict(zip(columns, values, strict=True))))
        opening = ",\n"
    out.write("[]\n" if opening == "[\n" else "\n]\n")


def _objects(value: Any) -> object:
    if hasattr(value, "_asdict"):
        return {name: _objects(each) for name, each in value._asdict().items()}
    return [_objects(each) for each in value] if isinstance(value, tuple) else value


def write_table(columns: Sequence[str], rows: Rows, out: TextIO) -> None:
    """An empty column is left out only when every row has been seen."""
    rest = iter(rows)
    first = list(islice(rest, SIZING_ROWS + 1))
    may_drop = 0 < len(first) <= SIZING_ROWS
    layout = []
    for place, title in enumerate(columns):
        filled = [row[place] for row in first if spelled(row[place])]
        if filled or not may_drop:
            width = max(_width(_one_line(value)) for value in [title, *filled])
            is_figure = bool(filled) and all(type(value) in (int, Decimal) for value in filled)
            layout.append((place, min(width, _WIDEST_PADDING), is_figure))
    for row in chain([columns], first, rest):
        cells = (_padded(_one_line(row[place]), width, right) for place, width, right in layout)
        out.write("  ".join(cells).rstrip() + "\n")


def _one_line(value: object) -> str:
    text = spelled(value)
    return text if text.isprintable() else printable(text).replace("\n", " ")


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    shown = (each for each in text if not unicodedata.combining(each))
    return sum(1 + (unicodedata.east_asian_width(each) in "WF") for each in shown)


def _padded(text: str, width: int, to_right: bool) -> str:
    padding = " " * (width - _width(text))
    return padding + text if to_right else text + padding


def write_xlsx(sheets: Sequence[Sheet], out: BinaryIO) -> None:
    from adapters.files.xlsx_writer import write_workbook

    write_workbook(sheets, out)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once it is whole. A failure leaves `path` as it was."""
    try:
        if path.exists() and not path.is_file():
            with path.open("wb") as device:  # A pipe or terminal is written to, never replaced.
                yield device
        else:
            with _draft_of(Path(os.path.realpath(path))) as draft:
                yield draft
    except OSError as error:
        is_missing = isinstance(error, FileNotFoundError)
        cause = "its folder does not exist" if is_missing else error.strerror or error
        raise InputError(Problem(f"it cannot be written: {cause}", str(path))) from None


@contextmanager
def _draft_of(path: Path) -> Iterator[BinaryIO]:
    draft = path.with_name(f".exdate-{os.urandom(6).hex()}.part")
    try:
        with draft.open("xb") as file:
            with suppress(FileNotFoundError):
                draft.chmod(path.stat().st_mode)
            yield file
        # The caller may have closed the file, by closing a text wrapper around it.
        with draft.open("rb") as written:
            os.fsync(written.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
