"""A large book is read by columns and joined. It must give what a small one gives row by row."""

import io
import re
from decimal import Decimal
from random import Random
from unittest.mock import DEFAULT, patch

import pytest

from adapters.files import source
from adapters.files.writing import write_csv
from adapters.reports import joining
from adapters.store import held
from domain.errors import InputError
from domain.reconciliation import remainder
from exdate.rows import Break
from exdate.usecases import runs
from projections import columns, holdings
from tests.desk import Desk
from tests.domain.reconciliation.reports import EFFECTIVE, EVE, ISIN, JUNE, NEXT, european, occ

HOLDERS = [(member, account) for member in ("M1", "M2", "=M3") for account in ("A", 'é,"B"', "007")]
STRIKES = ["10.01", "20.02", "20", "40", "80"]
VENUES = {"DONE": "OCC", "DUE": "OCC", "CALM": "OCC", "OLD": "OCC", "LATE": "OCC", "EU": "EUREX"}
SOON = "2024-02-16"
HEADER = "date,member,account,symbol,kind,expiry,strike,version,long,short,multiplier,deliverable"


def csv(*cells):
    return ",".join('"{}"'.format(str(cell).replace('"', '""')) for cell in cells)


def fill(desk, random):
    """Actions that are applied, due and still to come; expired series; one name at two venues."""
    names = [(one, "call", day, at) for one in VENUES for day in (SOON, JUNE) for at in STRIKES]
    names += [("CALM", "future", JUNE, ""), ("EU", "dividend_future", JUNE, "")]
    listed = [(VENUES[name[0]], name) for name in names]
    terms = {"OCC": "{},100,USD", "EUREX": f"{ISIN},100,EUR"}
    contracts = [f"2024-01-02,{at},{csv(*name)},{terms[at].format(name[0])}" for at, name in listed]
    desk.book("contracts", *contracts)
    taken = [(*holder, *name) for holder in HOLDERS for name in random.sample(names, 25)]
    sizes = (csv(*one, random.randint(1, 4), random.choice([0, 0, 2])) for one in taken)
    desk.book("positions", *(f"2024-02-01,{row}" for row in sizes))
    split = {"contract_multiplier": 2, "strike_divisor": 2}
    desk.adjust(occ("OCC-1", symbol="DONE", deliverable="100 DONE", **split))
    desk.announce(occ("OCC-2", symbol="DUE", deliverable="100 DUE", **split))
    desk.adjust(occ("OCC-3", symbol="OLD", new_symbol="OLD1", deliverable="10 OLD"))
    desk.adjust(occ("OCC-4", "2024-04-02", "LATE", new_symbol="LATE1", deliverable="10 LATE"))
    desk.adjust(occ("OCC-5", symbol="CALM", deliverable="100 CALM", **split))
    desk.withdraw("OCC-5", reason="It was called off")
    dividend = {"event": "special_dividend", "cum_price": "100", "special_dividend": "20"}
    desk.adjust(european("EUREX", "EU", **dividend))
    trades = (
        csv(random.choice([EVE, EFFECTIVE, NEXT]), f"T{n}", *one, "buy", random.randint(1, 2), 1)
        for n, one in enumerate(random.sample(taken, 40))
    )
    desk.book("trades", *trades)
    desk.book("contracts", f"{EFFECTIVE},EURONEXT,CALM,call,{JUNE},40,{ISIN},100,EUR")


def reported(desk, random, day):
    """Our own positions, but for some accounts that lag or lead, and rows damaged in many ways."""
    now, before = (
        [[*row[:7], row.long, row.short, row.multiplier, row.deliverable] for row in rows]
        for rows in (desk.positions(as_of=day), desk.positions(as_of=EVE))
    )
    lagging = random.sample(HOLDERS, random.choice([0, 1, 3]))
    rows = [row for row in now if tuple(row[:2]) not in lagging]
    rows += [row for row in before if tuple(row[:2]) in lagging]
    leading = random.sample(HOLDERS, 2)
    for row in rows:
        if tuple(row[:2]) in leading and row[2] == random.choice(["DUE"] * 9 + ["DONE"]):
            row[5], row[7], row[8] = round(row[5] / 2, 2), row[7] * 2, row[8] * 2
    for row in random.sample(rows, random.choice([0, 3, 30])):
        place, value = random.choice(damages(row, random))
        if place == "again":
            rows.append([*row[:9], value, row[10]])
        elif place == "gone":
            rows.remove(row)
        else:
            row[place] = value
    for row in rows if random.random() < 0.5 else ():
        more_long, more_short = random.choice([(1, 0), (1, 0), (2, 2), (row[7], 0), (-1, 0)])
        row[7:9] = max(row[7] + more_long, 0), row[8] + more_short
    if random.random() < 0.3:
        rows = [row for row in rows if row[2] != "EU" and row[0] != "M2"]
    random.shuffle(rows)
    return [csv(day, *("" if cell is None else cell for cell in row)) for row in rows]


def damages(row, random):
    found = [("gone", None), ("again", row[9]), ("again", 7), (0, "M2"), (0, "M9"), (1, "A")]
    found += [(2, "NEW"), (4, "2024-06"), (4, SOON), (6, 1), (7, row[7] + random.choice([1, 2]))]
    found += [(7, 0), (8, 0), (9, 101), (9, ""), (9, "100.00"), (10, ""), (10, "3 ELSE")]
    if row[5] is None:
        return [*found, (3, "future")]
    return [*found, (5, row[5] - Decimal("0.01")), (5, f"{row[5]:.4f}")]


def make_large(monkeypatch, random):
    monkeypatch.setattr(holdings, "LARGE_ROWS", 0)
    monkeypatch.setattr(source, "LARGE_BYTES", random.choice([0, source.LARGE_BYTES]))
    monkeypatch.setattr(columns, "_ROWS_A_PIECE", random.choice([20, 1000]))
    monkeypatch.setattr(held, "_ROWS_A_BATCH", random.choice([1, 1000]))
    monkeypatch.setattr(joining, "_MANY_DIFFERENCES", random.choice([1, 1, 1, 1000]))
    monkeypatch.setattr(runs, "_BREAKS_UNPACKED", random.choice([0, 1000]))


def outcome(desk, files, options):
    """All but what depends on the runs before."""
    try:
        result = desk.reconcile(*files, **options)
    except InputError as error:
        return str(error)
    made = [run._replace(opened=0, closed=0, recorded=True) for run in result.runs]
    return made, result.breaks, result.warnings


def check_joining(desk, monkeypatch, seed, reports):
    random, causes = Random(seed), set()
    fill(desk, random)
    for _ in range(reports):
        days = random.choice([[EFFECTIVE], [EFFECTIVE], [NEXT], [EVE, EFFECTIVE]])
        rows = [row for day in days for row in reported(desk, random, day)]
        cut = random.choice([len(rows), random.randrange(len(rows))])
        files = [desk.file("\n".join([HEADER, *part, ""])) for part in (rows[:cut], rows[cut:])]
        options = random.choice(
            [{}, {}, {"everything": True}, {"members": ["M1", "M2"]}, {"venues": ["EUREX"]}]
        )
        options |= {"as_of": days[-1]} if not rows[cut:] else {}
        plain = outcome(desk, files, options)
        with monkeypatch.context() as large:
            make_large(large, random)
            assert outcome(desk, files, options) == plain
        causes |= {one.cause for one in plain[1]}
    return causes


@pytest.mark.parametrize("seed", range(2))
def test_a_join_gives_the_breaks_and_words_that_comparing_every_row_gives(desk, monkeypatch, seed):
    assert len(check_joining(desk, monkeypatch, seed, reports=8)) >= 7


def test_a_join_on_postgres_gives_them_too(tmp_path, new_postgres_url, monkeypatch):
    with Desk(tmp_path, new_postgres_url()) as desk:
        assert check_joining(desk, monkeypatch, seed=3, reports=3)


def test_breaks_come_out_as_the_same_csv_as_any_rows_do(desk):
    random = Random(1)
    fill(desk, random)
    report = desk.file("\n".join([HEADER, *reported(desk, random, EFFECTIVE), ""]))
    first, second, *_ = desk.reconcile(report).breaks
    desk.comment(first.id, '=asked "them", twice')
    desk.assign(second.id, to="a, b")
    expected = io.StringIO()
    write_csv(Break._fields, desk.reconcile(report, as_of=NEXT).breaks, expected)
    assert all(text in expected.getvalue() for text in ('""them""', '"a, b"', "'=M3"))
    assert (
        desk.run("reconcile", report, "--as-of", NEXT, "--format", "csv").out == expected.getvalue()
    )


def test_only_quantities_that_something_may_explain_are_compared_one_by_one(desk, monkeypatch):
    names = [f"{root},call,{JUNE},{strike}" for root in ("CALM", "DONE") for strike in (20, 40, 80)]
    desk.book("contracts", *(f"2024-01-02,OCC,{name},{name[:4]},100,USD" for name in names))
    desk.book("positions", *(f"2024-02-01,M1,{one},{name},3,0" for one in "AB" for name in names))
    desk.adjust(
        occ("OCC-1", symbol="DONE", deliverable="100 DONE", contract_multiplier=2, strike_divisor=2)
    )
    desk.book("trades", f"{EFFECTIVE},T1,M1,A,{names[0]},sell,1,1")
    rows = [[*row[:7], row.long + 1, 0, "", ""] for row in desk.positions(as_of=EFFECTIVE)]
    rows[1][7], rows[2][8] = 2, 1
    report = desk.file("\n".join([HEADER, *(csv(EFFECTIVE, *row) for row in rows), ""]))
    monkeypatch.setattr(holdings, "LARGE_ROWS", 0)
    monkeypatch.setattr(joining, "_MANY_DIFFERENCES", 1)
    with patch.object(remainder, "verdicts", wraps=remainder.verdicts) as verdicts:
        compared = []
        verdicts.side_effect = lambda differences: compared.extend(differences) or DEFAULT
        causes = [one.cause for one in desk.reconcile(report).breaks]
    assert causes == ["trade_timing", "wrong_account", "gross_differs"] + ["quantity_differs"] * 8
    assert [one.account for one in compared] == ["A", "A", "B"]


def test_all_positions_come_out_as_the_same_bytes_by_columns(any_desk, monkeypatch):
    random = Random(0)
    fill(any_desk, random)
    cuts = [("--as-of", day) for day in ("2024-01-01", "2024-02-01", EFFECTIVE, "2024-04-02")]
    cuts.append(("--as-of", NEXT, "--known-at", any_desk.sequence() // 2))
    plain = [any_desk.run("positions", "--format", "csv", *cut) for cut in cuts]
    assert re.search(r'''^'=M3,"é,""B""",OLD1,call,''', plain[2].out, re.MULTILINE)
    for cut, expected in zip(cuts, plain, strict=True):
        with monkeypatch.context() as large:
            make_large(large, random)
            large.delattr(holdings, "holdings")
            assert any_desk.run("positions", "--format", "csv", *cut) == expected
