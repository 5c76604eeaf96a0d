"""OSI option symbols: root padded to six, YYMMDD, C or P, and the strike in thousandths."""

import re
from datetime import date
from decimal import Decimal
from functools import lru_cache

from domain.instruments.series import OPTIONS, SeriesName

# Padding is often lost and a root may end in a digit, so the fixed-width tail decides.
_OSI = re.compile(r"([A-Z0-9.]{1,6}) *(\d\d)(\d\d)(\d\d)([CP])(\d{8})")


def parse_osi(text: str) -> SeriesName | None:
    """None if the text has another shape; ValueError if it has this one but no valid date."""
    match = _OSI.fullmatch(text.strip().upper())
    if not match:
        return None
    root, year, month, day, right, thousandths = match.groups()
    try:
        expiry = date(2000 + int(year), int(month), int(day))
    except ValueError:
        raise ValueError(f"the OSI symbol {text!r} holds no valid expiry date") from None
    strike = Decimal(thousandths) / 1000
    return SeriesName(root, "call" if right == "C" else "put", expiry, strike, spelling="osi")


def format_osi(name: SeriesName) -> str | None:
    """None for a series that an OSI symbol cannot name."""
    if name.kind not in OPTIONS or name.strike is None or len(name.symbol) > 6:
        return None
    tail = _tail(*name[1:4])
    return tail and name.symbol.ljust(6) + tail


@lru_cache(maxsize=2**15)
def _tail(kind: str, expiry: date, strike: Decimal) -> str | None:
    thousandths = strike * 1000
    if thousandths % 1 or thousandths >= 10**8:
        return None
    return f"{expiry:%y%m%d}{kind[0].upper()}{int(thousandths):08d}"
