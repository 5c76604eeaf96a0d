"""CSV and its kin: text whose cells are parted by commas, semicolons, tabs or pipes."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, islice

from adapters import limits
from adapters.files.header import HeaderFinder
from adapters.files.source import Progress, Source
from adapters.files.table import BATCH_ROWS, Batch, Remarks, Table

_SEPARATORS = ",;\t|"
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\s]*', re.IGNORECASE)


def open_delimited(source: Source, encoding: str, finder: HeaderFinder, remarks: Remarks) -> Table:
    text = _Text(source, encoding)
    top = list(islice(text.lines(), limits.TITLE_ROWS + 1))
    declared = _SEP_LINE.fullmatch(top[0]) if top else None
    separators = declared[1].replace('"', "") if declared else ""
    separator = max(separators + _SEPARATORS, key=lambda each: finder.best(_split(top, each))[0])
    header = finder.find(_split(top, separator), remarks)
    return Table(
        "csv",
        header,
        lambda progress: text.batches(separator, header.line, progress),
        separator,
        lambda: text.unended_line,
    )


def _split(lines: list[str], separator: str) -> list[list[str]]:
    """Line by line, so that a stray quote in a title cannot swallow the header."""
    return [next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines]


class _Text:
    def __init__(self, source: Source, encoding: str) -> None:
        self._source = source
        self._encoding = encoding
        self.unended_line: int | None = None

    def lines(self, progress: Progress | None = None) -> Iterator[str]:
        return chain.from_iterable(self._blocks_of_lines(progress))

    def _blocks_of_lines(self, progress: Progress | None) -> Iterator[list[str]]:
        done, rest = 0, ""
        for block in self._source.text(self._encoding, progress):
            lines = io.StringIO(rest + block).readlines()
            if lines and len(longest := max(lines, key=len)) > limits.LINE_CHARACTERS:
                cause = (
                    f"the line is longer than the limit of {limits.LINE_CHARACTERS:,} characters"
                )
                raise self._source.refusal(cause, done + lines.index(longest) + 1)
            rest = lines.pop() if lines and not lines[-1].endswith("\n") else ""
            done += len(lines)
            yield lines
        # Old Windows programs end a file with Ctrl-Z.
        if rest := rest.rstrip("\x1a"):
            self.unended_line = done + 1
            yield [rest]

    def batches(self, separator: str, above: int, progress: Progress | None) -> Iterator[Batch]:
        lines = islice(self.lines(progress), above, None)
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
        while True:
            first = above + reader.line_num + 1
            rows: list[list[str]] = []
            try:
                rows.extend(islice(reader, BATCH_ROWS))
            except csv.Error as error:
                starts = _starts(rows, first)
                yield Batch(starts[:-1], rows)
                raise self._source.refusal(_cause(error), starts[-1]) from None
            if not rows:
                return
            is_line_each = above + reader.line_num + 1 == first + len(rows)
            yield Batch(
                range(first, first + len(rows)) if is_line_each else _starts(rows, first)[:-1], rows
            )


def _starts(rows: Sequence[list[str]], first: int) -> list[int]:
    """The line on which each row starts, and the line after. A quoted cell may span lines."""
    return list(accumulate(("".join(row).count("\n") + 1 for row in rows), initial=first))


def _cause(error: csv.Error) -> str:
    if "field limit" in str(error):
        limit = f"{limits.CELL_CHARACTERS:,} characters"
        return f"a cell is longer than the limit of {limit}, or its quote is never closed"
    if "end of data" in str(error):
        return "a quote is never closed: the file may be truncated"
    return "a quoted cell is followed by more text: double any quote inside a cell"
