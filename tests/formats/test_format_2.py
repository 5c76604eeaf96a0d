"""A ledger stored in format 2 must open, whole, in every later release.

Account A of M1 takes on 5 XYZ calls at each strike from 100 to 360, and a file of trades is loaded
and unloaded. The run for 2024-03-18 applies a 2-for-1 split and a sale of 3 at 50, which the
report lacks, and the day is signed off. A purchase of 1 under the stale strike 200 is settled as
the adjusted series. Account B's NEW call is in a chain whose first link, OCC-3, is withdrawn.
"""

import pytest

from tests.desk import Desk
from tests.formats.test_format_1 import DUMP, restored
from tests.scenarios.terms import trade

HEAD = "c3aaf06c6aaa7a29b13d628f89456b2636fa589eef1bfef9d3569b8330b13244"
LONG = dict.fromkeys(range(50, 190, 10), 10) | {50: 7, 100: 11}


@pytest.fixture
def old(tmp_path):
    with Desk(tmp_path, restored(tmp_path, DUMP.with_name("format-2.sql"))) as desk:
        yield desk


def test_it_verifies_and_gives_its_known_answers(old):
    assert old.verify(head=HEAD).finding == ""
    assert {row.strike: row.long for row in old.positions(as_of="2024-03-19", account="A")} == LONG
    (found,) = old.breaks()
    assert (found.cause, found.long, found.ccp_long) == ("trade_timing", 7, 10)
    assert (found.owner, [one.text for one in found.comments]) == ("operations", ["asked"])
    assert old.day("2024-03-18").state == "signed_off"
    assert [one.id for one in old.actions() if one.status == "withdrawn"] == ["OCC-3", "OCC-2"]
    assert [one.action for one in old.status().awaiting if one.action] == ["OCC-4"]


def test_it_can_be_written_to(old):
    old.book("trades", trade("2024-03-20", "T3", "sell", 12, 100))
    assert "A XYZ 100 0/1 100 XYZ" in old.held("2024-03-20")
    assert old.verify(head=HEAD).ok
