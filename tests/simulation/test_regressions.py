"""Faults that the simulation found, each in its shortest form."""

import pytest

from tests.adapters.store.ledgers import AFTER, CALL, EX_DATE, stock
from tests.scenarios.terms import ISIN, OTHER_ISIN, euronext, occ


@pytest.mark.parametrize(("type", "long"), [("cancel", 10), ("correct", 16)])
def test_a_file_with_a_trade_and_its_correction_is_a_repeat_the_second_time(desk, type, long):
    trade = f"2025-11-12,T1,M1,A,{CALL},buy"
    rows = f"{trade},1,2.5,", f"{trade},3,2.5,{type}"
    assert stock(desk).book("trades", *rows, more="type").warnings == ()
    head = desk.status().head_hash
    assert desk.book("trades", *rows, more="type").repeated == 2
    assert desk.status().head_hash == head
    assert desk.held(EX_DATE) == [f"A ABC 20 {long}/0 100 ABC", AFTER[1]]
    assert desk.suspense(as_of=EX_DATE) == []


def test_a_trade_corrected_to_another_member_is_booked_once_and_can_be_cancelled(desk):
    wrong, right = (f"2025-11-12,T1,{holder},{CALL},buy,1,2.5" for holder in ("M2,C", "M1,A"))
    stock(desk).book("trades", wrong)
    desk.book("trades", f"{right},correct", more="type")
    desk.book("trades", wrong)
    assert desk.held(EX_DATE) == ["A ABC 20 12/0 100 ABC", AFTER[1]]
    desk.book("trades", f"{right},cancel", more="type")
    assert desk.held(EX_DATE) == AFTER


@pytest.mark.parametrize("strike", [10, 20, 30, 40])
def test_an_order_stays_open_when_another_class_is_renamed_into_its_series(desk, strike):
    old, new = (f"{root},call,2025-12-19,{strike}" for root in ("ABC", "DEF"))
    desk.book("contracts", f"2025-11-03,OCC,{old},ABC,100,USD", f"2025-11-03,OCC,{new},DEF,100,USD")
    desk.book("orders", f"2025-11-12,O1,M1,A,{new},buy,1,2.5")
    terms = 'symbols = "ABC"', 'new_symbol = "DEF"', 'deliverable = "100 DEF"'
    desk.adjust("\n".join(['venue = "OCC"', f'effective_date = "{EX_DATE}"', *terms]))
    assert [order.status for order in desk.orders(as_of=EX_DATE)] == ["open"]
    assert len(desk.contracts(as_of=EX_DATE)) == 1


@pytest.mark.parametrize("expiry", ["2014-06", "2014-06-20"])
def test_a_saturday_expiry_keeps_its_earlier_rows_when_it_is_brought_forward_a_day(desk, expiry):
    desk.book("contracts", "2014-06-11,OCC,ABC,put,2014-06-21,20,ABC,100,USD")
    desk.book("positions", f"2014-06-11,M1,A,ABC,put,{expiry},20,3,0")
    desk.adjust(occ(1, "2014-06-12", "ABC", new_expiry="2014-06-20"))
    assert [(str(row.expiry), row.long) for row in desk.positions(as_of="2014-06-12")] == [
        ("2014-06-20", 3)
    ]


def test_the_price_of_a_name_that_is_listed_again_is_not_the_adjusted_series(desk):
    old, new = (f"{symbol},future,2024-12-20," for symbol in ("AB6", "AB7"))
    listing = f"EURONEXT,{old},{ISIN},100,EUR"
    desk.book("contracts", f"2024-03-01,{listing}", f"2024-03-25,{listing}")
    desk.adjust(euronext("CA1", "2024-03-18", "AB6", **{"new_symbol.AB6": "AB7"}))
    desk.book("positions", f"2024-03-19,M1,A,{old},1,0")
    desk.settle("AB6", "adjusted", reason="a stale name")
    desk.book("prices", f"2024-03-22,{new},50", f"2024-03-25,{old},77")
    desk.adjust(euronext("CA2", "2024-03-25", "AB7", ratio="0.8"))
    assert [row.status for row in desk.cash()] == ["pending"]
    desk.book("prices", f"2024-03-25,{new},41")
    assert [row.amount for row in desk.cash()] == [125 * (41 - 40)]


def test_a_first_row_with_the_early_expiry_does_not_revive_the_later_ones(desk):
    desk.adjust(occ(1, "2025-11-13", "ABC", new_expiry="2025-11-20"))
    names = "ABC251120C00040000", "ABC251219C00025000"
    desk.book("positions", *(f"2025-11-19,M1,A,{name},,,,1,0" for name in names))
    assert desk.held("2025-11-19") == ["A ABC 40 1/0 100 ABC"]
    assert [row.strike for row in desk.suspense()] == [25]


def test_a_dividend_future_on_an_isin_that_has_gone_gets_no_edsp(desk):
    desk.adjust(euronext("CA1", "2024-03-18", "AB8", new_isin=OTHER_ISIN))
    desk.book("contracts", f"2024-04-02,EURONEXT,AB8,dividend_future,2024-12-20,,{ISIN},100,EUR")
    desk.book("dividends", f"{OTHER_ISIN},2024-05-15,2,EUR")
    (found,) = desk.edsp(as_of="2024-12-20")
    assert (found.edsp, f"had become {OTHER_ISIN}" in found.working) == (None, True)
