import sqlite3
from contextlib import closing
from datetime import date
from decimal import Decimal

import psycopg
import pytest

from tests.projections.dated_book import assert_answers_agree, keep_books
from tests.scenarios.terms import hold, occ, split

SERIES = ["symbol", "kind", "expiry", "strike", "version"]
RANGE = ["valid_from", "valid_to", "series_id"]


@pytest.fixture
def analyst(any_desk):
    """A connection of the kind that an analyst's own tool opens."""
    if "://" in any_desk.location:
        connection = psycopg.connect(any_desk.location, autocommit=True)
    else:
        connection = sqlite3.connect(any_desk.location, isolation_level=None)
    with closing(connection):
        yield connection


def rows(connection, sql):
    """SQLite has no types for dates and decimals."""
    cursor = connection.execute(sql)
    names = [column[0] for column in cursor.description]
    return [tuple(map(typed, names, row)) for row in cursor]


def typed(name, value):
    if value is not None and name in ("strike", "multiplier", "reference_price"):
        return Decimal(str(value))
    return date.fromisoformat(str(value)) if name in ("expiry", *RANGE[:2]) else value


def test_the_views_answer_as_the_ledger_does_on_every_date(any_desk, analyst):
    keep_books(any_desk)
    assert_answers_agree(any_desk, lambda sql: rows(analyst, sql))


def test_a_range_ends_the_day_before_a_change_or_at_expiry(any_desk, analyst):
    keep_books(any_desk)
    life = rows(
        analyst,
        "SELECT symbol, strike, long, valid_from, valid_to FROM positions WHERE series_id IN "
        "(SELECT series_id FROM contracts WHERE strike > 99) ORDER BY valid_from",
    )
    assert life == [
        ("XYZ", 120, 5, date(2024, 3, 1), date(2024, 3, 4)),
        ("XYZ", 120, 9, date(2024, 3, 5), date(2024, 3, 17)),
        ("XYZ", 60, 18, date(2024, 3, 18), date(2024, 4, 14)),
        ("XYZ1", 60, 18, date(2024, 4, 15), date(2024, 12, 20)),
    ]


def test_a_withdrawn_action_leaves_no_break_in_a_range(any_desk, analyst):
    hold(any_desk, (120, 5, 0))
    any_desk.adjust(split(1, "2024-03-18", 2))
    any_desk.withdraw("OCC-1", reason="called off")
    for view in ("contracts", "positions"):
        ranges = rows(analyst, f"SELECT strike, valid_from, valid_to FROM {view}")
        assert ranges == [(120, date(2024, 3, 1), date(2024, 12, 20))]


def test_an_expiry_brought_forward_ends_the_range(any_desk, analyst):
    hold(any_desk, (120, 5, 0))
    any_desk.adjust(occ(1, "2024-03-18", new_expiry="2024-04-19"))
    assert rows(analyst, "SELECT expiry, valid_to FROM positions ORDER BY valid_from") == [
        (date(2024, 12, 20), date(2024, 3, 17)),
        (date(2024, 4, 19), date(2024, 4, 19)),
    ]


def test_the_views_keep_their_columns(any_desk, analyst):
    hold(any_desk, (120, 5, 0))
    contracts, positions = (
        [column[0] for column in analyst.execute(f"SELECT * FROM {view}").description]
        for view in ("contracts", "positions")
    )
    terms = ["underlying", "cusip", "multiplier", "deliverable", "currency", "reference_price"]
    assert contracts == ["venue", *SERIES, *terms, "pricing", "osi", *RANGE]
    held = ["long", "short", "multiplier", "deliverable"]
    assert positions == ["member", "account", *SERIES, *held, *RANGE]


def test_sqlite_finds_a_positions_terms_by_an_index_and_not_by_reading_them_all(desk):
    hold(desk, (120, 5, 0))
    with closing(sqlite3.connect(desk.location)) as connection:
        plan = connection.execute("EXPLAIN QUERY PLAN SELECT * FROM positions").fetchall()
    assert any("INDEX (series=?)" in step[-1] for step in plan)


def test_replay_makes_a_missing_view_again(any_desk, analyst):
    hold(any_desk, (120, 5, 0))
    analyst.execute("DROP VIEW positions")
    any_desk.replay()
    assert rows(analyst, "SELECT account, long FROM positions") == [("A", 5)]
