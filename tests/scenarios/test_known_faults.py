"""Mistakes that other systems have made, each with its right answer."""

from decimal import Decimal

from tests.scenarios.terms import (
    CALL,
    ISIN,
    OTHER_ISIN,
    euronext,
    hold,
    occ,
    reverse_split,
    split,
    trade,
)


def test_two_spellings_of_a_series_are_one_series(desk):
    desk.book(
        "trades",
        "2024-03-01,T1,M1,A,GE    270115C00010000,,,,buy,1,1",
        "2024-03-01,T2,M1,A,GE270115C00010000,,,,buy,2,1",
        "2024-03-01,T3,M1,A,GE,call,2027-01-15,10.0,buy,4,1",
        "2024-03-01,T4,M1,A,GE,call,2027-01,10,buy,8,1",
    )
    assert desk.held("2024-03-01") == ["A GE 10 15/0 100 GE"]


def test_a_trade_meets_its_renamed_position(desk):
    hold(desk, (5, 0, 0))
    desk.book("trades", trade("2024-03-04", "T1", "buy", 6, 5))
    desk.adjust(reverse_split(1, "2024-03-18", "10 XYZ"))
    desk.book("trades", trade("2024-03-19", "T2", "sell", 6, 5, "XYZ1"))
    assert desk.held("2024-03-18") == ["A XYZ1 5 6/0 10 XYZ"]
    assert desk.held("2024-03-19") == []


def test_an_exercise_moves_the_deliverable_and_owes_cash_in_lieu_once_it_is_priced(desk):
    hold(desk, (5, 3, 0))
    desk.adjust(reverse_split(1, "2024-03-18", "12 XYZ + CIL 0.5 XYZ"))
    desk.book("trades", f"2024-03-19,E1,M1,A,XYZ1,{CALL},5,,2,,exercise", more="type")

    def moved(as_of):
        return {row.leg: (row.amount, row.status) for row in desk.deliveries(as_of=as_of)}

    unpriced = {
        "shares": (24, "final"),
        "cash_in_lieu": (None, "pending"),
        "strike": (-1000, "final"),
    }
    assert moved("2024-03-25") == unpriced
    pricing = {"deliverable": "12 XYZ + 8.18 USD", "prices_cash_in_lieu": "yes"}
    desk.adjust(occ(2, "2024-03-25", "XYZ1", **pricing))
    assert moved("2024-03-25") == unpriced | {"cash_in_lieu": (Decimal("16.36"), "final")}
    assert moved("2024-03-22") == unpriced
    assert desk.held("2024-03-25") == ["A XYZ1 5 1/0 12 XYZ + 8.18 USD"]


def test_new_strikes_do_not_collide_with_old_ones(desk):
    hold(desk, (100, 1, 0), (50, 3, 0))
    desk.adjust(split(1, "2024-03-18", 2))
    assert desk.held("2024-03-18") == ["A XYZ 25 6/0 100 XYZ", "A XYZ 50 2/0 100 XYZ"]


def test_a_relisted_root_is_not_adjusted(desk):
    hold(desk, (5, 2, 0))
    desk.book("trades", "2024-03-18,T1,M1,A,XYZ241220C00005000,,,,buy,1,1")
    desk.adjust(reverse_split(1, "2024-03-18", "10 XYZ"))
    assert desk.held("2024-03-18") == ["A XYZ 5 1/0 100 XYZ", "A XYZ1 5 2/0 10 XYZ"]


def test_new_terms_do_not_show_on_old_dates(desk):
    hold(desk, (100, 1, 0))
    desk.adjust(split(1, "2024-03-18", 2))
    assert desk.held("2024-03-17") == ["A XYZ 100 1/0 100 XYZ"]


def test_a_notice_saved_twice_is_applied_once_even_after_a_replay(desk):
    hold(desk, (100, 1, 0))
    terms = split(1, "2024-03-18", 10)
    desk.adjust(terms)
    head = desk.status().sequence
    again = desk.folder / "again.toml"
    again.write_text("# saved again\r\n" + terms.replace("\n", "\r\n"), encoding="utf-16")
    assert [action.status for action in desk.add_notices(again)] == ["applied"]
    desk.replay()
    assert "nothing changed" in desk.apply("OCC-1").message
    assert (desk.held("2024-03-18"), desk.status().sequence) == (["A XYZ 10 10/0 100 XYZ"], head)


def test_a_postponed_action_counts_once(desk):
    hold(desk, (5, 1, 0), day="2024-02-01")
    desk.adjust(reverse_split(1, "2024-03-01", "2 XYZ"))
    desk.amend("OCC-1", {"effective_date": "2024-03-08"}, reason="postponed")
    desk.apply("OCC-1")
    assert desk.held("2024-03-05") == ["A XYZ 5 1/0 100 XYZ"]
    assert desk.held("2024-03-08") == ["A XYZ1 5 1/0 2 XYZ"]


def test_a_correction_does_not_compound_and_the_earlier_belief_stays(desk):
    hold(desk, (5, 1, 0))
    desk.adjust(reverse_split(1, "2024-03-18", "8 XYZ + CIL 0.3333 XYZ"))
    believed = desk.status().sequence
    assert (
        desk.announce(reverse_split(2, "2024-03-18", "5 XYZ", replaces="OCC-1")).status == "ready"
    )
    assert desk.held("2024-03-18") == ["A XYZ1 5 1/0 8 XYZ + CIL 0.3333 XYZ"]
    desk.apply("OCC-2")
    assert desk.held("2024-03-18") == ["A XYZ1 5 1/0 5 XYZ"]
    assert desk.held("2024-03-18", known_at=believed) == ["A XYZ1 5 1/0 8 XYZ + CIL 0.3333 XYZ"]


def test_a_late_notice_comes_before_the_trades_of_its_day(desk):
    hold(desk, (100, 5, 0))
    desk.book("trades", trade("2024-03-21", "T1", "sell", 8, 50))
    desk.adjust(split(1, "2024-03-21", 2))
    assert desk.held("2024-03-21") == ["A XYZ 50 2/0 100 XYZ"]


def test_a_notice_for_a_tickers_new_owner_leaves_the_old_owners_series(desk):
    hold(desk, (100, 1, 0))
    desk.adjust(occ(1, "2024-03-11", new_symbol="NEW", new_underlying="NEW", deliverable="100 NEW"))
    hold(desk, (100, 3, 0), day="2024-04-01")
    desk.adjust(split(2, "2024-04-15", 2))
    assert desk.held("2024-04-15") == ["A NEW 100 1/0 100 NEW", "A XYZ 50 6/0 100 XYZ"]


def test_a_symbol_shared_with_another_share_is_told_apart_by_its_isin(desk):
    hold(desk, (100, 1, 0), symbol="ABC")
    desk.book("contracts", f"2024-03-04,EURONEXT,ABC,call,2025-03-21,80,{OTHER_ISIN},100,EUR")
    desk.book("positions", "2024-03-04,M1,A,ABC,call,2025-03-21,80,3,0")
    desk.adjust(euronext("CA1", "2024-03-18", isin=OTHER_ISIN, ratio="0.5", position_factor=2))
    assert desk.held("2024-03-18") == [
        f"A ABC 100 1/0 100 {ISIN}",
        f"A ABC 40 6/0 100 {OTHER_ISIN}",
    ]


def test_a_rename_is_no_trade_and_moves_no_cash(desk):
    hold(desk, (5, 0, 1))
    desk.adjust(reverse_split(1, "2024-03-18", "10 XYZ"))
    assert desk.held("2024-03-18") == ["A XYZ1 5 0/1 10 XYZ"]
    assert desk.cash() == []
    assert "TradesBooked" not in {entry.event for entry in desk.history()}
