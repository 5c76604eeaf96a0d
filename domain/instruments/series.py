"""A series: the name that files call it by, and the terms that it has on a date."""

from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from msgspec import Struct

from domain.instruments.deliverable import Deliverable
from domain.numbers import plain

Kind = Literal["call", "put", "future", "dividend_future"]
OPTIONS: tuple[Kind, ...] = ("call", "put")
FUTURES: tuple[Kind, ...] = ("future", "dividend_future")

SeriesId = int
"""A series keeps its id for life, whatever happens to its name."""


class Stated(NamedTuple):
    """Terms that a row gives beside a series' name. The series that it is booked in must agree."""

    multiplier: Decimal | None = None
    deliverable: Deliverable | None = None
    any_version: bool = False
    """The row gives no version, so these terms choose one."""

    def __str__(self) -> str:
        size = "" if self.multiplier is None else f"multiplier {plain(self.multiplier)}"
        basket = f"delivering {self.deliverable}" if self.deliverable else ""
        return ", ".join(filter(None, [size, basket]))


class SeriesName(NamedTuple):
    """How a series is named on one date. Futures have no strike."""

    symbol: str
    kind: Kind
    expiry: date
    strike: Decimal | None = None
    version: int = 0
    spelling: Literal["", "month", "osi"] = ""
    """`month`: the file gave only the month, and `expiry` is its third Friday, holiday or not.
    `osi`: the file gave an OSI symbol."""
    stated: Stated | None = None

    @property
    def bare(self) -> "SeriesName":
        """The name, however it was spelled."""
        return SeriesName(*self[:5]) if self.spelling or self.stated else self

    def __str__(self) -> str:
        strike = "" if self.strike is None else f" {plain(self.strike)}"
        version = f" v{self.version}" if self.version else ""
        return f"{self.symbol} {self.expiry}{strike} {self.kind}{version}"


class DividendRatio(NamedTuple):
    """Ordinary dividends that go ex on or before `through` count times `ratio`."""

    through: date
    ratio: Decimal


class SeriesTerms(Struct, frozen=True, gc=False):
    name: SeriesName
    venue: str
    market: str
    """The market whose trading days apply, as a market identifier code."""
    underlying: str
    multiplier: Decimal
    """Money per point of price or strike. European venues call it the lot or contract size."""
    deliverable: Deliverable
    currency: str
    cusip: str = ""
    reference_price: Decimal | None = None
    """A future's last cum settlement price, as its latest adjustment restated it."""
    dividend_ratios: tuple[DividendRatio, ...] = ()
    closed: bool = False
    """Closed out, or merged into a series with the same terms, before its expiry."""
    assumed: bool = False
    """Nothing has stated these terms: they are a standard class's, taken from an OSI symbol."""
    doubt: str = ""
    """Why it may be another series under an old name, until a contracts file or a person says."""

    def is_live(self, day: date) -> bool:
        """A series expires after the close of its last day."""
        return not self.closed and day <= self.name.expiry

    def agrees_with(self, stated: Stated) -> bool:
        basket = stated.deliverable
        return stated.multiplier in (None, self.multiplier) and (
            basket is None or self.deliverable.may_be(basket)
        )

    def is_fungible_with(self, other: "SeriesTerms") -> bool:
        """Whether, names aside, a contract of one is a contract of the other."""
        return (
            (self.venue, self.underlying) == (other.venue, other.underlying)
            and (self.multiplier, self.currency) == (other.multiplier, other.currency)
            and self.deliverable.same_as(other.deliverable)
        )
