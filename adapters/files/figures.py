"""Numbers as people spell them. Parsers raise ValueError."""

import re
from collections.abc import Callable
from decimal import Decimal

from adapters.files.options import DecimalMark

_DIGITS = 15
_PLACES = 20


def _spelling(point: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<group>[{group} '’])\d{{3}}(?:(?P=group)\d{{3}})*"
    return re.compile(
        rf"(?=[{point}]?\d)(?P<whole>{grouped}|\d*)(?:[{point}](?P<part>\d*))?"
        r"(?P<power>[eE][-+]?\d{1,2})?",
        re.ASCII,
    )


_SPELLINGS: dict[DecimalMark, re.Pattern[str]] = {
    "point": _spelling(".", ","),
    "comma": _spelling(",", "."),
}
_NEGATIVE = re.compile(r"[-−](.*)|\((.*)\)|(.*)-")


def _readings(text: str) -> dict[DecimalMark, Decimal]:
    """The value under each decimal mark that makes the text a number."""
    negative = _NEGATIVE.fullmatch(text)
    digits = "".join(negative.groups("")) if negative else text.removeprefix("+")
    digits = digits.strip("$€ ")
    readings = {}
    for mark, spelling in _SPELLINGS.items():
        if match := spelling.fullmatch(digits):
            whole, group, part, power = match.groups("")
            if group and power:
                continue
            value = Decimal(f"{whole.replace(group, '') if group else whole}.{part}{power}")
            readings[mark] = value.copy_negate() if negative and value else value
    return readings


def mark_shown(text: str) -> DecimalMark | None:
    """The decimal mark, if the text is a number under only one."""
    readings = _readings(text)
    return next(iter(readings)) if len(readings) == 1 else None


def parse_figure(text: str, mark_of: Callable[[str, DecimalMark | None], DecimalMark]) -> Decimal:
    """`mark_of` takes the text and the mark that it shows, if any, and settles the mark."""
    readings = _readings(text)
    if not readings:
        raise ValueError(f"{text!r} is not a number")
    if len(readings) == 1:
        return _bounded(readings[mark_of(text, next(iter(readings)))], text)
    is_ambiguous = readings["point"] != readings["comma"]
    return _bounded(readings[mark_of(text, None) if is_ambiguous else "point"], text)


def of_float(number: float) -> Decimal:
    """A spreadsheet keeps 15 digits. What lies beyond them is the noise of binary fractions."""
    return _bounded(Decimal(f"{number:.15g}"), str(number))


def _bounded(value: Decimal, text: str) -> Decimal:
    exponent = value.as_tuple().exponent
    if not isinstance(exponent, int) or value.adjusted() >= _DIGITS or exponent < -_PLACES:
        raise ValueError(f"{text!r} has more than {_DIGITS} digits or {_PLACES} decimals")
    return Decimal(int(value)) if exponent > 0 else value
