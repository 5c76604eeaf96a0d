"""Actions that meet: on one day, in a chain, on a reused ticker, or across an exercise."""

from decimal import Decimal

import pytest

from exdate import BlockedError
from tests.scenarios.terms import CALL, ISIN, OTHER_ISIN, euronext, hold, occ, reverse_split, split

DAY = "2024-03-18"
SPIN_OFF = reverse_split(1, DAY, "100 XYZ + 25 SPN")
FRACTION = reverse_split(1, DAY, "12 XYZ + CIL 0.5 XYZ")

either_number = pytest.mark.parametrize(("one", "other"), [(1, 2), (2, 1)])
either_order = pytest.mark.parametrize("order", [1, -1])


def adjust(desk, *terms):
    for each in terms:
        desk.adjust(each)


def hold_class(desk, root, long, day="2024-03-01", expiry="2024-12-20"):
    desk.book("contracts", f"{day},OCC,{root},call,{expiry},100,{root},100,USD")
    desk.book("positions", f"{day},M1,A,{root},call,{expiry},100,{long},0")


def rename(number, old, new, day=DAY):
    return occ(number, day, old, new_symbol=new, new_underlying=new, deliverable=f"100 {new}")


def reduce(number, amount, **more):
    terms = {"event": "special_dividend", "strike_reduction": amount, "deliverable": "100 XYZ"}
    return occ(number, DAY, **terms, **more)


def awaited(desk):
    return [item.action or item.kind for item in desk.status().awaiting]


def findings(action):
    return {finding.code: finding for finding in action.findings}


# Two actions on one day


@either_number
@either_order
@pytest.mark.parametrize("holds_both", [True, False])
def test_actions_of_one_day_choose_their_series_as_of_the_previous_close(
    desk, one, other, order, holds_both
):
    hold_class(desk, "BID", 2)
    if holds_both:
        hold_class(desk, "TGT", 3)
    merger = occ(other, DAY, "TGT", new_symbol="TGT1", deliverable="9 TGT + 1241.00 USD")
    adjust(desk, *[rename(one, "BID", "TGT"), merger][::order])
    merged = ["A TGT1 100 3/0 9 TGT + 1241.00 USD"] * holds_both
    assert (desk.held(DAY), awaited(desk)) == (["A TGT 100 2/0 100 TGT", *merged], [])


@either_number
def test_a_ticker_passes_from_one_company_to_another_in_a_day(desk, one, other):
    hold_class(desk, "AAA", 2)
    hold_class(desk, "BBB", 3)
    adjust(desk, rename(other, "BBB", "CCC"), rename(one, "AAA", "BBB"))
    assert desk.held(DAY) == ["A BBB 100 2/0 100 BBB", "A CCC 100 3/0 100 CCC"]


@either_number
def test_a_symbol_taken_over_on_the_day_is_not_adjusted_at_euronext(desk, one, other):
    hold(desk, (50, 1, 0), symbol="ABC")
    desk.adjust(euronext(f"CA{one}", DAY, **{"new_symbol.ABC": "DEF"}))
    desk.adjust(euronext(f"CA{other}", DAY, "DEF", isin=OTHER_ISIN, ratio="0.8"))
    assert desk.held(DAY) == [f"A DEF 50 1/0 100 {ISIN}"]


@either_number
@either_order
def test_an_action_that_follows_another_of_its_day_sees_the_new_root(desk, one, other, order):
    hold_class(desk, "BID", 2)
    terms = {"new_symbol": "TGT1", "deliverable": "9 TGT", "follows": f"OCC-{one}"}
    adjust(desk, *[rename(one, "BID", "TGT"), occ(other, DAY, "TGT", **terms)][::order])
    assert desk.held(DAY) == ["A TGT1 100 2/0 9 TGT"]


@either_number
@either_order
def test_follows_orders_the_actions_of_a_day(desk, one, other, order):
    hold(desk, (100, 1, 0))
    adjust(desk, *[reduce(other, 5), split(one, DAY, 2, follows=f"OCC-{other}")][::order])
    assert (desk.held(DAY), awaited(desk)) == (["A XYZ 47.5 2/0 100 XYZ"], [])


@either_number
def test_a_root_that_is_split_and_then_given_up_in_a_day_does_not_list_itself(desk, one, other):
    terms = {"new_symbol": "BID1", "new_underlying": "BID", "deliverable": "9 BID"}
    adjust(desk, split(one, DAY, 2), occ(other, DAY, follows=f"OCC-{one}", **terms))
    desk.book("positions", "2024-03-26,M1,A,XYZ241220C00020000,,,,3,0")
    assert (desk.held("2024-03-26"), awaited(desk)) == ([], ["suspense"])


def test_follows_orders_three_actions_of_a_day(desk):
    hold(desk, (100, 1, 0))
    adjust(desk, reduce(3, 5), split(2, DAY, 2, follows="OCC-3"))
    last = desk.announce(reduce(1, "0.50", follows="OCC-2"))
    desk.apply(last.id, accept=set(findings(last)) & {"looks_like_known_action"}, reason="another")
    assert desk.held(DAY) == ["A XYZ 47 2/0 100 XYZ"]


@either_number
def test_an_order_that_matters_and_is_not_given_stops_for_a_person(desk, one, other):
    hold(desk, (100, 1, 0))
    desk.adjust(reduce(other, 5))
    second = desk.announce(split(one, DAY, 2))
    assert findings(second)["order_unknown"].severity == "blocking"
    with pytest.raises(BlockedError):
        desk.apply(second.id)
    desk.amend(second.id, {"follows": f"OCC-{other}"}, reason="the memo says so")
    desk.apply(second.id)
    assert (desk.held(DAY), awaited(desk)) == (["A XYZ 47.5 2/0 100 XYZ"], [])


def test_an_unknown_order_is_shown_when_the_series_come_after_both_actions(desk):
    adjust(desk, reduce(2, 5), split(1, DAY, 2))
    hold(desk, (100, 1, 0))
    assert set(awaited(desk)) & {"OCC-1", "OCC-2"}


@either_number
def test_an_order_that_does_not_matter_stops_nobody(desk, one, other):
    hold(desk, (50, 1, 0), symbol="ABC")
    desk.adjust(euronext(f"CA{one}", DAY, event="split", ratio="0.5", position_factor=2))
    desk.adjust(euronext(f"CA{other}", DAY, special_dividend=10, cum_price=50))
    assert (desk.held(DAY), awaited(desk)) == ([f"A ABC 20 2/0 125 {ISIN}"], [])


@either_number
@either_order
@pytest.mark.parametrize("is_priced_late", [False, True])
def test_equalisation_after_a_split_of_the_same_day_uses_the_split_price(
    desk, one, other, order, is_priced_late
):
    hold(desk, (100, 10, 0), symbol="ABC")
    price = f"2024-03-15,ABC,{CALL},100,10"
    if not is_priced_late:
        desk.book("prices", price)
    doubling = euronext(f"CA{one}", DAY, old_shares=1, new_shares=2, position_factor=2)
    dividend = euronext(f"CA{other}", DAY, special_dividend=3, cum_price=100, follows=f"CA{one}")
    adjust(desk, *[doubling, dividend][::order])
    desk.book("prices", price)
    # 20 contracts × 5 × (100 − 103 × 0.97)
    assert [(row.type, row.amount) for row in desk.cash()] == [("equalisation", 9)]


def test_a_future_adjusted_twice_in_a_day_is_margined_once_from_both_ratios(desk):
    future = "AB6,future,2024-12-20,"
    desk.book("contracts", f"2024-03-01,EURONEXT,{future},{ISIN},100,EUR")
    desk.book("positions", f"2024-03-01,M1,A,{future},10,0")
    desk.book("prices", f"2024-03-15,{future},100", f"{DAY},{future},41")
    desk.adjust(euronext("CA1", DAY, "AB6", old_shares=1, new_shares=2, position_factor=2))
    desk.adjust(euronext("CA2", DAY, "AB6", special_dividend=10, cum_price=50, follows="CA1"))
    assert desk.contracts(as_of=DAY)[0].reference_price == 40
    assert sum(row.amount for row in desk.cash()) == 20 * 125 * (41 - 40)


# A chain whose first link changes


def chain(desk, **stated):
    hold(desk, (100, 1, 0))
    desk.adjust(SPIN_OFF)
    desk.adjust(occ(2, "2024-06-03", "XYZ1", deliverable="100 XYZ + 25 SPN + 40.00 USD", **stated))
    assert awaited(desk) == []


either_wording = pytest.mark.parametrize(
    "stated", [{}, {"follows": "OCC-1"}, {"old_deliverable": "100 XYZ + 25 SPN"}], ids=str
)


@either_wording
def test_amending_the_first_link_of_a_chain_puts_the_second_to_a_person(desk, stated):
    chain(desk, **stated)
    desk.amend("OCC-1", {"deliverable": "100 XYZ + 20 SPN"}, reason="corrected")
    desk.apply("OCC-1")
    assert "OCC-2" in awaited(desk)
    mended = {"deliverable": "100 XYZ + 20 SPN + 40.00 USD"}
    mended |= {key: "100 XYZ + 20 SPN" for key in stated if key == "old_deliverable"}
    desk.amend("OCC-2", mended, reason="as the first")
    desk.apply("OCC-2")
    assert desk.held("2024-06-03") == ["A XYZ1 100 1/0 100 XYZ + 20 SPN + 40.00 USD"]
    assert awaited(desk) == []


@either_wording
def test_a_correcting_notice_for_the_first_link_puts_the_second_to_a_person(desk, stated):
    chain(desk, **stated)
    desk.adjust(reverse_split(3, DAY, "100 XYZ + 20 SPN", replaces="OCC-1"))
    assert "OCC-2" in awaited(desk)
    desk.replay()
    assert "OCC-2" in awaited(desk)


@either_wording
def test_withdrawing_the_first_link_puts_the_second_to_a_person(desk, stated):
    chain(desk, **stated)
    desk.withdraw("OCC-1", reason="called off")
    assert "OCC-2" in awaited(desk)
    desk.withdraw("OCC-2", reason="so is this")
    assert (desk.held("2024-06-03"), awaited(desk)) == (["A XYZ 100 1/0 100 XYZ"], [])


def test_postponing_the_first_link_past_the_second_puts_it_to_a_person(desk):
    chain(desk)
    desk.amend("OCC-1", {"effective_date": "2024-06-10"}, reason="postponed")
    desk.apply("OCC-1")
    assert "OCC-2" in awaited(desk)


def test_moving_the_first_link_by_a_day_troubles_nobody(desk):
    chain(desk)
    desk.amend("OCC-1", {"effective_date": "2024-03-19"}, reason="postponed")
    desk.apply("OCC-1")
    assert awaited(desk) == []


@pytest.mark.parametrize(("basket", "asked"), [("100 XYZ", ["OCC-2"]), ("100 XYZ + 25 SPN", [])])
def test_a_link_that_comes_late_questions_a_basket_that_lacks_it(desk, basket, asked):
    hold(desk, (100, 1, 0))
    desk.adjust(occ(2, "2024-06-03", new_symbol="XYZ1", deliverable=f"{basket} + 40.00 USD"))
    desk.adjust(occ(1, DAY, new_symbol="XYZ", deliverable="100 XYZ + 25 SPN"))
    assert awaited(desk) == asked


def test_a_link_that_comes_late_and_takes_the_series_away_puts_the_second_to_a_person(desk):
    hold(desk, (100, 1, 0))
    adjust(desk, split(2, "2024-06-03", 2), SPIN_OFF)
    assert (desk.held("2024-06-03"), awaited(desk)) == (
        ["A XYZ1 100 1/0 100 XYZ + 25 SPN"],
        ["OCC-2"],
    )


@pytest.mark.parametrize(
    ("change", "asked"),
    [
        ({"deliverable": "100 XYZ + 20 SPN"}, ["OCC-2"]),
        (None, ["OCC-2"]),
        ({"effective_date": "2024-03-19"}, []),
    ],
    ids=str,
)
def test_a_chain_is_questioned_before_the_books_have_its_series(desk, change, asked):
    adjust(desk, SPIN_OFF, occ(2, "2024-06-03", "XYZ1", deliverable="100 XYZ + 25 SPN + 40.00 USD"))
    if change:
        desk.apply(desk.amend("OCC-1", change, reason="corrected").id)
    else:
        desk.withdraw("OCC-1", reason="called off")
    hold(desk, (100, 1, 0))
    assert awaited(desk) == asked


def test_a_published_lot_is_checked_again_when_the_ratio_before_it_is_corrected(desk):
    hold(desk, (50, 0, 0), symbol="ABC")
    desk.adjust(euronext("CA1", DAY, ratio="0.8"))
    second = desk.announce(euronext("CA2", "2024-09-02", ratio="0.625", **{"lot.ABC": 200}))
    blocking = [one.code for one in second.findings if one.severity == "blocking"]
    desk.apply("CA2", accept=blocking, reason="the lot was adjusted before")
    assert awaited(desk) == []
    desk.amend("CA1", {"ratio": "0.64"}, reason="corrected")
    desk.apply("CA1")
    assert "CA2" in awaited(desk)


# Whose ticker it is


@either_order
@pytest.mark.parametrize(
    "later",
    [
        split(2, "2024-09-03", 2),
        reverse_split(2, "2024-09-03", "10 XYZ"),
        rename(2, "XYZ", "NEW", "2024-09-03"),
        occ(2, "2024-09-03", strike_reduction=5, deliverable="100 XYZ"),
    ],
    ids=["split", "reverse split", "rename", "dividend"],
)
def test_a_series_that_delivers_cash_is_untouched_by_the_tickers_next_owner(desk, later, order):
    hold(desk, (50, 1, 0))
    adjust(desk, *[occ(1, DAY, deliverable="5500.00 USD"), later][::order])
    assert desk.held("2024-09-03") == ["A XYZ 50 1/0 5500.00 USD"]


def test_the_next_owners_own_series_are_adjusted_beside_the_one_that_delivers_cash(desk):
    hold(desk, (50, 1, 0))
    desk.adjust(occ(1, DAY, deliverable="5500.00 USD"))
    hold_class(desk, "XYZ", 3, day="2024-08-01", expiry="2025-03-21")
    desk.adjust(split(2, "2024-09-03", 2))
    assert desk.held("2024-09-03") == ["A XYZ 50 1/0 5500.00 USD", "A XYZ 50 6/0 100 XYZ"]


@pytest.mark.parametrize(
    ("said", "status"), [({}, "needs_review"), ({"follows": "OCC-1"}, "ready")]
)
def test_a_second_cash_merger_under_one_ticker_stops_for_a_person(desk, said, status):
    hold(desk, (50, 1, 0))
    desk.adjust(occ(1, DAY, deliverable="5500.00 USD"))
    assert desk.announce(occ(2, "2024-09-03", deliverable="1200.00 USD", **said)).status == status


def test_a_memo_for_a_standard_class_does_not_drop_a_baskets_cash(desk):
    hold(desk, (50, 1, 0))
    desk.adjust(occ(1, DAY, deliverable="100 XYZ + 500.00 USD"))
    assert "deliverable_differs" in findings(desk.announce(split(2, "2024-09-03", 2)))


def test_a_series_that_delivers_cash_still_has_its_expiry_brought_forward(desk):
    hold(desk, (50, 1, 0))
    desk.adjust(occ(1, DAY, deliverable="5500.00 USD"))
    desk.adjust(occ(2, "2024-03-19", new_expiry="2024-04-19"))
    assert [str(row.expiry) for row in desk.positions(as_of="2024-03-19")] == ["2024-04-19"]


@pytest.mark.parametrize("share", ["SPN", "XYZ"])
@pytest.mark.parametrize("kind", ["split", "rename", "merger"])
def test_a_memo_on_a_baskets_share_that_omits_the_basket_gets_a_warning(desk, share, kind):
    hold(desk, (100, 1, 0))
    desk.adjust(SPIN_OFF)
    terms = {
        "split": {"contract_multiplier": 2, "strike_divisor": 2, "deliverable": f"100 {share}"},
        "rename": {"new_symbol": "NEW", "new_underlying": "NEW", "deliverable": "100 NEW"},
        "merger": {"deliverable": "1200.00 USD"},
    }
    action = desk.announce(occ(2, "2024-09-03", share, **terms[kind]))
    assert any("XYZ1" in one.message for one in action.findings if one.severity == "warning")


def test_a_notice_on_a_packages_share_that_omits_the_package_gets_a_warning(desk):
    hold(desk, (50, 1, 0), symbol="ABC")
    desk.adjust(euronext("CA1", DAY, package=f"1 {ISIN} + 0.25 {OTHER_ISIN}"))
    action = desk.announce(euronext("CA2", "2024-09-02", "SPN", isin=OTHER_ISIN, ratio="0.8"))
    assert any("ABC" in one.message for one in action.findings if one.severity == "warning")


# Cash in lieu across later actions


def exercise_fraction(desk, expiry):
    """Exercise 2 on 19 April, and keep a later series in the class."""
    for each in {expiry, "2024-12-20"}:
        hold_class(desk, "XYZ", 3, expiry=each)
    desk.adjust(FRACTION)
    desk.book("trades", f"2024-04-19,E1,M1,A,XYZ1,call,{expiry},100,,2,,exercise", more="type")


def pricing(deliverable, root="XYZ1"):
    return occ(3, "2024-05-06", root, deliverable=deliverable, prices_cash_in_lieu="yes")


def owed(desk, as_of="2024-05-06"):
    rows = desk.deliveries(as_of=as_of)
    return {row.leg: (row.amount, row.status) for row in rows if row.leg != "strike"}


either_expiry = pytest.mark.parametrize("expiry", ["2024-04-19", "2024-12-20"])
PRICED = {"shares": (24, "final"), "cash_in_lieu": (Decimal("16.36"), "final")}


@either_expiry
@either_order
def test_cash_added_after_an_exercise_is_not_taken_for_its_cash_in_lieu(desk, expiry, order):
    exercise_fraction(desk, expiry)
    dividend = occ(2, "2024-04-29", "XYZ1", deliverable="12 XYZ + CIL 0.5 XYZ + 24.00 USD")
    adjust(desk, *[dividend, pricing("12 XYZ + 32.18 USD")][::order])
    assert owed(desk) == PRICED


@either_expiry
@either_order
@pytest.mark.parametrize("root", ["XYZ1", "NEW1"])
def test_cash_in_lieu_is_priced_across_a_change_of_ticker(desk, expiry, order, root):
    exercise_fraction(desk, expiry)
    terms = {"new_symbol": root, "new_underlying": "NEW", "deliverable": "12 NEW + CIL 0.5 NEW"}
    renamed = occ(2, "2024-04-29", "XYZ1", **terms)
    adjust(desk, *[renamed, pricing("12 NEW + 8.18 USD", root)][::order])
    assert owed(desk) == PRICED
    assert owed(desk, "2024-05-03")["cash_in_lieu"] == (None, "pending")


def test_cash_in_lieu_is_priced_when_no_series_of_the_class_is_left(desk):
    hold_class(desk, "XYZ", 2, expiry="2024-04-19")
    desk.adjust(FRACTION)
    desk.book("trades", "2024-04-19,E1,M1,A,XYZ1,call,2024-04-19,100,,2,,exercise", more="type")
    desk.adjust(occ(2, "2024-04-29", "XYZ1", deliverable="12 XYZ + CIL 0.5 XYZ + 24.00 USD"))
    desk.adjust(pricing("12 XYZ + 32.18 USD"))
    assert owed(desk) == PRICED


@either_expiry
def test_unpriced_cash_in_lieu_on_an_exercise_awaits_a_person(desk, expiry):
    exercise_fraction(desk, expiry)
    assert awaited(desk)
    desk.adjust(pricing("12 XYZ + 8.18 USD"))
    assert awaited(desk) == []
    desk.withdraw("OCC-3", reason="the wrong price")
    assert (owed(desk)["cash_in_lieu"], bool(awaited(desk))) == ((None, "pending"), True)


@either_expiry
@pytest.mark.parametrize(
    "stated",
    [{"cash_in_lieu": "8.18"}, {"old_deliverable": "12 XYZ + CIL 0.5 XYZ + 24.00 USD"}],
    ids=str,
)
def test_a_pricing_shows_that_a_dividends_memo_is_missing(desk, expiry, stated):
    hold_class(desk, "XYZ", 2, expiry=expiry)
    desk.adjust(FRACTION)
    desk.book("trades", f"2024-04-19,E1,M1,A,XYZ1,call,{expiry},100,,2,,exercise", more="type")
    terms = {"deliverable": "12 XYZ + 32.18 USD", "prices_cash_in_lieu": "yes"} | stated
    assert "deliverable_differs" in findings(desk.announce(occ(3, "2024-05-06", "XYZ1", **terms)))
    desk.adjust(occ(2, "2024-04-29", "XYZ1", deliverable="12 XYZ + CIL 0.5 XYZ + 24.00 USD"))
    desk.apply("OCC-3")
    assert owed(desk) == PRICED


def test_a_pricing_that_gives_no_check_says_what_it_takes_the_cash_in_lieu_to_be(desk):
    exercise_fraction(desk, "2024-04-19")
    assert "taken to be 32.18 a contract" in desk.adjust(pricing("12 XYZ + 32.18 USD")).message


def test_a_second_pricing_blocks_unless_it_replaces_the_first(desk):
    exercise_fraction(desk, "2024-12-20")
    desk.adjust(pricing("12 XYZ + 8.00 USD"))
    terms = {"deliverable": "12 XYZ + 8.18 USD", "prices_cash_in_lieu": "yes"}
    assert desk.announce(occ(4, "2024-05-08", "XYZ1", **terms)).status == "needs_review"
    desk.apply(desk.amend("OCC-4", {"replaces": "OCC-3"}, reason="it corrects the price").id)
    assert owed(desk, "2024-05-08") == PRICED


# Dividend futures that are listed after an action


def list_dividend_future(desk, venue, day, expiry="2024-12-20", isin=ISIN):
    desk.book("contracts", f"{day},{venue},AB8,dividend_future,{expiry},,{isin},10000,EUR")


def four_for_one(venue, symbols, **more):
    terms = euronext("CA1", "2024-06-10", symbols, old_shares=1, new_shares=4, **more)
    return terms.replace("EURONEXT", venue) + "position_factor = 4\n" * (venue == "EURONEXT")


def edsp(desk):
    return [row.edsp for row in desk.edsp(as_of="2024-12-20") if row.expiry.month == 12]


@pytest.mark.parametrize("venue", ["EURONEXT", "EUREX"])
@pytest.mark.parametrize("symbols", ["AB8", "ABC"])
@pytest.mark.parametrize("has_earlier_maturity", [False, True])
@either_order
def test_dividends_before_a_split_count_times_its_ratio_in_a_future_listed_after_it(
    desk, venue, symbols, has_earlier_maturity, order
):
    if has_earlier_maturity:
        list_dividend_future(desk, venue, "2024-01-02", "2024-09-20")
    for command in [
        lambda: desk.book("dividends", f"{ISIN},2024-04-15,4.00,EUR"),
        lambda: desk.adjust(four_for_one(venue, symbols)),
        lambda: list_dividend_future(desk, venue, "2024-07-01"),
        lambda: desk.book("dividends", f"{ISIN},2024-10-15,0.50,EUR"),
    ][::order]:
        command()
    assert edsp(desk) == [Decimal("1.5000")]
    desk.withdraw("CA1", reason="called off")
    assert edsp(desk) == [Decimal("4.5000")]


def test_a_future_listed_after_a_new_isin_counts_the_old_isins_dividends(desk):
    desk.book("dividends", f"{ISIN},2024-04-15,4.00,EUR", f"{OTHER_ISIN},2024-10-15,0.50,EUR")
    desk.adjust(four_for_one("EURONEXT", "AB8", new_isin=OTHER_ISIN))
    list_dividend_future(desk, "EURONEXT", "2024-07-01", isin=OTHER_ISIN)
    assert edsp(desk) == [Decimal("1.5000")]


def test_a_future_listed_between_two_actions_counts_both_ratios(desk):
    desk.book("dividends", f"{ISIN},2024-04-15,4.00,EUR", f"{ISIN},2024-08-15,0.50,EUR")
    desk.adjust(four_for_one("EURONEXT", "AB8"))
    list_dividend_future(desk, "EURONEXT", "2024-07-01")
    desk.adjust(euronext("CA2", "2024-10-01", "AB8", ratio="0.8"))
    assert edsp(desk) == [Decimal("1.2000")]


@pytest.mark.parametrize("other", ["EUREX", "EURONEXT"])
def test_an_event_that_two_markets_publish_counts_once_and_at_the_futures_own_ratio(desk, other):
    desk.book("dividends", f"{ISIN},2024-04-15,4.00,EUR")
    desk.adjust(euronext("CA1", "2024-06-10", "EEE", ratio="0.801").replace("EURONEXT", other))
    desk.adjust(euronext("CA2", "2024-06-10", "AB8", ratio="0.8"))
    list_dividend_future(desk, "EURONEXT", "2024-07-01")
    assert edsp(desk) == [Decimal("3.2000")]
