from datetime import date
from decimal import Decimal

import pytest


def dividends(*rows, separator=";"):
    lines = [("underlying", "ex_date", "amount", "currency")]
    lines += [("ABC", day, amount, "EUR") for day, amount in rows]
    return "".join(separator.join(line) + "\n" for line in lines)


def test_the_last_row_of_a_long_file_settles_the_first(folder):
    text = dividends(*[("03/04/2024", "1.200")] * 5000, ("04/13/2024", "0,5"))
    first = folder.rows("dividends", text)[0]
    assert (first.date, first.amount) == (date(2024, 3, 4), 1200)


@pytest.mark.parametrize("amount", ["1.738", "2.500"])
def test_a_point_is_a_decimal_point_where_commas_part_the_cells(folder, amount):
    (row,) = folder.rows("dividends", dividends(("2024-04-03", amount), separator=","))
    assert str(row.amount) == amount


def test_a_quoted_comma_with_no_other_clue_is_ambiguous(folder):
    text = dividends(("2024-04-03", '"1,200"'), separator=",")
    assert "--decimal" in folder.refusal("dividends", text)


def test_a_file_with_two_habits_is_refused_with_both_values(folder):
    text = dividends(("13/04/2024", "1,5"), ("04/13/2024", "1,5"), ("13/04/2024", "2.5"))
    order, mark = folder.problems("dividends", text)
    assert (order.line, mark.line) == (3, 4)
    assert "'04/13/2024' disagrees with '13/04/2024'" in order.cause
    assert "'2.5' disagrees with '1,5'" in mark.cause


def test_an_option_that_the_file_contradicts_is_refused(folder):
    text = dividends(("13/04/2024", "1.5"))
    refusal = folder.refusal("dividends", text, date_order="mdy", decimal="comma")
    assert "disagrees with --date-order mdy" in refusal
    assert "disagrees with --decimal comma" in refusal


def test_a_date_with_dots_says_nothing_of_those_with_slashes(folder):
    text = dividends(("23.05.2022", "1"), ("03/04/2024", "1"))
    assert "--date-order" in folder.refusal("dividends", text)


@pytest.mark.parametrize(
    ("text", "day"),
    [
        ("03.04.2024", date(2024, 4, 3)),
        ("04/04/2024", date(2024, 4, 4)),
        ("3rd April 2024", date(2024, 4, 3)),
        ("3. Okt 2024", date(2024, 10, 3)),
        ("2024-04-03T23:30:00-05:00", date(2024, 4, 3)),
        ("45292", date(2024, 1, 1)),
    ],
)
def test_a_date_with_one_reading_needs_no_option(folder, text, day):
    assert folder.rows("dividends", dividends((text, "1")))[0].date == day


@pytest.mark.parametrize(
    "text", ["2023-02-29", "13/13/2024", "0/13/2024", "22-05-23", "Jun22", "0001-01-01", "7"]
)
def test_what_is_no_sure_date_is_refused(folder, text):
    assert f"line 2: ex_date: {text!r}" in folder.refusal("dividends", dividends((text, "1")))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,234,567", "1234567"),
        ("1.234.567,5", "1234567.5"),
        ("0,125", "0.125"),
        (".5", "0.5"),
        ("+7", "7"),
        ("1.234E+03", "1234"),
        ("1E3", "1000"),
        ("$13.50", "13.50"),
    ],
)
def test_a_number_with_one_reading_needs_no_option(folder, text, value):
    (row,) = folder.rows("dividends", dividends(("2024-04-03", text)))
    assert row.amount.as_tuple() == Decimal(value).as_tuple()


@pytest.mark.parametrize(
    "text", ["NaN", "inf", "1,23,4", "1 2", "1_000", "2²", "1e99", "9" * 16, "-1", "(1)", "1-", "."]
)
def test_what_is_no_amount_is_refused(folder, text):
    assert "line 2: amount: " in folder.refusal("dividends", dividends(("2024-04-03", text)))
