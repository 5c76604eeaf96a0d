"""A book with every cause for a range to end, and the Ledger's own answers on it."""

from collections import Counter
from datetime import date, timedelta

from exdate.rows import Contract, Position
from tests.scenarios.terms import CALL, euronext, hold, occ, reverse_split, split, trade

_CHANGES = "03-01", "03-05", "03-08", "03-11", "03-18", "03-25", "04-15", "05-06", "06-21", "12-20"
DAYS = sorted(
    {date.fromisoformat(f"2024-{day}") + timedelta(near) for day in _CHANGES for near in (-1, 0, 1)}
)


def keep_books(desk):
    """Gives the sequence before the late rows and the withdrawal."""
    hold(desk, (120, 5, 0), (60, 0, 3))
    hold(desk, (30, 7, 1), symbol="ABC")
    hold(desk, (10, 2, 0), symbol="XOLD")
    desk.book("contracts", "2024-03-01,OCC,XYZ,future,2024-06-21,,XYZ,100,USD")
    desk.book("positions", "2024-03-01,M2,B,XYZ,future,2024-06-21,,4,0")
    desk.book(
        "trades",
        trade("2024-03-08", "T1", "buy", 3, 60),
        trade("2024-03-11", "T2", "sell", 2, 60),
        trade("2024-03-11", "T3", "buy", 1, 120, account="C"),
        trade("2024-03-11", "T4", "sell", 1, 120, account="C"),
    )
    desk.adjust(split(1, "2024-03-18", 2))
    desk.adjust(reverse_split(2, "2024-04-15", "5 XYZ"))
    desk.adjust(occ(3, "2024-03-25", "XOLD", new_symbol="XOLD1", deliverable="50 XOLD"))
    desk.adjust(euronext("CA1", "2024-05-06", ratio="0.95238095", position_factor=1))
    before = desk.status().sequence
    desk.book("trades", trade("2024-03-05", "T5", "buy", 4, 120))
    desk.book("positions", f"2024-03-01,M1,A,ABC,{CALL},30,9,1", correct=True)
    desk.withdraw("OCC-3", reason="the issuer called it off")
    return before


def assert_answers_agree(desk, run_sql, known_at=None):
    """`run_sql` gives rows of the types that the Ledger gives."""
    for name, columns in (("contracts", Contract._fields), ("positions", Position._fields)):
        for day in DAYS:
            theirs = run_sql(
                f"SELECT {', '.join(columns)} FROM {name} "
                f"WHERE '{day}' BETWEEN valid_from AND valid_to"
            )
            ours = getattr(desk, name)(as_of=day, known_at=known_at)
            assert Counter(map(tuple, theirs)) == Counter(ours), (name, day)
