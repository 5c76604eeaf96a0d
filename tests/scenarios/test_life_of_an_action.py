"""First, final and correcting notices; amending, accepting, applying and withdrawing."""

from itertools import permutations

import pytest

from exdate import BlockedError, InputError, NotFoundError
from exdate.demo import DATA
from tests.desk import Desk
from tests.scenarios.terms import ISIN, OTHER_ISIN, euronext, hold, occ, reverse_split, split, trade

DIVIDEND = {"event": "special_dividend", "special_dividend": "10"}
FIRST = euronext("CA240301DE", "2024-03-18", **DIVIDEND)
FINAL = euronext(
    "CA240315DE", "2024-03-18", **DIVIDEND, cum_price=100, ratio="0.9", replaces="CA240301DE"
)
CORRECTION = euronext(
    "CA240318DE", "2024-03-18", **DIVIDEND, cum_price=50, ratio="0.8", replaces="CA240315DE"
)


@pytest.mark.parametrize("notices", list(permutations([FIRST, FINAL, CORRECTION])), ids=range(6))
def test_notices_of_one_action_join_in_any_order(desk, notices):
    hold(desk, (50, 1, 0), symbol="ABC")
    for terms in notices:
        desk.announce(terms)
    assert [(action.id, action.status) for action in desk.actions()] == [("CA240301DE", "ready")]
    desk.apply("CA240315DE")
    assert desk.held("2024-03-18") == [f"A ABC 40 1/0 125 {ISIN}"]


def test_a_first_notice_that_comes_after_its_final_leaves_the_action_applied(desk):
    hold(desk, (50, 1, 0), symbol="ABC")
    desk.adjust(FINAL)
    assert desk.announce(FIRST).status == "applied"


def test_an_action_that_needs_review_is_not_applied(desk):
    hold(desk, (50, 1, 0), symbol="ABC")
    assert desk.announce(FIRST).status == "needs_review"
    head = desk.status().sequence
    with pytest.raises(BlockedError, match="cum_price"):
        desk.apply("CA240301DE", accept=["missing_term"], reason="in a hurry")
    assert [one.status for one in desk.apply_due("2024-03-18")] == ["needs_review"]
    assert desk.status().sequence == head


def test_a_setting_does_not_silently_overrule_a_later_notice(desk):
    desk.announce(FIRST)
    desk.amend("CA240301DE", {"effective_date": "2024-03-19", "cum_price": 100}, reason="by phone")
    action = desk.announce(FINAL)
    assert [finding.code for finding in action.findings] == ["setting_overruled"]
    assert desk.amend(action.id, {"effective_date": ""}, reason="as published").status == "ready"


def test_a_notice_like_a_known_action_blocks_until_a_person_says_it_replaces_it(desk):
    hold(desk, (100, 1, 0))
    desk.adjust(split(1, "2024-03-18", 2))
    postponed = desk.announce(split(2, "2024-03-25", 2))
    assert [finding.code for finding in postponed.findings] == ["looks_like_known_action"]
    assert desk.amend("OCC-2", {"replaces": "OCC-1"}, reason="postponed").id == "OCC-1"
    desk.apply("OCC-2")
    assert desk.held("2024-03-22") == ["A XYZ 100 1/0 100 XYZ"]
    assert desk.held("2024-03-25") == ["A XYZ 50 2/0 100 XYZ"]


def test_a_second_action_with_the_same_terms_is_applied_once_accepted(desk):
    hold(desk, (100, 1, 0))
    desk.adjust(split(1, "2024-03-18", 2))
    desk.adjust(split(2, "2024-06-03", 2), accept=["looks_like_known_action"], reason="a second")
    assert desk.held("2024-06-03") == ["A XYZ 25 4/0 100 XYZ"]


def test_two_texts_with_one_number_stop_for_a_person(desk):
    desk.announce(split(1, "2024-03-18", 2))
    assert [f.code for f in desk.announce(split(1, "2024-03-18", 3)).findings] == ["same_number"]


@pytest.mark.parametrize(
    ("terms", "code"),
    [
        ({"isin": OTHER_ISIN}, "isin_differs"),
        ({"lot.ABC": 113, "standard_lot.ABC": 102}, "lot_differs"),
    ],
)
def test_a_notice_is_checked_against_the_books(desk, terms, code):
    hold(desk, (50, 1, 0), symbol="ABC")
    action = desk.announce(euronext("CA1", "2024-03-18", ratio="0.9", **terms))
    assert action.status == "needs_review"
    assert code in [finding.code for finding in action.findings]


def test_an_acceptance_covers_only_the_version_that_it_was_given_on(desk):
    hold(desk, (50, 1, 0), symbol="ABC")
    terms = euronext("CA1", "2024-03-18", ratio="0.9", isin=OTHER_ISIN)
    desk.adjust(terms, accept=["isin_differs"], reason="our ISIN is out of date")
    assert desk.amend("CA1", {"ratio": "0.8"}, reason="corrected").status == "needs_review"


def test_an_approval_is_for_the_version_that_was_shown(desk):
    shown = desk.announce(split(1, "2024-03-18", 2))
    desk.amend("OCC-1", {"effective_date": "2024-03-19"}, reason="postponed")
    with pytest.raises(BlockedError, match="version 2, not 1"):
        desk.apply("OCC-1", version=shown.version)


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ({"strike_reduction": "5"}, "strike of XYZ 2024-12-20 5 call would be zero or less"),
        ({"multiplier": "0"}, "multiplier"),
        ({"strike_reducton": "1"}, "unknown key 'strike_reducton'"),
    ],
)
def test_an_impossible_amendment_is_refused_by_name(desk, settings, named):
    hold(desk, (5, 1, 0))
    desk.announce(occ(1, "2024-03-18", strike_reduction=1, deliverable="100 XYZ"))
    head = desk.status().sequence
    with pytest.raises(InputError, match=named):
        desk.amend("OCC-1", settings, reason="a slip")
    assert desk.status().sequence == head


def test_a_withdrawal_restates_the_actions_after_it_and_reopens_orders(any_desk):
    hold(any_desk, (120, 1, 0))
    any_desk.adjust(split(1, "2024-03-18", 2))
    any_desk.adjust(split(2, "2024-04-15", 3))
    any_desk.book("orders", trade("2024-03-15", "R1", "buy", 1, 120))
    any_desk.withdraw("OCC-1", reason="called off")
    assert any_desk.held("2024-04-15") == ["A XYZ 40 3/0 100 XYZ"]
    assert [any_desk.orders(as_of=day)[0].status for day in ("2024-04-12", "2024-04-15")] == [
        "open",
        "cancelled",
    ]
    with pytest.raises(BlockedError, match="withdrawn"):
        any_desk.apply("OCC-1")


def test_a_preview_shows_before_and_after_and_writes_nothing(desk):
    hold(desk, (100, 1, 2))
    desk.announce(split(1, "2024-03-18", 2))
    head = desk.status().sequence
    assert [(change.before, change.after) for change in desk.preview("OCC-1")] == [
        ("strike 100", "strike 50.00"),
        ("long 1, short 2", "long 2, short 4"),
    ]
    assert desk.status().sequence == head


def test_the_original_comes_back_byte_for_byte(any_desk):
    file = any_desk.folder / "memo.toml"
    file.write_text(split(1, "2024-03-18", 2), encoding="utf-16")
    any_desk.add_notices(file)
    assert any_desk.notice_source("OCC-1") == file.read_bytes()


def test_explain_tells_a_position_through_its_rename(any_desk):
    hold(any_desk, (5, 2, 0))
    any_desk.book("trades", trade("2024-03-19", "T1", "sell", 3, 5, "XYZ1"))
    any_desk.announce(reverse_split(1, "2024-03-18", "10 XYZ"))
    with Desk(any_desk.folder, any_desk.location, user="approver") as approver:
        approver.apply("OCC-1")
    life = any_desk.explain("A", "XYZ1")
    assert [(one.event, one.symbol, one.long, one.short, one.user) for one in life] == [
        ("SeriesListed", "XYZ", 0, 0, "analyst"),
        ("PositionsTakenOn", "XYZ", 2, 0, "analyst"),
        ("ContractRedesignated", "XYZ1", 2, 0, "approver"),
        ("DeliverableChanged", "XYZ1", 2, 0, "approver"),
        ("TradesBooked", "XYZ1", 0, 1, "analyst"),
    ]
    assert (life[3].source, life[3].line, life[3].after) == ("OCC-1", 6, "delivering 10 XYZ")
    assert any_desk.explain("A", "XYZ") == life
    with pytest.raises(NotFoundError):
        any_desk.explain("B", "XYZ")


@pytest.mark.parametrize("cut_first", [True, False])
def test_a_whole_notice_holds_against_a_cut_copy_of_it(desk, cut_first):
    whole = DATA / "notices" / "tomra.txt"
    text = whole.read_text()
    cut = desk.file(text[: text.index("Exercise Prices")], ".txt")
    desk.add_notices(*([cut, whole] if cut_first else [whole, cut]))
    assert [action.status for action in desk.actions()] == ["ready"]


def test_actions_and_status_can_be_seen_as_they_were_known(desk):
    desk.announce(FIRST)
    then = desk.status()
    desk.adjust(FINAL)
    assert [action.status for action in desk.actions(known_at=then.sequence)] == ["needs_review"]
    assert desk.status(known_at=then.sequence) == then


def test_the_history_shows_events_dated_ahead_unless_a_date_is_asked_for(desk):
    desk.announce(split(1, "2099-03-18", 2))
    assert "CorporateActionAnnounced" in [entry.event for entry in desk.history()]
    assert desk.history(as_of="2099-03-17") == []


def test_a_class_on_the_same_share_that_the_notice_leaves_out_gets_a_warning(desk):
    hold(desk, (50, 1, 0), symbol="ABD")
    action = desk.announce(euronext("CA1", "2024-03-18", ratio="0.9"))
    assert action.status == "ready"
    assert ["ABD" in f.message for f in action.findings if f.code == "class_not_named"] == [True]


def test_a_notice_that_cites_an_action_on_other_contracts_is_kept_apart(desk):
    desk.adjust(split(1, "2024-03-18", 2))
    stranger = occ(2, "2024-03-19", "QRS", new_symbol="QRS1", deliverable="5 QRS", replaces="OCC-1")
    assert [finding.code for finding in desk.announce(stranger).findings] == ["other_contracts"]
    desk.announce(stranger)
    assert [(one.id, one.version) for one in desk.actions()] == [("OCC-1", 1), ("OCC-2", 1)]
