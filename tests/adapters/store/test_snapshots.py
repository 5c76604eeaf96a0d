"""A day stores again only what it has moved, and the layers add up to the books."""

from collections import Counter
from datetime import date, timedelta
from random import Random

import pytest

from domain.books.outcomes import Movement
from domain.positions.accounts import Accounts
from exdate import InputError
from projections import holdings
from tests.adapters.store.ledgers import sql
from tests.scenarios.terms import hold, split, trade

STRIKES = range(1, 61)


def kept(desk):
    query = "SELECT stream, sequence FROM snapshots WHERE stream LIKE 'MemberPositions%%'"
    rows = sql(desk.location, query)
    return {"recent" if stream.endswith("+") else "whole": at for stream, at in rows}


def test_days_of_trades_rewrite_the_whole_snapshot_only_now_and_then(any_desk, monkeypatch):
    desk, random, net = any_desk, Random(0), Counter(dict.fromkeys(STRIKES, 3))
    hold(desk, *((strike, 3, 0) for strike in STRIKES))
    wholes, expected = {kept(desk)["whole"]}, {}
    for day in (date(2024, 3, 4) + timedelta(days) for days in range(16)):
        strike, side = random.choice(STRIKES), random.choice(["buy", "sell", "sell"])
        desk.book("trades", trade(day, f"T{day}", side, 3, strike))
        net[strike] += 3 if side == "buy" else -3
        expected[day] = [f"{at},0,{max(n, 0)},{max(-n, 0)}" for at, n in net.items() if n]
        wholes.add(kept(desk)["whole"])
    assert 1 < len(wholes) <= 4
    assert desk.verify(rules=True).ok
    monkeypatch.setattr(holdings, "LARGE_ROWS", 0)
    for day in list(expected)[::3]:
        lines = desk.run("positions", "--as-of", day, "--format", "csv").out.splitlines()[1:]
        assert [",".join(line.split(",")[5:9]) for line in lines] == expected[day]


@pytest.fixture
def layered(desk):
    hold(desk, *((strike, 3, 0) for strike in STRIKES))
    desk.book(
        "trades", trade("2024-03-05", "T1", "sell", 3, 2), trade("2024-03-05", "T2", "buy", 1, 4)
    )
    assert kept(desk).keys() == {"whole", "recent"}
    return desk


def test_a_late_trade_and_a_split_start_from_both_layers(layered):
    layered.book("trades", trade("2024-03-04", "T0", "sell", 1, 2))
    layered.adjust(split(1, "2024-03-18", 2))
    assert layered.held("2024-03-18")[1:4] == [
        "A XYZ 1 0/2 100 XYZ",
        "A XYZ 1.5 6/0 100 XYZ",
        "A XYZ 2 8/0 100 XYZ",
    ]


def test_a_lost_layer_is_made_up_from_the_log(layered):
    sql(layered.location, "DELETE FROM snapshots WHERE stream LIKE '%+'")
    layered.book("trades", trade("2024-03-06", "T3", "sell", 1, 2))
    assert layered.held("2024-03-06")[1] == "A XYZ 2 0/1 100 XYZ"


def test_a_changed_layer_fails_verification(layered):
    whole = "SELECT state FROM snapshots WHERE stream LIKE 'Member%' AND stream NOT LIKE '%+'"
    sql(layered.location, f"UPDATE snapshots SET state = ({whole}) WHERE stream LIKE '%+'")
    assert "differs from the events" in layered.verify().finding


def test_layers_that_add_up_to_more_than_can_be_counted_are_refused():
    most, day = 2**63 - 1, date(2024, 3, 4)
    accounts = Accounts().moved([Movement(day, "A", 7, 0, 0, most, 0)], 1).merged()
    with pytest.raises(InputError, match="account A would hold more than can be counted"):
        accounts.moved([Movement(day, "A", 7, most, 0, most + 1, 0)], 1)
