"""A notice as numbered lines of plain text, whatever marks its conversion left in it."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterable
from typing import NamedTuple

from adapters.notices.markup import without_tags
from domain.instruments.deliverable import CURRENCIES

_ESCAPE_SEQUENCE = re.compile(r"\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b\n]*(?:\x07|\x1b\\))")
_ODD_SPACE = re.compile("[\v\f\x85\u2028\u2029]")
_UNPRINTABLE = re.compile(
    "[\x00-\x08\x0e-\x1f\x7f-\x9f\xad\u061c\u200b-\u200f\u202a-\u202e\u2060-\u206f\ufeff"
    "\ud800-\udfff]"
)
_PLAIN = str.maketrans(
    dict.fromkeys("‐‑‒–—―−", "-")
    | dict.fromkeys("‘’‚´", "'")
    | dict.fromkeys("“”„", '"')
    | dict.fromkeys("→⟶⇒➔➝\uf0e0", " -> ")
    # Word's bullets come out of a PDF as characters for private use.
    | dict.fromkeys("•◦‣⁃■□▪▫●○◆►▶➢\uf0a7\uf0b7\uf0d8\uf06e", " ")
    # Footnote marks and fractions would otherwise become digits of the figure before them.
    | dict.fromkeys("⁰¹²³⁴⁵⁶⁷⁸⁹", " ")
    | {"½": " 1/2", "¼": " 1/4", "¾": " 3/4", "⁄": "/"}
)
_LINK = re.compile(r"!?\[([^\[\]]{0,300}+)\]\([^()\s]{0,2000}+\)")
_AMOUNT = rf"(?:(?:{'|'.join(sorted(CURRENCIES))}) ?|[$€£])?\d"
_MARKDOWN = tuple(
    (re.compile(pattern, re.I), replacement)
    for pattern, replacement in (
        (r"\\([$*_#.&%<>()\[\]+!~-])", r"\1"),
        (r"<((?:https?://|mailto:)[^<>\s]*+|[^<>\s@]++@[^<>\s]++)>", r"\1"),
        (r"^ *# (?=\d{4,6} *$)", "#"),
        (r"^ *#{1,6}(?: |$)|(?<= )#{2,6}(?= |$)|^(?>(?: *+>)+)(?= |$)", ""),
        (r"\*{4}", " "),
        (r"\*\*++|\*(?>(?: \*)+)|`|~~|(?<!\w)_++(?=\w)|(?<=[^\W_]|[:.)])_++(?!\w)", ""),
        # An asterisk between two terms is a multiplication sign.
        (r"((?<=[\w)] )\*(?= [\w($])|(?<=[\d)])\*(?=[\d($]))|\*", r"\1"),
        # A sign before an amount may be a formula's, wrapped to the start of a line.
        (rf"^ *+(?>(?:[-·] ++(?!{_AMOUNT}))+)", ""),
    )
)
_RULE = re.compile(r"(?=.*(?:---|===|___|\t:?-++:?\t:?-))[-=_:+\t ]+")


class Line(NamedTuple):
    number: int
    text: str

    @property
    def cells(self) -> list[str]:
        return self.text.split("\t")


def printable(source: str) -> str:
    """The text with one kind of line end, and no control characters but that and the tab."""
    source = _ESCAPE_SEQUENCE.sub("", re.sub(r"\r\r?\n|\r", "\n", source))
    return _UNPRINTABLE.sub("", _ODD_SPACE.sub(" ", source))


def clean_lines(source: str) -> list[Line]:
    """The lines that hold text, without Markdown or HTML, under their numbers in the source.

    Cells are separated by tabs, and empty ones are kept. Dashes become `-` and arrows `->`.
    A bullet is dropped, except for a `+`, and a `-` before an amount. LaTeX is left as it is.
    """
    source = _LINK.sub(r"\1", printable(source))
    lines = (Line(number, _clean(text)) for number, text in without_tags(source))
    return [line for line in lines if line.text.strip()]


def _clean(text: str) -> str:
    text = unicodedata.normalize("NFKC", printable(text).translate(_PLAIN))
    if "|" in text and "\t" not in text.strip():
        text = text.strip().removeprefix("|").removesuffix("|").replace("|", "\t")
    for pattern, replacement in _MARKDOWN:
        text = pattern.sub(replacement, text)
    text = "\t".join(" ".join(cell.split()) for cell in text.split("\t"))
    return "" if _RULE.fullmatch(text) else text


class Prose:
    """Lines as one string with single spaces, so that a search is blind to wrapping and cells.

    A word that was wrapped at its hyphen is whole again.
    """

    def __init__(self, lines: Iterable[Line]) -> None:
        self._starts: list[int] = []
        self._numbers: list[int] = []
        parts, length = [], 0
        for line in lines:
            words = " ".join(line.text.split())
            is_wrapped = words.endswith("-") and words[-2:-1].isalnum()
            parts.append(words if is_wrapped or not words else f"{words} ")
            self._starts.append(length)
            self._numbers.append(line.number)
            length += len(parts[-1])
        self.text = "".join(parts).rstrip()

    def line_at(self, offset: int) -> int:
        """The number of the line on which the character at this offset stood."""
        return self._numbers[bisect_right(self._starts, offset) - 1] if self._numbers else 1
