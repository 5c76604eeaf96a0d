"""What a history is made of, as plain values that owe nothing to the product's own types."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

# These days have no holiday at any of the venues. They span an expiry, and the day on which Eurex
# began to round contract sizes.
DAYS = [date(2025, 11, day) for day in (12, 13, 14, 17, 18, 19, 20, 21, 24)]
CALENDAR = sorted([*DAYS, date(2025, 11, 22)])
"""The days that are asked about: with the Saturday after the expiry."""
EXPIRIES = (date(2025, 11, 21), date(2025, 12, 19))


class Name(NamedTuple):
    symbol: str
    kind: str
    expiry: date
    strike: Decimal | None
    version: int = 0


@dataclass(frozen=True)
class Row:
    """A line of a data file. `file` is the kind of file, and decides which fields count."""

    file: str
    date: date
    name: Name
    spelling: str = "date"
    """How the series is written: with a `date`, with a `month`, or as an `osi` symbol."""
    member: str = ""
    account: str = ""
    id: str = ""
    side: str = ""
    quantity: int | None = None
    price: Decimal | None = None
    long: int | None = None
    short: int | None = None
    open_close: str = ""
    type: str = ""
    time: str = ""
    status: str = ""
    venue: str = ""
    underlying: str = ""
    multiplier: Decimal | None = None
    shares: Decimal | None = None
    currency: str = ""

    @property
    def key(self):
        """A row replaces an earlier one that has the same key."""
        if self.file == "trades":
            return self.file, self.id, self.type in ("correct", "cancel")
        return self.file, self.date, self.member, self.account, self.id or self.name


@dataclass(frozen=True)
class Action:
    venue: str
    date: date
    symbols: tuple[str, ...]
    renames: dict[str, str] = field(default_factory=dict)
    new_underlying: str = ""
    factor: int = 1
    """On positions."""
    # Euronext and Eurex
    ratio: Decimal | None = None
    unadjusted: date | None = None
    o_classes: dict[str, str] = field(default_factory=dict)
    # OCC
    divisor: Decimal | None = None
    reduction: Decimal | None = None
    multiplier: Decimal | None = None
    shares: Decimal | None = None
    ticker: str = ""
