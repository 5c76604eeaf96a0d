"""The tokens of every venue's notices: numbers, money, ratios, dates, months and codes.

The patterns have no groups, so they can be set inside larger ones. Each parser takes what its
pattern matched, and raises ValueError with the cause.
"""

import re
from datetime import date
from decimal import Decimal

from domain.actions import values
from domain.instruments.deliverable import CURRENCIES

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_COUNTS = "one two three four five six seven eight nine ten eleven twelve".split()  # noqa: SIM905
_SIGNS = {"€": "EUR", "£": "GBP", "$": "USD", "us$": "USD", "euro": "EUR", "euros": "EUR"}
_SIGNS |= {"p": "GBX", "pence": "GBX"}

MONTH_NAME = (
    r"(?i:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t(?:ember)?)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
)
_DAY = r"\d{1,2}(?i:st|nd|rd|th)?"
_WEEKDAY = r"(?:(?:mon|tues|wednes|thurs|fri)day,? )?"
DATE = (
    rf"(?:(?<!\d){_DAY}\.?(?: (?i:of))?[ -]?{MONTH_NAME}\.?,?[ -]?\d{{4}}"
    rf"|(?<!\d)\d{{1,2}}-{MONTH_NAME}-\d\d"
    rf"|\b{MONTH_NAME}\.? {_DAY}(?: ?, ?| )\d{{4}}"
    r"|(?<!\d)(?:\d{4}-\d\d-\d\d|\d{1,2}\.\d{1,2}\.\d{4}"
    r"|\d{1,2}(?:/\d{1,2}/|-\d{1,2}-)(?:\d{4}|\d\d)))(?!\d)"
)
"""`19 April 2024`, `Apr. 19th, 2024`, `19-Apr-24`, `2024-04-19`, `19.04.2024`, `4/19/24`."""
MONTH = rf"(?:\b{MONTH_NAME}[ '-]?(?:20\d\d|\d\d)|(?<![\d.,])20\d\d-?(?:0[1-9]|1[0-2]))(?!\d)"
"""A contract month: `Jun24`, `June 2024`, `202406`, `2024-06`."""
NUMBER = r"(?:(?<!\d)\d{1,15}+(?>(?:[.,']\d{1,15}+){0,5})|(?<![\w.])\.\d{1,15}+)(?!\d)"
"""`100`, `.5`, `10,000.50`, `0,9929`, `1'000`. It has no sign."""
ISIN = r"\b[A-Za-z]{2}[A-Za-z0-9]{9}\d\b"
"""The shape alone: `domain.actions.values.isin` checks the digit."""
_CURRENCY = rf"(?:{'|'.join(sorted(CURRENCIES))}|euros?)"
MONEY = (
    rf"(?:(?:\b{_CURRENCY}|\b(?:uk |gb )?pence|(?:\bus)?[€£$]):? ?{NUMBER}(?: ?p(?:ence)?\b)?"
    rf"|(?<![\w.,]){NUMBER} ?(?:(?:{_CURRENCY}|pence|p)\b|€))"
)
_SMALL_WORDS = (
    "ADR|AG|ALL|ALSO|AN|AND|ANY|ARE|AS|AT|BE|BEEN|BELOW|BY|CASH|CET|CEST|CODE|DAILY|DATE|DAY|DUE"
    "|EACH|ETF|EUREX|EX|FLEX|FOR|FROM|HAS|HAVE|ID|IF|IN|IS|ISIN|IT|ITS|LEPO|LEPOS|LOT|MADE|NEW|NO"
    "|NOT|NOTE|NV|OCC|OF|OI|OLD|ON|ONLY|OPEN|OR|OTHER|OTC|PART|PER|PLC|PRICE|SA|SE|SHALL|SHARE|SIZE"
    "|SIZES|SO|SPA|SSD|SSDF|SSF|STOCK|THAN|THAT|THE|THERE|THESE|THEY|THIS|TO|TRF|WAS|WERE|WILL|WITH"
    "|XEUR|ZERO|AGM|EGM|EDSP|LIFFE|NSCC|NYSE|OMX"
)
CODE = (
    rf"(?:(?<!\w)|(?<=size))(?!(?:{_SMALL_WORDS}|{_CURRENCY}|{MONTH})\b|\d++\b)"
    r"(?-i:[A-Z\d]{2,5})\b"
)
"""A product's code, which is in capitals."""
_AND = r"(?: ?[,/;&] ?|,? and )"

SHAPES = {
    "number": rf"(?<![\d.,]){NUMBER}",
    "signed": rf"-?{NUMBER}",
    "count": rf"(?:(?<![\w.,]){NUMBER}|\b(?:{'|'.join(_COUNTS)})\b(?: \(\d+\))?)",
    "money": MONEY,
    "amount": rf"(?:{MONEY}|(?<![\w.,])(?!{DATE}){NUMBER}(?!\w))",
    "currency": _CURRENCY,
    "date": _WEEKDAY + DATE,
    "month": MONTH,
    "months": rf"{MONTH}(?>(?:{_AND}{MONTH})*)",
    "isin": ISIN,
    "cusip": r"\b(?=[a-z]?\d)[\da-z]{8}\d\b",
    "code": CODE,
    "any_code": CODE,
    "codes": rf"{CODE}(?:{_AND}{CODE})*",
    "arrow": r"(?:[-=](?>(?: ?[-=])*) ?>++|(?<=\d )[>à](?= \d))",
    "is": r"(?:(?:will|shall|is|are|was|were|has|have|been|be|to|get|also|now|then|all|\w+ly) )*",
    "rest": r"[^\n\0]*+",
}
"""What a template may name in angle brackets. `rest` is the rest of a sentence."""


def parse_date(text: str, *, month_first: bool = False) -> date:
    """`month_first` is the American order, for a date that is all figures."""
    figures = re.findall(r"\d+", text)
    name = re.search(MONTH_NAME, text)
    try:
        if name:
            day, year = figures
            month = str(_month_number(name[0]))
        elif len(figures[0]) == 4:
            year, month, day = figures
        elif month_first and "." not in text:
            month, day, year = figures
        else:
            day, month, year = figures
        return values.day(f"{_full_year(year)}-{month:0>2}-{day:0>2}")
    except (ValueError, IndexError):
        raise ValueError(f"{text!r} is not a date") from None


def parse_month(text: str) -> str:
    """The contract month, as `2024-06`."""
    figures = "".join(re.findall(r"\d", text))
    if name := re.search(MONTH_NAME, text):
        return values.month(f"{_full_year(figures)}-{_month_number(name[0]):02}")
    return values.month(f"{figures[:4]}-{figures[4:]}")


def parse_number(text: str, *, decimal_comma: bool = False) -> Decimal:
    """A figure with a decimal point or comma, and perhaps separators of thousands.

    Only a figure such as `1,200` can be read both ways. It is 1200, unless `decimal_comma`.
    """
    digits = text.replace("'", "")
    is_grouped = re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?", digits)
    if is_grouped and not (decimal_comma and is_ambiguous(digits)):
        digits = digits.replace(",", "")
    elif re.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+,\d+|\d+,\d+", digits):
        digits = digits.replace(".", "").replace(",", ".")
    try:
        return values.number(digits)
    except ValueError:
        raise ValueError(f"{text!r} is not a number") from None


def is_ambiguous(text: str) -> bool:
    """Whether the comma could mark decimals as well as thousands."""
    return bool(re.fullmatch(r"[1-9]\d{0,2},\d{3}", text))


def parse_count(text: str) -> Decimal:
    """`3`, `three` or `three (3)`."""
    word = text.partition(" ")[0].lower()
    return Decimal(_COUNTS.index(word) + 1) if word in _COUNTS else parse_number(text)


def split_money(text: str) -> tuple[str, str]:
    """The figure, and its currency if it has one. Venues write pence as GBp."""
    before, figure, after = re.split(f"({NUMBER})", text, maxsplit=1)
    unit = (after.split() or before.split() or [""])[-1].rstrip(":")
    return figure, "GBX" if unit == "GBp" else _SIGNS.get(unit.lower(), unit.upper())


def _month_number(name: str) -> int:
    return _MONTHS.index(name[:3].casefold()) + 1


def _full_year(year: str) -> str:
    return f"20{year}" if len(year) == 2 else year
