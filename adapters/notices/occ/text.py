"""A memo's words without its page furniture, and a cursor to read them with."""

import re
from collections.abc import Sequence
from datetime import date

from attrs import define

from adapters.notices.figures import parse_date, parse_number
from adapters.notices.lines import Line, Prose
from domain.errors import InputError, Problem
from domain.numbers import plain

FIGURE = r"(?<![\d.,])(?:\d{1,3}(?:,\d{3}){1,3}|\d{1,12})?(?:\.\d{1,12}|(?<=\d))(?![.,]?\d)"
"""An American figure: `100`, `.5`, `7,695.00`."""
ROOT = r"\d?[A-Z]{1,6}(?:\d[A-Z]?)?(?![\w'])"
TICKER = r"[A-Z]{1,6}(?:[./][A-Z]{1,3})?(?![\w'])"


def pattern(source: str) -> re.Pattern[str]:
    return re.compile(source, re.IGNORECASE | re.ASCII)


_FURNITURE = pattern(
    r"\bbusiness sensitive\b|\bpage \d+(?: of \d+)?\b|\bhttps?://\S+"
    r"|\b(?:back )?to infomemo search(?: back)?\b"
    r"|\bthe foundation for secure markets\b"
    r"|\b(?:125 s(?:outh|\.)? franklin|one n(?:orth|\.) wacker)\b.{0,50}?\b6060\d\b"
    r"|(?:©|\(c\)|\bcopyright) ?\d{4},? the options clearing corporation\.?"
    r"(?: all rights reserved\.?)?"
)
_LABEL_CELL = pattern(r"^\t*(subject|(?:ex-)?date|(?:\w+ ){1,2}symbols?|strike prices?)\t")
"""In a table, the edge of its cell stands for a label's colon."""
_GAP = pattern(r"[ ,;]*(?:\.(?!\d)[ ,;]*)?")


def memo_text(lines: Sequence[Line]) -> Prose:
    """A footer can fall in the middle of a term, so the words on both sides are joined."""
    whole = Prose(line._replace(text=_LABEL_CELL.sub(r"\1: ", line.text)) for line in lines)
    kept = _FURNITURE.sub(lambda match: " " * len(match[0]), whole.text)
    return Prose(Line(whole.line_at(word.start()), word[0]) for word in re.finditer(r"\S+", kept))


def figure(text: str) -> str:
    """A FIGURE as a term spells it."""
    return plain(parse_number(text.replace(",", "")))


@define
class Cursor:
    """A stretch of the memo, read from the left."""

    prose: Prose
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.prose.text[self._next : self.end].strip()

    @property
    def line(self) -> int:
        return self.prose.line_at(min(self._next, max(self.end - 1, 0)))

    @property
    def _next(self) -> int:
        gap = _GAP.match(self.prose.text, self.start, self.end)
        return gap.end() if gap else self.start

    def peek(self, wanted: re.Pattern[str]) -> re.Match[str] | None:
        return wanted.match(self.prose.text, self._next, self.end)

    def take(self, wanted: re.Pattern[str]) -> re.Match[str] | None:
        if match := self.peek(wanted):
            self.start = match.end()
        return match

    def search(self, wanted: re.Pattern[str]) -> re.Match[str] | None:
        return wanted.search(self.prose.text, self.start, self.end)

    def cut(self, position: int) -> "Cursor":
        """Pass over the text up to this position, and give it as a stretch of its own."""
        passed = Cursor(self.prose, self.start, position)
        self.start = position
        return passed

    def day(self, match: re.Match[str], group: str = "date") -> date:
        try:
            return parse_date(match[group], month_first=True)
        except ValueError as error:
            line = self.prose.line_at(match.start(group))
            raise InputError(Problem(str(error), line=line)) from None
