"""A run of words that can be searched as prose and cut up, while each keeps its line and cell."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, groupby
from typing import NamedTuple, Self

from adapters.notices.lines import Line


class Word(NamedTuple):
    text: str
    line: int
    row: int
    """Which of the cleaned lines it is on. Several may share a line of the source."""
    column: int | None
    """None on a line without cells."""


class Words:
    def __init__(self, words: Iterable[Word]) -> None:
        self.words = tuple(words)
        self.text = " ".join(word.text for word in self.words)
        self._starts = [0, *accumulate(len(word.text) + 1 for word in self.words)][:-1]

    @classmethod
    def of(cls, lines: Sequence[Line]) -> Self:
        return cls(
            Word(text, line.number, row, column if "\t" in line.text else None)
            for row, line in enumerate(lines)
            for column, cell in enumerate(line.cells)
            for text in cell.split()
        )

    def line_at(self, offset: int = 0) -> int | None:
        return (
            self.words[max(bisect_right(self._starts, offset) - 1, 0)].line if self.words else None
        )

    def part(self, start: int, end: int | None = None) -> "Words":
        """The words between two offsets in `text`. One that is cut keeps what lies inside."""
        return Words(self._between(start, len(self.text) if end is None else end))

    def without(self, pattern: re.Pattern[str]) -> "Words":
        return self.cut(match.span() for match in pattern.finditer(self.text))

    def cut(self, spans: Iterable[tuple[int, int]]) -> "Words":
        kept: list[Word] = []
        position = 0
        for start, end in sorted(spans):
            kept += self._between(position, start)
            position = max(position, end)
        return Words([*kept, *self._between(position, len(self.text))])

    def rows(self) -> Iterator[list[Word]]:
        return (list(row) for _, row in groupby(self.words, lambda word: word.row))

    def _between(self, start: int, end: int) -> Iterator[Word]:
        first = max(bisect_right(self._starts, start) - 1, 0)
        for index in range(first, bisect_right(self._starts, end) if start < end else 0):
            word, offset = self.words[index], self._starts[index]
            if text := word.text[max(start - offset, 0) : end - offset]:
                yield word if text == word.text else word._replace(text=text)


def cells_of(row: Sequence[Word]) -> list[str]:
    """A line's cells up to its last that is filled."""
    cells = [""] * ((row[-1].column or 0) + 1)
    for word in row:
        cells[word.column or 0] = f"{cells[word.column or 0]} {word.text}".strip()
    return cells
