"""Sheets of a workbook, and their titles."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

_TITLE_CHARACTERS = 31


class Sheet(NamedTuple):
    title: str
    columns: Sequence[str]
    rows: Iterable[Sequence[object]]


def continuation(title: str, number: int) -> str:
    """The title, as Excel allows it, of a table's first, second or later sheet."""
    suffix = f" ({number})" if number > 1 else ""
    allowed = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", title)[: _TITLE_CHARACTERS - len(suffix)]
    return (allowed.strip("' ") or "Sheet") + suffix
