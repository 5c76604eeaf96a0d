from datetime import date

import pytest

from domain.calendar import Calendar, month_of, third_friday

GOOD_FRIDAY, EASTER_MONDAY = date(2025, 4, 18), date(2025, 4, 21)
EASTER = Calendar(lambda market, day: market == "XAMS" and day in (GOOD_FRIDAY, EASTER_MONDAY))


def test_the_previous_trading_day_skips_weekends_and_the_markets_own_holidays():
    tuesday = date(2025, 4, 22)
    assert EASTER.previous("XAMS", tuesday) == date(2025, 4, 17)
    assert EASTER.previous("XAMS", tuesday, 5) == date(2025, 4, 11)
    assert EASTER.previous("XNYS", tuesday) == EASTER_MONDAY


def test_only_a_closed_day_moves_back():
    assert EASTER.on_or_before("XAMS", GOOD_FRIDAY) == date(2025, 4, 17)
    assert EASTER.on_or_before("XNYS", GOOD_FRIDAY) == GOOD_FRIDAY


@pytest.mark.parametrize("day", [date(2024, 3, 15), date(2022, 6, 17), date(2024, 6, 21)])
def test_the_third_friday_falls_from_the_15th_to_the_21st(day):
    assert third_friday(day.year, day.month) == day


def test_a_contract_month_has_two_digits():
    assert month_of(date(2024, 6, 21)) == "2024-06"
