"""A row's name and terms are never guessed in silence."""

from datetime import date
from decimal import Decimal
from functools import partial

import pytest

from exdate import BlockedError
from tests.scenarios.terms import CALL, ISIN, euronext, hold, occ, reverse_split, split, trade

OSLO_ISIN, VOLVO_ISIN = "NO0003733800", "SE0000115446"
JD_PUT = "JD,put,2022-09-16"
JD_DIVIDEND = occ(1, "2022-05-19", "JD", strike_reduction="1.24", deliverable="100 JD")
FB_TO_META = occ(
    1, "2022-06-09", "FB", new_symbol="META", new_underlying="META", deliverable="100 META"
)
USO_TO_USO1 = occ(1, "2020-04-29", "USO", new_symbol="USO1", deliverable="12 USO + CIL 0.5 USO")
CLOSE_OUT = euronext("CA1", "2024-06-03", **{"close_out.ABC.call.2024-12.50": "3.20"})
CASH_MERGER = occ(1, "2024-03-18", deliverable="5500.00 USD")
ACCELERATION = occ(2, "2024-06-03", new_expiry="2024-06-21")

in_any_order = pytest.mark.parametrize("order", [(0, 1, 2), (2, 1, 0), (0, 2, 1)], ids=str)


def arrive(order, *commands):
    for place in order:
        commands[place]()


def awaited(desk):
    return {item.kind for item in desk.status().awaiting}


def doubts(desk):
    items = desk.status().awaiting
    return " ".join(item.message for item in items if item.kind == "doubtful_name")


def waiting(desk):
    return [(row.symbol, row.strike) for row in desk.suspense()]


def legs(desk):
    return {row.leg: (row.amount, row.asset, row.status) for row in desk.deliveries()}


def eurex(day, **terms):
    return euronext("E1", day, "EEE", **terms).replace("EURONEXT", "EUREX")


def hold_jd(desk):
    desk.book("contracts", f"2022-05-02,OCC,{JD_PUT},62,JD,100,USD")
    desk.book("positions", f"2022-05-02,M1,A,{JD_PUT},62,0,4")


def hold_uso(desk):
    desk.book("trades", "2020-04-20,T1,M1,A,USO200717P00002000,,,,buy,6,1")


def sell_uso(desk):
    desk.book("trades", "2020-05-20,T2,M1,A,USO200717P00002000,,,,sell,6,1")


# A strike that an action changed


@in_any_order
def test_a_balance_under_the_old_strike_waits_for_a_person(desk, order):
    stale = partial(desk.book, "positions", f"2022-05-31,M1,A,{JD_PUT},62,0,4")
    arrive(order, partial(hold_jd, desk), partial(desk.adjust, JD_DIVIDEND), stale)
    assert desk.held("2022-05-31") == ["A JD 60.76 0/4 100 JD"]
    assert (waiting(desk), awaited(desk)) == ([("JD", 62)], {"suspense"})
    assert "60.76" in desk.suspense()[0].reason


@pytest.mark.parametrize("day", ["2022-05-19", "2022-07-01", "2022-09-16"])
@pytest.mark.parametrize("name", [f"{JD_PUT},62", "JD,put,2022-09,62", "JD220916P00062000,,,"])
@pytest.mark.parametrize(
    ("kind", "row"),
    [
        ("trades", "{},T1,M1,A,{},buy,4,1"),
        ("orders", "{},O1,M1,A,{},buy,4,1"),
        ("prices", "{},{},1"),
    ],
)
def test_an_old_strike_is_stale_in_any_file_for_as_long_as_the_series_lives(
    desk, day, name, kind, row
):
    hold_jd(desk)
    desk.adjust(JD_DIVIDEND)
    desk.book(kind, row.format(day, name))
    assert [one.strike for one in desk.contracts(as_of=day)] == [Decimal("60.76")]
    assert waiting(desk) == [("JD", 62)]


@pytest.mark.parametrize(
    ("meaning", "held"),
    [
        ("adjusted", ["A JD 60.76 0/3 100 JD"]),
        ("new", ["A JD 60.76 0/4 100 JD", "A JD 62 0/3 100 JD"]),
    ],
)
def test_a_person_settles_a_stale_strike_in_one_step(desk, meaning, held):
    hold_jd(desk)
    desk.adjust(JD_DIVIDEND)
    desk.book("positions", f"2022-05-31,M1,A,{JD_PUT},62,0,3")
    before = desk.status().sequence
    assert desk.run("settle", "JD", "--as", meaning, "--reason", "asked the broker").code == 0
    assert (desk.held("2022-05-31"), awaited(desk)) == (held, set())
    assert desk.held("2022-05-31", known_at=before) == ["A JD 60.76 0/4 100 JD"]
    desk.replay()
    assert (desk.held("2022-05-31"), desk.verify(rules=True).ok) == (held, True)


def test_a_settlement_covers_the_names_that_match_and_their_later_rows(desk):
    hold(desk, (100, 1, 0), (80, 1, 0))
    desk.adjust(split(1, "2024-03-18", 2))
    desk.book("trades", *(trade("2024-04-15", f"T{k}", "buy", 3, k) for k in (100, 80)))
    desk.settle("XYZ", "adjusted", strike=100, reason="a stale file")
    desk.book("trades", trade("2024-04-16", "T3", "buy", 2, 100))
    assert desk.held("2024-04-16") == ["A XYZ 40 2/0 100 XYZ", "A XYZ 50 7/0 100 XYZ"]
    assert waiting(desk) == [("XYZ", 80)]


@in_any_order
def test_a_later_contracts_file_settles_an_old_strike_as_new_from_its_date(desk, order):
    hold_jd(desk)
    rows = (f"2022-{day},T{day},M1,B,{JD_PUT},62,buy,1,1" for day in ("05-24", "06-01"))
    arrive(
        order,
        partial(desk.adjust, JD_DIVIDEND),
        partial(desk.book, "trades", *rows),
        partial(desk.book, "contracts", f"2022-05-31,OCC,{JD_PUT},62,JD,100,USD"),
    )
    assert desk.held("2022-06-01") == ["A JD 60.76 0/4 100 JD", "B JD 62 1/0 100 JD"]
    assert [row.date for row in desk.suspense()] == [date(2022, 5, 24)]


@pytest.mark.parametrize(("strikes", "asked"), [(["62"], True), (["62", "60.76"], False)])
def test_the_effective_dates_contracts_may_be_the_night_befores(desk, strikes, asked):
    hold_jd(desk)
    desk.adjust(JD_DIVIDEND)
    desk.book("contracts", *(f"2022-05-19,OCC,{JD_PUT},{k},JD,100,USD" for k in strikes))
    assert bool(awaited(desk)) == asked


def test_a_strike_is_stale_through_later_actions(desk):
    hold(desk, (100, 1, 0))
    desk.adjust(split(1, "2024-03-18", 2))
    desk.adjust(occ(2, "2024-09-03", strike_reduction=5, deliverable="100 XYZ"))
    desk.book("trades", trade("2024-10-01", "T1", "sell", 2, 100))
    assert (desk.held("2024-10-01"), waiting(desk)) == (["A XYZ 45 2/0 100 XYZ"], [("XYZ", 100)])
    desk.settle("XYZ", "adjusted", reason="a stale file")
    assert desk.held("2024-10-01") == []


def test_an_old_strike_that_is_another_series_new_one_is_not_stale(desk):
    hold(desk, (100, 1, 0), (50, 1, 0))
    desk.adjust(split(1, "2024-03-18", 2))
    desk.book("trades", trade("2024-03-19", "T1", "sell", 2, 50))
    assert (desk.held("2024-03-19"), awaited(desk)) == (["A XYZ 25 2/0 100 XYZ"], set())


def test_an_old_strike_is_stale_at_euronext(desk):
    hold(desk, (50, 4, 0), symbol="ABC")
    desk.adjust(euronext("CA1", "2024-03-18", ratio="0.8"))
    desk.book("trades", trade("2024-05-15", "T1", "sell", 4, 50, "ABC"))
    assert desk.held("2024-05-15") == [f"A ABC 40 4/0 125 {ISIN}"]
    assert waiting(desk) == [("ABC", 50)]


def test_withdrawing_the_action_books_the_rows_that_it_made_stale(desk):
    hold_jd(desk)
    desk.adjust(JD_DIVIDEND)
    desk.book("positions", f"2022-05-31,M1,A,{JD_PUT},62,0,3")
    desk.withdraw("OCC-1", reason="called off")
    assert (desk.held("2022-05-31"), awaited(desk)) == (["A JD 62 0/3 100 JD"], set())


# A ticker or root that an action changed


@in_any_order
def test_a_sale_under_the_old_ticker_waits_for_a_person(desk, order):
    arrive(
        order,
        partial(desk.book, "trades", "2022-06-01,T1,M1,A,FB220916C00200000,,,,buy,5,1"),
        partial(desk.adjust, FB_TO_META),
        partial(desk.book, "trades", "2022-06-21,T2,M1,A,FB220916C00200000,,,,sell,3,1"),
    )
    assert (desk.held("2022-06-21"), waiting(desk)) == (["A META 200 5/0 100 META"], [("FB", 200)])
    desk.settle("FB", "adjusted", reason="the broker lags")
    assert (desk.held("2022-06-21"), waiting(desk)) == (["A META 200 2/0 100 META"], [])


@pytest.mark.parametrize("osi", ["FB220916C00210000", "FB230120P00150000"])
def test_a_series_never_held_does_not_list_itself_under_the_old_ticker(desk, osi):
    desk.adjust(FB_TO_META)
    desk.book("trades", f"2022-06-21,T2,M1,A,{osi},,,,sell,3,1")
    assert (desk.held("2022-06-21"), awaited(desk)) == ([], {"suspense"})


def test_the_tickers_next_owner_is_listed_by_a_contracts_file(desk):
    desk.book("trades", "2022-06-01,T1,M1,A,FB220916C00200000,,,,buy,5,1")
    desk.adjust(FB_TO_META)
    desk.book("contracts", "2022-08-01,OCC,FB,call,2022-09-16,200,FB,100,USD")
    desk.book("trades", "2022-08-02,T2,M1,A,FB220916C00200000,,,,sell,3,1")
    assert desk.held("2022-08-02") == ["A FB 200 0/3 100 FB", "A META 200 5/0 100 META"]
    assert awaited(desk) == set()


@in_any_order
def test_a_sale_under_the_old_root_is_booked_and_shown_with_the_adjusted_series(desk, order):
    commands = partial(hold_uso, desk), partial(desk.adjust, USO_TO_USO1), partial(sell_uso, desk)
    arrive(order, *commands)
    assert desk.held("2020-05-20") == ["A USO 2 0/6 100 USO", "A USO1 2 6/0 12 USO + CIL 0.5 USO"]
    assert "USO1" in doubts(desk)


@pytest.mark.parametrize(("meaning", "positions"), [("adjusted", 0), ("new", 2)])
def test_a_person_settles_an_old_root(desk, meaning, positions):
    hold_uso(desk)
    desk.adjust(USO_TO_USO1)
    sell_uso(desk)
    desk.settle("USO", meaning, reason="asked the broker")
    assert (len(desk.held("2020-05-20")), awaited(desk)) == (positions, set())
    assert len(desk.contracts(as_of="2020-05-20")) == max(positions, 1)


def test_a_firm_that_loads_its_contracts_daily_is_not_asked_about_a_relisted_root(desk):
    hold_uso(desk)
    desk.adjust(USO_TO_USO1)
    desk.book("contracts", "2020-04-29,OCC,USO,put,2020-07-17,2,USO,100,USD")
    sell_uso(desk)
    assert (len(desk.held("2020-05-20")), awaited(desk)) == (2, set())


def test_a_row_under_the_old_version_is_shown_at_eurex(desk):
    desk.book("contracts", f"2024-03-01,EUREX,EEE,{CALL},40,{ISIN},100,EUR")
    desk.book("trades", trade("2024-03-04", "T1", "buy", 4, 40, "EEE"))
    desk.adjust(eurex("2024-03-18", ratio="0.8"))
    desk.book("contracts", f"2024-03-18,EUREX,EEE,{CALL},34,{ISIN},100,EUR")
    desk.book("trades", trade("2024-05-15", "T2", "sell", 4, 40, "EEE"))
    assert "32" in doubts(desk)
    desk.settle("EEE", "adjusted", version=0, strike=40, reason="a stale file")
    assert (desk.held("2024-05-15"), awaited(desk)) == ([], set())


def test_a_future_under_its_old_symbol_waits(desk):
    desk.book("contracts", f"2024-03-01,EURONEXT,AB6,future,2024-12-20,,{ISIN},100,EUR")
    desk.adjust(euronext("CA1", "2024-03-18", "AB6", **{"new_symbol.AB6": "CD6"}))
    desk.book("positions", "2024-05-15,M1,A,AB6,future,2024-12-20,,3,0")
    assert (desk.held("2024-05-15"), waiting(desk)) == ([], [("AB6", None)])
    desk.settle("AB6", "adjusted", reason="a stale file")
    assert desk.held("2024-05-15") == [f"A CD6 3/0 100 {ISIN}"]


# Series that an action ended


@pytest.mark.parametrize("day", ["2024-06-03", "2024-09-02"])
@in_any_order
def test_a_closed_out_position_does_not_return_beside_its_cash(desk, order, day):
    arrive(
        order,
        partial(hold, desk, (50, 2, 0), symbol="ABC"),
        partial(desk.adjust, CLOSE_OUT),
        partial(hold, desk, (50, 2, 0), symbol="ABC", day=day),
    )
    assert (desk.held(day), desk.contracts(as_of=day)) == ([], [])
    assert [(row.type, row.amount) for row in desk.cash()] == [("close_out", 640)]
    assert awaited(desk) == {"suspense"}


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
@pytest.mark.parametrize("is_held", [True, False])
def test_a_first_row_after_a_cash_merger_does_not_deliver_shares(desk, order, is_held):
    if is_held:
        desk.book("trades", "2024-03-01,T1,M1,B,XYZ240920C00040000,,,,buy,1,1")
    first = partial(desk.book, "trades", "2024-03-19,T2,M1,A,XYZ241220C00050000,,,,buy,1,1")
    arrive(order, partial(desk.adjust, CASH_MERGER), first)
    found = desk.held("2024-03-19", account="A"), waiting(desk)
    assert found in ((["A XYZ 50 1/0 5500.00 USD"], []), ([], [("XYZ", 50)]))


def test_a_new_strike_after_a_cash_merger_delivers_what_its_expiry_does(desk):
    hold(desk, (40, 1, 0))
    desk.adjust(CASH_MERGER)
    desk.book("trades", "2024-03-19,T2,M1,B,XYZ241220C00050000,,,,buy,1,1")
    assert desk.held("2024-03-19", account="B") == ["B XYZ 50 1/0 5500.00 USD"]


def test_a_first_row_does_not_miss_cash_that_was_added_under_the_same_root(desk):
    desk.adjust(occ(1, "2024-03-18", deliverable="100 XYZ + 250.00 USD"))
    desk.book("trades", "2024-03-19,T2,M1,A,XYZ241220C00050000,,,,buy,1,1")
    found = desk.held("2024-03-19"), waiting(desk)
    assert found in ((["A XYZ 50 1/0 100 XYZ + 250.00 USD"], []), ([], [("XYZ", 50)]))


def test_a_first_row_after_a_whole_split_is_standard(desk):
    desk.adjust(split(1, "2024-03-18", 2))
    desk.book("trades", "2024-03-19,T2,M1,A,XYZ241220C00050000,,,,buy,1,1")
    assert (desk.held("2024-03-19"), awaited(desk)) == (["A XYZ 50 1/0 100 XYZ"], set())


@pytest.mark.parametrize("day", ["2024-06-10", "2024-06-24"])
@pytest.mark.parametrize("strike", [50, 55])
@in_any_order
def test_an_expiry_that_was_brought_forward_is_not_revived(desk, order, strike, day):
    stale = f"{day},M1,B,XYZ241220C000{strike}000,,,,2,0"
    arrive(
        order,
        partial(hold, desk, (50, 2, 0)),
        partial(desk.adjust, ACCELERATION),
        partial(desk.book, "positions", stale),
    )
    assert (desk.held("2024-06-24"), waiting(desk)) == ([], [("XYZ", strike)])


def test_a_contracts_row_does_not_revive_an_expiry_that_was_brought_forward(desk):
    hold(desk, (50, 2, 0))
    desk.adjust(ACCELERATION)
    hold(desk, (50, 2, 0), day="2024-06-24")
    assert (desk.held("2024-06-24"), desk.contracts(as_of="2024-06-24")) == ([], [])
    assert awaited(desk) == {"suspense"}


@pytest.mark.parametrize("is_held", [True, False])
@pytest.mark.parametrize(("symbol", "end"), [("ABC", CLOSE_OUT), ("XYZ", ACCELERATION)])
def test_an_ended_class_does_not_return_in_silence_with_another_strike(desk, symbol, end, is_held):
    if is_held:
        hold(desk, (50, 2, 0), symbol=symbol)
    desk.adjust(end)
    hold(desk, (55, 2, 0), symbol=symbol, day="2024-06-24")
    assert "its class" in doubts(desk)
    desk.settle(symbol, "new", reason="it trades again")
    hold(desk, (60, 1, 0), symbol=symbol, day="2024-06-25")
    assert (len(desk.held("2024-06-25")), awaited(desk)) == (2, set())


def test_a_tickers_next_owner_lists_quietly_long_after_expiries_were_brought_forward(desk):
    desk.adjust(ACCELERATION)
    hold(desk, (55, 2, 0), day="2024-10-01")
    assert (desk.held("2024-10-01"), awaited(desk)) == (["A XYZ 55 2/0 100 XYZ"], set())


@pytest.mark.parametrize(
    ("root", "basket", "listed"),
    [
        ("XYZ1", "10 XYZ", "10 XYZ"),
        ("XYZ", "100 XYZ + 250.00 USD", "100 XYZ + 250.00 USD"),
        ("XYZ", "5500.00 USD", "100 XYZ"),
    ],
)
def test_a_class_keeps_its_shares_basket_when_our_series_have_expired(desk, root, basket, listed):
    desk.book("contracts", "2024-03-01,OCC,XYZ,call,2024-04-19,55,XYZ,100,USD")
    desk.adjust(occ(1, "2024-03-18", new_symbol=root, deliverable=basket))
    desk.book("contracts", f"2024-08-01,OCC,{root},{CALL},55,XYZ,100,USD")
    assert [row.deliverable for row in desk.contracts(as_of="2024-08-01")] == [listed]


def test_a_first_listing_after_a_package_delivers_the_package(desk):
    desk.adjust(euronext("CA1", "2024-03-18", package=f"1 {ISIN} + 0.25 {OSLO_ISIN}"))
    hold(desk, (50, 2, 0), symbol="ABC", day="2024-03-19")
    assert desk.held("2024-03-19") == [f"A ABC 50 2/0 100 {ISIN} + 25 {OSLO_ISIN}"]


# Terms that were assumed, or that a row states


def exercise(desk, osi, quantity, type="exercise"):
    side = "buy" if type == "exercise" else "sell"
    opened = f"2024-03-04,T1,M1,A,{osi},,,,{side},{quantity},1,"
    desk.book("trades", opened, f"2024-03-19,E1,M1,A,{osi},,,,,{quantity},,{type}", more="type")


@pytest.mark.parametrize("type", ["exercise", "assignment"])
@pytest.mark.parametrize("osi", ["SPXW241220C05000000", "BRKB241220P00400000"])
def test_an_exercise_on_assumed_terms_is_an_estimate_for_a_person(desk, osi, type):
    exercise(desk, osi, 2, type)
    assert {row.status for row in desk.deliveries()} == {"estimated"}
    assert awaited(desk)


@pytest.mark.parametrize("underlying", ["SPX", "SPXW"])
def test_an_index_option_delivers_cash_though_its_contract_gives_no_deliverable(desk, underlying):
    desk.book("contracts", f"2024-03-01,OCC,SPXW,{CALL},5000,{underlying},100,USD")
    exercise(desk, "SPXW241220C05000000", 2)
    assert legs(desk) == {"cash": (None, "USD", "pending"), "strike": (-1000000, "USD", "final")}


def test_assumed_terms_trouble_nobody_until_an_exercise(desk):
    desk.book("trades", "2024-03-04,T1,M1,A,BRKB241220P00400000,,,,buy,1,1")
    assert awaited(desk) == set()


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_a_contracts_row_gives_the_terms_that_were_assumed(desk, order):
    listing = "2024-03-01,OCC,BRKB,put,2024-12-20,400,BRK.B,100,USD"
    exercised = partial(exercise, desk, "BRKB241220P00400000", 1)
    arrive(order, exercised, partial(desk.book, "contracts", listing))
    assert legs(desk) == {"shares": (-100, "BRK.B", "final"), "strike": (40000, "USD", "final")}
    assert awaited(desk) == set()


def test_a_later_contracts_row_confirms_the_terms_that_were_assumed(desk):
    exercise(desk, "XYZ241220C00050000", 1)
    desk.book("contracts", f"2024-03-11,OCC,XYZ,{CALL},50,XYZ,100,USD")
    assert (legs(desk)["shares"], awaited(desk)) == ((100, "XYZ", "final"), set())


def test_a_memos_deliverable_replaces_the_terms_that_were_assumed(desk):
    desk.book("trades", "2024-03-04,T1,M1,A,XYZ241220C00005000,,,,buy,2,1")
    desk.adjust(reverse_split(1, "2024-03-18", "10 XYZ"))
    desk.book("trades", "2024-03-19,E1,M1,A,XYZ1241220C00005000,,,,,2,,exercise", more="type")
    assert (legs(desk)["shares"], awaited(desk)) == ((20, "XYZ", "final"), set())


def test_a_new_strike_beside_an_assumed_one_is_assumed_too(desk):
    desk.book("trades", "2024-03-01,T0,M1,A,SPXW241220C04900000,,,,buy,1,1")
    exercise(desk, "SPXW241220C05000000", 2)
    assert {row.status for row in desk.deliveries()} == {"estimated"}


@pytest.mark.parametrize(
    ("column", "stated", "deliverable"),
    [("multiplier", "10", "10 XYZ"), ("deliverable", "5500.00 USD", "5500.00 USD")],
)
def test_terms_on_a_series_first_row_are_used_or_refused(desk, column, stated, deliverable):
    desk.book("positions", f"2024-03-04,M1,A,XYZ241220C00050000,,,,2,0,{stated}", more=column)
    found = desk.held("2024-03-04"), waiting(desk)
    assert found in (([f"A XYZ 50 2/0 {deliverable}"], []), ([], [("XYZ", 50)]))


@pytest.mark.parametrize("strike", [50, 55])
@pytest.mark.parametrize(
    ("kind", "row"), [("positions", "M1,B,{},2,0"), ("trades", "T1,M1,B,{},buy,2,1")]
)
@pytest.mark.parametrize(
    ("column", "stated", "agrees"),
    [
        ("multiplier", "10", False),
        ("multiplier", "100.00", True),
        ("deliverable", "5500.00 USD", False),
        ("deliverable", "100 XYZ", True),
    ],
)
def test_a_row_whose_terms_are_not_the_books_waits(desk, strike, kind, row, column, stated, agrees):
    hold(desk, (50, 0, 0))
    desk.book(kind, f"2024-03-04,{row.format(f'XYZ,{CALL},{strike}')},{stated}", more=column)
    booked, suspended = ([f"B XYZ {strike} 2/0 100 XYZ"], []), ([], [("XYZ", strike)])
    assert (desk.held("2024-03-04"), waiting(desk)) == (booked if agrees else suspended)


@pytest.mark.parametrize(("size", "versions"), [("102.0408", [1]), ("100", [0]), ("104", [])])
@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_a_size_chooses_the_version_where_a_row_gives_none(desk, order, size, versions):
    listed = f"2024-03-01,EUREX,EEE,{CALL},27.00,{ISIN}"
    listings = f"{listed},100,EUR,0", f"{listed},102.0408,EUR,1"
    row = f"{trade('2024-03-04', 'T1', 'buy', 1, '27.00', 'EEE')},{size}"
    arrive(
        order,
        partial(desk.book, "contracts", *listings, more="version"),
        partial(desk.book, "trades", row, more="contract size"),
    )
    assert [one.version for one in desk.positions(as_of="2024-03-04")] == versions
    assert len(desk.suspense()) == 1 - len(versions)


def test_a_size_does_not_overrule_the_version_that_a_row_gives(desk):
    listed = f"2024-03-01,EUREX,EEE,{CALL},27,{ISIN}"
    desk.book("contracts", *(f"{listed},{100 + 2 * v},EUR,{v}" for v in (0, 1, 2)), more="version")
    row = f"{trade('2024-03-04', 'T1', 'buy', 1, 27, 'EEE')},102,2"
    desk.book("trades", row, more="multiplier,version")
    assert (desk.held("2024-03-04"), waiting(desk)) == ([], [("EEE", 27)])


# Calendars


@pytest.mark.parametrize(
    ("month", "osi"),
    [("2014-06", "140621"), ("2014-04", "140419"), ("2015-01", "150117"), ("2015-02", "150220")],
)
@in_any_order
def test_a_month_is_the_saturday_on_which_occ_monthlies_once_expired(desk, order, month, osi):
    arrive(
        order,
        partial(desk.book, "contracts", f"2014-03-03,OCC,XYZ,call,{month},50,XYZ,100,USD"),
        partial(desk.book, "trades", f"2014-03-04,T1,M1,A,XYZ,call,{month},50,buy,1,1"),
        partial(desk.book, "trades", f"2014-03-04,T2,M1,A,XYZ{osi}C00050000,,,,buy,2,1"),
    )
    assert desk.held("2014-03-04") == ["A XYZ 50 3/0 100 XYZ"]
    assert [f"{one.expiry:%y%m%d}" for one in desk.contracts(as_of="2014-03-04")] == [osi]


def test_a_stale_month_is_settled_by_the_day_that_it_stands_for(desk):
    desk.book("trades", "2014-03-03,T1,M1,A,XYZ140621C00050000,,,,buy,2,1")
    desk.adjust(split(1, "2014-03-17", 2))
    desk.book("trades", "2014-04-01,T2,M1,A,XYZ,call,2014-06,50,sell,1,1")
    desk.settle("XYZ", "adjusted", expiry="2014-06-21", reason="a stale file")
    assert desk.held("2014-04-01") == ["A XYZ 25 3/0 100 XYZ"]


def test_a_month_of_those_years_is_still_a_friday_in_europe(desk):
    desk.book("contracts", f"2014-03-03,EURONEXT,ABC,call,2014-06,50,{ISIN},100,EUR")
    assert desk.contracts(as_of="2014-03-04")[0].expiry == date(2014, 6, 20)


@pytest.mark.parametrize("stated", [{"last_session": "2025-05-28"}, {}])
@in_any_order
def test_the_cum_price_is_that_of_the_notices_last_session(desk, order, stated):
    call = "ORK,call,2025-09-19,80"
    desk.book("contracts", f"2025-03-03,EURONEXT,{call},{OSLO_ISIN},100,NOK")
    terms = {"isin": OSLO_ISIN, "market": "XOSL", "ratio": "0.97"} | stated
    arrive(
        order,
        partial(desk.book, "positions", f"2025-05-02,M1,A,{call},10,0"),
        partial(desk.book, "prices", f"2025-05-28,{call},10"),
        partial(desk.adjust, euronext("CA1", "2025-05-30", "ORK", **terms)),
    )
    # 10 × (100 − 103 × 0.97) a contract
    assert [(row.amount, row.status) for row in desk.cash()] == [(9, "estimated")]


def test_a_futures_reference_price_is_that_of_the_notices_last_session(desk):
    future = "OL6,future,2025-09-19,"
    desk.book("contracts", f"2025-03-03,EURONEXT,{future},{OSLO_ISIN},100,NOK")
    desk.book("prices", f"2025-05-28,{future},110")
    terms = {"isin": OSLO_ISIN, "market": "XOSL", "last_session": "2025-05-28", "ratio": "0.8"}
    desk.adjust(euronext("CA1", "2025-05-30", "OL6", **terms))
    assert desk.contracts(as_of="2025-05-30")[0].reference_price == 88


def test_an_oslo_month_expires_before_maundy_thursday_though_no_market_is_given(desk):
    desk.book("contracts", f"2025-03-03,EURONEXT,ORK,call,2025-04,80,{OSLO_ISIN},100,NOK")
    desk.book("trades", "2025-03-04,T1,M1,A,ORK,call,2025-04-16,80,buy,1,1")
    assert [row.expiry for row in desk.positions(as_of="2025-03-04")] == [date(2025, 4, 16)]


# Figures that a person typed


def volvo(desk, venue="EURONEXT"):
    future = "VV6,future,2020-06-19,"
    desk.book("contracts", f"2020-04-01,{venue},{future},{VOLVO_ISIN},100,SEK")
    desk.book("positions", f"2020-04-01,M1,A,{future},3,0")
    return partial(desk.book, "prices", f"2020-04-08,{future},117.20")


def volvo_dividend(venue="EURONEXT", **more):
    terms = euronext("CA1", "2020-04-09", "VV6", isin=VOLVO_ISIN, special_dividend="7.50", **more)
    return terms.replace("EURONEXT", venue)


@pytest.mark.parametrize("venue", ["EURONEXT", "EUREX"])
@pytest.mark.parametrize("typed", ["1300.00", "13.00"])
def test_a_cum_price_far_from_the_futures_price_blocks(desk, venue, typed):
    volvo(desk, venue)()
    action = desk.announce(volvo_dividend(venue))
    assert desk.amend(action.id, {"cum_price": typed}, reason="final").status == "needs_review"
    with pytest.raises(BlockedError):
        desk.apply(action.id)
    assert desk.amend(action.id, {"cum_price": "130.00"}, reason="a slip").status == "ready"


@pytest.mark.parametrize(("typed", "status"), [("1300.00", "needs_review"), ("130.00", "ready")])
def test_a_future_that_the_notice_leaves_out_is_a_witness_too(desk, typed, status):
    volvo(desk)()
    action = desk.announce(volvo_dividend().replace("VV6", "VOL"))
    assert desk.amend(action.id, {"cum_price": typed}, reason="final").status == status


def test_a_price_that_comes_after_the_mistyped_action_is_shown(desk):
    load_price = volvo(desk)
    desk.adjust(volvo_dividend(cum_price="1300.00"))
    load_price()
    assert "contradiction" in awaited(desk)


@pytest.mark.parametrize(("is_split", "status"), [(False, "needs_review"), (True, "ready")])
def test_a_price_of_some_days_before_is_a_witness_unless_an_action_came_between(
    desk, is_split, status
):
    volvo(desk)
    desk.book("prices", "2020-04-02,VV6,future,2020-06-19,,117.20")
    if is_split:
        desk.adjust(
            euronext("CA0", "2020-04-06", "VV6", isin=VOLVO_ISIN, old_shares=10, new_shares=1)
        )
    assert desk.announce(volvo_dividend(cum_price="1300.00")).status == status
