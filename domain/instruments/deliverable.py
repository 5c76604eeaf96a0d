"""What one contract delivers: a basket of shares, cash, and cash in lieu of fractions."""

import re
from collections import defaultdict
from decimal import Decimal
from fractions import Fraction
from typing import Literal, NamedTuple, Self

from msgspec import Struct

from domain.numbers import CENT, Exact, decimal_of, plain, trimmed

CURRENCIES = frozenset(
    {
        "AUD",
        "CAD",
        "CHF",
        "CZK",
        "DKK",
        "EUR",
        "GBP",
        "GBX",
        "HKD",
        "INR",
        "JPY",
        "NOK",
        "PLN",
        "SEK",
        "USD",
    }
)
_ISIN_LENGTH = 12
_COMPONENT = re.compile(r"(CIL\s+)?(\d{1,15}(?:\.\d{1,12})?)\s+([A-Z0-9][A-Z0-9./&-]*)")


class Component(NamedTuple):
    """`cash_in_lieu` is a fraction of a share that is paid in cash, at a price not yet fixed."""

    kind: Literal["shares", "cash", "cash_in_lieu"]
    quantity: Decimal
    asset: str

    def __str__(self) -> str:
        if self.kind == "cash":
            cents = CENT(self.quantity)
            return (
                f"{plain(cents) if cents == self.quantity else trimmed(self.quantity)} {self.asset}"
            )
        prefix = "CIL " if self.kind == "cash_in_lieu" else ""
        return f"{prefix}{trimmed(self.quantity)} {self.asset}"


class Deliverable(Struct, frozen=True, gc=False, cache_hash=True):
    components: tuple[Component, ...]

    @classmethod
    def of(cls, *components: Component) -> Self:
        """Shares first, then cash in lieu, then cash; otherwise in the order given."""
        order = ("shares", "cash_in_lieu", "cash")
        return cls(tuple(sorted(components, key=lambda part: order.index(part.kind))))

    @classmethod
    def shares(cls, quantity: Decimal, asset: str) -> Self:
        return cls.of(Component("shares", quantity, asset))

    @classmethod
    def parse(cls, text: str, *, currency: str = "USD", underlying: str = "") -> Self:
        """Read `12 USO + CIL 0.5 USO + 8.18 USD`.

        NOK and USD are tickers too, so a currency code means cash only when the amount has
        decimals, or when it is the contract's currency and not its underlying.
        """
        components = []
        for part in text.upper().split("+"):
            match = _COMPONENT.fullmatch(part.strip())
            if not match or not Decimal(match[2]):
                raise ValueError(
                    f"{text!r} is not a deliverable such as '5 ABC' or '214 ABC + 850.85 USD'"
                )
            in_lieu, quantity, asset = match.groups()
            is_money = asset in CURRENCIES or asset == currency
            is_cash = is_money and ("." in quantity or asset == currency != underlying)
            kind: Literal["shares", "cash", "cash_in_lieu"] = (
                "cash_in_lieu" if in_lieu else "cash" if is_cash else "shares"
            )
            components.append(Component(kind, Decimal(quantity), asset))
        return cls.of(*components)

    def __str__(self) -> str:
        return " + ".join(map(str, self.components))

    @property
    def securities(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(part.asset for part in self.components if part.kind != "cash"))

    @property
    def is_pending(self) -> bool:
        return any(part.kind == "cash_in_lieu" for part in self.components)

    def same_as(self, other: "Deliverable") -> bool:
        return self == other or sorted(self.components) == sorted(other.components)

    def may_be(self, other: "Deliverable") -> bool:
        """One may call the only share in it by its ISIN, and the other by its ticker."""
        if len(other.securities) == len(self.securities) == 1:
            (their_share,), (our_share,) = other.securities, self.securities
            if (len(their_share) == _ISIN_LENGTH) != (len(our_share) == _ISIN_LENGTH):
                other = other.renamed(their_share, our_share)
        return self.same_as(other)

    @property
    def cash(self) -> Decimal:
        return sum((part.quantity for part in self.components if part.kind == "cash"), Decimal(0))

    def scaled(self, factor: Exact) -> "Deliverable":
        return Deliverable(
            tuple(
                part._replace(quantity=decimal_of(Fraction(part.quantity) * Fraction(factor)))
                for part in self.components
            )
        )

    def renamed(self, old: str, new: str) -> "Deliverable":
        return Deliverable(
            tuple(
                part._replace(asset=new) if part.kind != "cash" and part.asset == old else part
                for part in self.components
            )
        )

    def pricing(self, multiplier: Decimal) -> str:
        """The price that the strike is compared with: the basket's value over the multiplier."""
        weights: dict[str, Fraction] = defaultdict(Fraction)
        for part in self.components:
            asset = "" if part.kind == "cash" else part.asset
            weights[asset] += Fraction(part.quantity) / Fraction(multiplier)
        return " + ".join(
            f"{plain(decimal_of(weight))} {asset}".strip() for asset, weight in weights.items()
        )
