from decimal import Decimal
from fractions import Fraction

import pytest

from domain.numbers import CENT, Rounding, decimal_of, plain, trimmed


@pytest.mark.parametrize(
    ("mode", "value", "rounded"),
    [
        ("half_up", "183.745", "183.75"),
        ("half_up", "183.744999", "183.74"),
        ("half_even", "183.745", "183.74"),
        ("half_even", "183.755", "183.76"),
        ("down", "183.749", "183.74"),
    ],
)
def test_a_rounding_is_symmetric_about_zero(mode, value, rounded):
    rounding = Rounding(2, mode)
    assert str(rounding(Decimal(value))) == rounded
    assert str(rounding(-Decimal(value))) == f"-{rounded}"


def test_a_fraction_is_rounded_once_and_exactly():
    assert str(CENT(Fraction(1, 200) - Fraction(1, 10**40))) == "0.00"
    assert str(CENT(10**30 + Fraction(2, 3))) == f"{10**30}.67"


def test_nothing_rounds_to_minus_zero():
    assert str(CENT(Decimal("-0.001"))) == "0.00"


def test_figures_print_without_an_exponent():
    assert [plain(Decimal(text)) for text in ("1E+3", "1E-8")] == ["1000", "0.00000001"]
    assert [trimmed(Decimal(text)) for text in ("100", "100.00", "0.50")] == ["100", "100", "0.5"]


def test_a_share_count_is_exact_within_ten_decimals():
    assert str(decimal_of(Fraction(25, 2))) == "12.5"
    assert str(decimal_of(Fraction(100, 3))) == "33.3333333333"
