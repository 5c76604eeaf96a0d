"""What a history is made of, as plain values that owe nothing to the product's own types."""

from dataclasses import dataclass, field
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

HUNDRED = Decimal(100)


def rounded(value, places):
    return value.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)


class Season(NamedTuple):
    """Eleven trading days, which span an expiry."""

    venues: tuple[str, ...]
    days: list[date]
    monthlies: tuple[date, date]
    weekly: date | None = None
    """An expiry at OCC that no month stands for."""
    isins: tuple[str, ...] = ()
    currency: str = "EUR"
    market: str = ""
    """Given by the notices, and never by the contracts."""
    tickers: tuple[str, ...] = "ABC", "KEL", "XYZ"
    """The store keeps the usual first two in one aggregate."""

    def eve(self, day):
        return self.days[self.days.index(day) - 1]

    def morrow(self, day):
        return next((later for later in self.days if later > day), None)


# Eurex began to round contract sizes on the 14th.
NOVEMBER = Season(
    ("OCC", "EURONEXT", "EUREX", "OCC", "EURONEXT", "OCC"),
    [date(2025, 11, day) for day in (12, 13, 14, 17, 18, 19, 20, 21, 24, 25, 26)],
    (date(2025, 12, 19), date(2025, 11, 21)),
    date(2025, 11, 14),
    tuple(f"NL00009900{end}" for end in (18, 26, 34, 42, 59, 67, 75)),
)
# Oslo closes a day before Amsterdam does.
EASTER_IN_OSLO = Season(
    ("EURONEXT",),
    [date(2025, 4, day) for day in (9, 10, 11, 14, 15, 16, 22, 23, 24, 25, 28)],
    (date(2025, 6, 20), date(2025, 4, 16)),
    isins=tuple(f"NO00009900{end}" for end in (15, 23, 31, 49, 56, 64, 72)),
    currency="NOK",
    market="XOSL",
)
# Only the notices tell that these Dutch shares trade in Oslo.
DUTCH_IN_OSLO = EASTER_IN_OSLO._replace(
    monthlies=(date(2025, 6, 20), date(2025, 5, 16)), isins=NOVEMBER.isins, currency="EUR"
)
# The last expiry on a Thursday follows a holiday, and the next is on a Tuesday.
MUMBAI = Season(
    ("NSE",),
    [date(2025, 8, day) for day in (20, 21, 22, 25, 26, 28, 29)]
    + [date(2025, 9, day) for day in (1, 2, 3, 4)],
    (date(2025, 9, 30), date(2025, 8, 28)),
    isins=tuple(f"IN00009900{end}" for end in (13, 21, 39)),
    currency="INR",
    tickers=("M&M", "BAJAJ-AUTO", "360ONE"),
)
EASTER_IN_SYDNEY = Season(
    ("ASX",),
    [date(2025, 4, day) for day in (9, 10, 11, 14, 15, 16, 17, 22, 23, 24, 28)],
    (date(2025, 5, 15), date(2025, 4, 17)),
    isins=tuple(f"AU00009900{end}" for end in (12, 20, 38)),
    currency="AUD",
)
SATURDAY_EXPIRIES = Season(
    ("OCC",),
    [date(2014, 6, day) for day in (11, 12, 13, 16, 17, 18, 19, 20, 23, 24, 25)],
    (date(2014, 7, 19), date(2014, 6, 21)),
    date(2014, 6, 13),
)


class Name(NamedTuple):
    symbol: str
    kind: str
    expiry: date
    strike: Decimal | None
    version: int = 0


class Part(NamedTuple):
    """Of a basket: `shares`, `cash_in_lieu` or `cash`."""

    kind: str
    quantity: Decimal
    asset: str

    def __str__(self):
        if self.kind == "cash":
            return f"{self.quantity:.2f} {self.asset}"
        return f"{'CIL ' * (self.kind != 'shares')}{self.quantity.normalize():f} {self.asset}"


class Basket(tuple):
    @classmethod
    def of(cls, *parts):
        order = "shares", "cash_in_lieu", "cash"
        return cls(sorted(parts, key=lambda part: order.index(part.kind)))

    @classmethod
    def shares(cls, quantity, asset):
        return cls.of(Part("shares", Decimal(quantity), asset))

    def __str__(self):
        return " + ".join(map(str, self))

    @property
    def securities(self):
        return {part.asset for part in self if part.kind != "cash"}

    @property
    def is_pending(self):
        return any(part.kind == "cash_in_lieu" for part in self)

    def without(self, kind):
        return Basket(part for part in self if part.kind != kind)

    def with_cash(self, amount):
        had = sum(part.quantity for part in self if part.kind == "cash")
        return Basket.of(*self.without("cash"), Part("cash", had + amount, "USD"))

    def renamed(self, old, new):
        return Basket(part._replace(asset=new) if part.asset == old else part for part in self)

    def times(self, factor):
        return Basket(part._replace(quantity=part.quantity * factor) for part in self)


class Terms(NamedTuple):
    venue: str
    underlying: str
    multiplier: Decimal
    basket: Basket
    currency: str

    @classmethod
    def standard(cls, venue, underlying, currency="USD"):
        return cls(venue, underlying, HUNDRED, Basket.shares(100, underlying), currency)

    def with_lot(self, lot):
        return self._replace(multiplier=lot, basket=Basket.shares(lot, self.underlying))


@dataclass(frozen=True)
class Row:
    """A line of a data file. `file` is the kind of file, and decides which fields count."""

    origin: int
    """The throw of the dice that made it."""
    file: str
    date: date
    name: Name | None
    spelling: str = "date"
    """How the series is written: with a `date` or a `month`, `unversioned`, or as `osi`."""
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
    deliverable: Basket | None = None
    currency: str = ""
    amount: Decimal | None = None

    @property
    def terms(self):
        return Terms(self.venue, self.underlying, self.multiplier, self.deliverable, self.currency)

    @property
    def key(self):
        """A row replaces an earlier one that has the same key."""
        if self.file == "trades":
            return self.file, self.id, self.type in ("correct", "cancel")
        if self.file == "dividends":
            return self.file, self.date, self.underlying
        return self.file, self.date, self.member, self.account, self.id or self.name


@dataclass(frozen=True)
class Action:
    origin: int
    venue: str
    number: str
    date: date
    symbols: tuple[str, ...]
    event: str = ""
    follows: str = ""
    renames: dict[str, str] = field(default_factory=dict)
    new_underlying: str = ""
    factor: int = 1
    """On positions."""
    # Euronext and Eurex. ASX has a ratio too.
    isin: str = ""
    ratio: Decimal | None = None
    unadjusted: date | None = None
    o_classes: dict[str, str] = field(default_factory=dict)
    package: Basket | None = None
    close_out: dict[Name, Decimal] = field(default_factory=dict)
    # OCC. NSE has a divisor or a reduction too.
    starts_from: Basket | None = None
    """What the memo's author took the class to deliver. The memo does not say."""
    basket: Basket | None = None
    divisor: Decimal | None = None
    reduction: Decimal | None = None
    multiplier: Decimal | None = None
    new_expiry: date | None = None
    priced: Decimal | None = None
    """What a contract's cash in lieu comes to. The memo gives only the whole basket."""
    second_step: "Action | None" = None
