"""Where the books could be wrong without anyone noticing, Exdate stops or says so."""

from decimal import Decimal

import pytest

from exdate.demo import DATA
from tests.scenarios.terms import (
    CALL,
    ISIN,
    OTHER_ISIN,
    euronext,
    hold,
    reverse_split,
    split,
    trade,
)

FUTURE = "AB6,future,2024-12-20,"
DIVIDEND_FUTURE = f"2024-01-02,EURONEXT,AB8,dividend_future,2024-12-20,,{ISIN},10000,EUR"
PACKAGE = f"1 {ISIN} + 0.25 {OTHER_ISIN}"


def codes(action):
    return [finding.code for finding in action.findings]


def test_a_correction_that_cites_nothing_does_not_pass_for_a_further_action(desk):
    desk.announce(reverse_split(1, "2025-02-11", "8 OTLY", symbol="OTLY"))
    memo = (DATA / "notices" / "oatly.txt").read_text()
    (action,) = desk.add_notices(desk.file(memo.replace("Split", "Split - CORRECTION", 1), ".txt"))
    assert (action.status, codes(action)) == ("needs_review", ["looks_like_known_action"])


def test_a_second_action_of_a_kind_soon_after_the_first_gets_a_warning(desk):
    desk.adjust(split(1, "2024-03-18", 5))
    assert "--set replaces=OCC-1" in desk.adjust(split(2, "2024-03-22", 4)).message


@pytest.mark.parametrize("terms", [{"ratio": "0.5", "position_factor": 2}, {"ratio": "10"}])
def test_a_ratio_on_a_package_stops_for_a_person(desk, terms):
    hold(desk, (50, 1, 0), symbol="ABC")
    desk.adjust(euronext("CA1", "2024-03-18", package=PACKAGE))
    assert desk.held("2024-03-18") == [f"A ABC 50 1/0 100 {ISIN} + 25 {OTHER_ISIN}"]
    assert codes(desk.announce(euronext("CA2", "2024-09-02", **terms))) == ["basket_scaled"]


def test_a_published_cum_price_is_checked_against_the_one_loaded(desk):
    desk.book("contracts", f"2024-03-01,EURONEXT,{FUTURE},{ISIN},100,EUR")
    desk.book("prices", f"2024-03-15,{FUTURE},50", f"2024-03-19,{FUTURE},51")
    prices = {"settlement_price.AB6.2024-12": 50, "reference_price.AB6.2024-12": 40}
    assert codes(desk.announce(euronext("CA1", "2024-03-18", "AB6", ratio="0.8", **prices))) == []
    postponed = desk.amend("CA1", {"effective_date": "2024-03-20"}, reason="postponed")
    assert codes(postponed) == ["price_differs"]


@pytest.mark.parametrize(
    ("strike", "amount", "code"),
    [(45, 20, "equalisation_differs"), (50, "0.20", "equalisation_not_published")],
)
def test_a_published_equalisation_must_fit_a_series_and_its_price(desk, strike, amount, code):
    hold(desk, (50, 1, 0), symbol="ABC")
    desk.book("prices", f"2024-03-15,ABC,{CALL},50,2.00")
    published = {f"equalisation.ABC.call.2024-12.{strike}": amount}
    assert codes(desk.announce(euronext("CA1", "2024-03-18", ratio="0.9", **published))) == [code]


def test_dividends_count_across_a_new_isin_and_one_that_cannot_is_named(desk):
    desk.book("contracts", DIVIDEND_FUTURE)
    desk.adjust(euronext("CA1", "2024-06-10", "AB8", new_isin=OTHER_ISIN))
    rows = (ISIN, "02", 1), (OTHER_ISIN, "04", 8), (ISIN, "09", 2), (OTHER_ISIN, "11", 4)
    desk.book(
        "dividends", *(f"{isin},2024-{month}-15,{amount},EUR" for isin, month, amount in rows)
    )
    (final,) = desk.edsp(as_of="2024-12-20")
    assert final.edsp == Decimal(1 + 2 + 4)
    assert "not counted: 8 EUR ex 2024-04-15" in final.working


def test_no_edsp_is_given_for_a_package_or_a_dividend_in_another_currency(desk):
    desk.book("contracts", DIVIDEND_FUTURE)
    desk.book("dividends", f"{ISIN},2024-02-15,1,USD")
    desk.adjust(euronext("CA1", "2024-06-10", "AB8", package=PACKAGE))
    (before,), (after,) = desk.edsp(as_of="2024-03-01"), desk.edsp(as_of="2024-06-10")
    assert (before.edsp, "USD" in before.working) == (None, True)
    assert (after.edsp, "package" in after.working) == (None, True)


def test_listing_a_name_that_an_action_has_just_replaced_gets_a_warning(desk):
    hold(desk, (100, 1, 0))
    desk.adjust(split(1, "2024-03-18", 2))
    loaded = desk.book("contracts", f"2024-03-18,OCC,XYZ,{CALL},100,XYZ,100,USD")
    assert "became XYZ 2024-12-20 50.00 call on 2024-03-18" in loaded.warnings[0]


def test_a_row_without_the_version_that_its_strike_has_is_told_so(desk):
    desk.book("contracts", f"2024-03-01,EUREX,EEE,{CALL},40,{ISIN},104,EUR,1", more="version")
    desk.book("trades", trade("2024-03-04", "T1", "buy", 1, 40, "EEE"))
    assert "only as EEE 2024-12-20 40 call v1" in desk.suspense()[0].reason
    loaded = desk.book("contracts", f"2024-03-01,EUREX,EEE,{CALL},42,{ISIN},100,EUR")
    assert "the books have EEE 2024-12-20 40 call v1" in loaded.warnings[0]


def test_a_correction_that_moves_a_trade_to_another_day_says_so(desk):
    hold(desk, (5, 0, 0))
    desk.book("trades", trade("2024-03-05", "T1", "buy", 4, 5))
    loaded = desk.book("trades", trade("2024-03-07", "T1", "buy", 6, 5) + ",correct", more="type")
    assert "moves it from 2024-03-05 to 2024-03-07" in loaded.warnings[0]


@pytest.mark.parametrize("order", [1, -1])
def test_a_copy_with_a_further_clause_is_never_taken_for_the_same_notice(desk, order):
    plain = DATA / "notices" / "oatly.txt"
    text = plain.read_text().replace("Strike Divisor:", "Exercise Style: European\nStrike Divisor:")
    desk.add_notices(*[plain, desk.file(text, ".txt")][::order])
    assert [action.status for action in desk.actions()] == ["needs_review"]
