"""Matching rows, and the causes that need no action."""

import pytest

from tests.domain.reconciliation.reports import (
    EFFECTIVE,
    EVE,
    ISIN,
    NEXT,
    SPLIT,
    found,
    hold,
    report,
    trade,
)

HEADER = "date,member,account,symbol,kind,expiry,strike,long,short"


@pytest.mark.parametrize(
    ("day", "long", "cause"),
    [
        (EFFECTIVE, 10, "trade_timing"),
        (EVE, 10, "trade_timing"),
        (NEXT, 14, "trade_timing"),
        ("2024-02-29", 10, "quantity_differs"),
        ("2024-03-06", 14, "quantity_differs"),
        (EFFECTIVE, 11, "quantity_differs"),
        (EFFECTIVE, 18, "quantity_differs"),
    ],
)
def test_timing_takes_a_whole_trade_of_the_day_or_a_trading_day_next_to_it(desk, day, long, cause):
    hold(desk, "HOUSE XYZ 50 10/0")
    trade(desk, day, "T1", "buy", 4, "XYZ 50")
    (one,) = desk.reconcile(report(desk, f"HOUSE XYZ 50 {long}/0")).breaks
    assert (one.cause, "T1" in one.detail) == (cause, cause == "trade_timing")


def test_timing_names_the_trades_after_the_cut_off(desk):
    hold(desk, "HOUSE XYZ 50 10/0")
    for id, quantity in (("T1", 1), ("T2", 2), ("T3", 4)):
        trade(desk, EFFECTIVE, id, "buy", quantity, "XYZ 50")
    (one,) = desk.reconcile(report(desk, "HOUSE XYZ 50 11/0")).breaks
    assert one.detail == f"the CCP's figure lacks our trades T2 of {EFFECTIVE}, T3 of {EFFECTIVE}"


def test_a_trade_from_before_a_split_does_not_count_as_it_stands(desk):
    hold(desk, "HOUSE XYZ 50 10/0")
    trade(desk, EVE, "T1", "buy", 4, "XYZ 50")
    desk.adjust(SPLIT)
    assert found(desk, "HOUSE XYZ 25 24/0") == ["HOUSE XYZ 25 28/0 24/0 quantity_differs"]


def test_a_trade_in_the_wrong_account_is_one_break_and_not_a_matter_of_timing(desk):
    hold(desk, "HOUSE XYZ 50 10/0", "CLIENT XYZ 50 1/0")
    trade(desk, EFFECTIVE, "T1", "buy", 4, "XYZ 50")
    (one,) = desk.reconcile(report(desk, "HOUSE XYZ 50 10/0", "CLIENT XYZ 50 5/0")).breaks
    assert (one.account, one.long, one.ccp_long, one.cause) == ("HOUSE", 14, 10, "wrong_account")
    assert "long 4 in CLIENT" in one.detail


def test_both_legs_of_a_late_cross_are_timing(desk):
    hold(desk, "HOUSE XYZ 50 10/0", "CLIENT XYZ 50 9/0")
    trade(desk, EFFECTIVE, "T1", "buy", 4, "XYZ 50")
    trade(desk, EFFECTIVE, "T2", "sell", 4, "XYZ 50", account="CLIENT")
    assert found(desk, "HOUSE XYZ 50 10/0", "CLIENT XYZ 50 9/0") == [
        "CLIENT XYZ 50 5/0 9/0 trade_timing",
        "HOUSE XYZ 50 14/0 10/0 trade_timing",
    ]


def test_a_position_under_another_member_is_a_break_for_each_that_names_neither(desk):
    hold(desk, "HOUSE XYZ 50 3/0", "M2:OTHER XYZ 50 1/0")
    breaks = desk.reconcile(report(desk, "HOUSE XYZ 50 0/0", "M2:OTHER XYZ 50 4/0")).breaks
    assert [(one.member, one.cause, one.detail) for one in breaks] == [
        ("M1", "wrong_account", "the CCP has long 3 under another member"),
        ("M2", "wrong_account", "we have long 3 under another member"),
    ]


def test_a_long_against_a_short_is_no_wrong_account(desk):
    hold(desk, "HOUSE XYZ 50 3/0")
    assert found(desk, "CLIENT XYZ 50 0/3") == [
        "CLIENT XYZ 50 0/0 0/3 missing_in_ledger",
        "HOUSE XYZ 50 3/0 0/0 missing_at_ccp",
    ]


def test_repeated_rows_are_added_up_with_a_warning(desk):
    hold(desk, "HOUSE XYZ 50 3/0", "HOUSE XYZ 60 4/0")
    rows = "HOUSE XYZ 50 1/0", "HOUSE XYZ 50.0 2/0", *["HOUSE XYZ 60 4/0"] * 2
    result = desk.reconcile(report(desk, *rows))
    assert [(one.strike, one.ccp_long) for one in result.breaks] == [(60, 8)]
    assert "the sum of 2 rows" in result.breaks[0].detail
    assert "M1 HOUSE XYZ 2024-06-21 50 call is repeated" in result.warnings[0]


def test_a_row_in_suspense_is_mentioned(desk):
    hold(desk, "HOUSE XYZ 50 3/0")
    trade(desk, EFFECTIVE, "T1", "buy", 2, "ABC 10")
    (one,) = desk.reconcile(report(desk, "HOUSE XYZ 50 3/0", "HOUSE ABC 10 2/0")).breaks
    assert one.cause == "missing_in_ledger"
    assert "in suspense: trade T1: buy 2 at 1" in one.detail


@pytest.mark.parametrize(
    "series", ["XYZ,C,202504,50.00", "XYZ   250417C00050000,,,", "XYZ250417C00050000,,,"]
)
def test_a_month_or_an_osi_symbol_matches_an_expiry_moved_by_good_friday(desk, series):
    desk.book("contracts", "2024-01-02,OCC,XYZ,call,2025-04-17,50,XYZ,100,USD")
    desk.book("positions", "2024-02-01,M1,HOUSE,XYZ,call,2025-04-17,50,3,0")
    result = desk.reconcile(desk.file(f"{HEADER}\n{EFFECTIVE},M1,HOUSE,{series},3,0\n"))
    assert (result.breaks, result.runs[0].positions) == ((), 1)


def test_a_reported_future_matches_a_dividend_future(desk):
    desk.book("contracts", f"2024-01-02,EURONEXT,XY8,dividend_future,2024-06-21,,{ISIN},100,EUR")
    desk.book("positions", "2024-02-01,M1,HOUSE,XY8,dividend_future,2024-06-21,,3,0")
    assert found(desk, "HOUSE XY8 3/0") == []


def test_a_share_may_go_by_its_ticker_where_we_have_its_isin(desk):
    hold(desk, "HOUSE XYZ 50 3/0", venue="EURONEXT")
    assert found(desk, "HOUSE XYZ 50 3/0|100 XYZ", more="deliverable") == []
    assert found(desk, "HOUSE XYZ 50 3/0|101 XYZ", more="deliverable") == [
        "HOUSE XYZ 50 3/0 3/0 terms_differ"
    ]
