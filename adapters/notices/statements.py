"""TOML one statement at a time, so that every value has its line and every fault is found."""

import re
import tomllib
from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from adapters.notices.lines import printable
from domain.errors import Problem
from domain.numbers import plain

_LONGEST_STATEMENT = 200
"""In lines."""
_WIDEST_EXPONENT = 30


class Entry(NamedTuple):
    """A value as it would be typed after `--set`, under its whole dotted key."""

    key: str
    value: str
    line: int


def entries(text: str) -> Iterator[Entry | Problem]:
    table = ""
    for number, source, parsed in _statements(text):
        if parsed is None:
            yield Problem(
                f"{source.strip()[:60]!r} is not valid TOML: write key = value, with text in "
                'straight quotes, as in symbols = "ABC", and numbers and dates as 7.50 and '
                "2024-04-19",
                line=number,
            )
        elif source.lstrip().startswith("["):
            table = next(_leaves(parsed, ""))[0] + "."
        else:
            for key, value in _leaves(parsed, table):
                yield Entry(printable(key), printable(_typed(value)), number)


def _statements(text: str) -> Iterator[tuple[int, str, dict[str, Any] | None]]:
    """Each statement's line, its first line's text, and its content unless it is not TOML."""
    # Web pages and word processors put no-break spaces where spaces were typed.
    lines = [re.sub(r"[^\S\t]", " ", line) + "\n" for line in text.split("\n")]
    start = 0
    while start < len(lines):
        parsed, length = _parse(lines[start : start + _LONGEST_STATEMENT])
        yield start + 1, lines[start], parsed
        start += length


def _parse(lines: list[str]) -> tuple[dict[str, Any] | None, int]:
    """The statement that these lines begin with, and how many of them it takes."""
    for length in range(1, len(lines) + 1):
        try:
            return tomllib.loads("".join(lines[:length]), parse_float=_figure), length
        except (ValueError, ArithmeticError, RecursionError) as error:
            if "(at end of document)" not in str(error):
                return None, max(length - 1, 1)
    return None, len(lines)


def _figure(text: str) -> str:
    figure = Decimal(text)
    return plain(figure) if abs(figure.adjusted()) < _WIDEST_EXPONENT else text


def _leaves(table: dict[str, Any], prefix: str) -> Iterator[tuple[str, object]]:
    pending = [(prefix + key, value) for key, value in reversed(table.items())]
    while pending:
        key, value = pending.pop()
        if isinstance(value, dict) and value:
            pending += [(f"{key}.{name}", inner) for name, inner in reversed(value.items())]
        else:
            yield key, value


def _typed(value: object) -> str:
    if isinstance(value, list):
        return ",".join(map(str, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value == {} else str(value)
