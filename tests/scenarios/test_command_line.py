"""The command line's contract: exit codes, streams, formats and messages."""

import csv
import io
import re
import shlex

import pytest

from exdate.demo import DATA
from tests.desk import HEADERS, exdate
from tests.scenarios.terms import CALL, ISIN, euronext, hold, split

VOLVO = DATA / "notices" / "volvo.txt"


def test_a_missing_ledger_gives_an_error_rather_than_no_rows(desk):
    result = desk.run("positions")
    assert (result.code, result.out) == (2, "")
    assert "there is no ledger" in result.err
    assert list(desk.folder.iterdir()) == []


def test_the_ledger_may_be_named_before_the_command_or_in_the_environment(desk, monkeypatch):
    hold(desk, (5, 1, 0))
    query = "positions", "--as-of", "2024-03-01", "--format", "csv"
    expected = desk.run(*query).out
    assert exdate("--db", desk.location, *query).out == expected
    monkeypatch.setenv("EXDATE_DB", desk.location)
    assert exdate(*query).out == expected != ""


def test_rows_have_the_promised_columns_and_decimals_are_strings_in_json(desk):
    hold(desk, ("2.5", 1, 0))
    assert desk.run("positions", "--as-of", "2024-03-01", "--format", "json").rows == [
        {"member": "M1", "account": "A", "symbol": "XYZ", "kind": "call", "expiry": "2024-12-20"}
        | {"strike": "2.5", "version": 0, "long": 1, "short": 0}
        | {"multiplier": "100", "deliverable": "100 XYZ"}
    ]


@pytest.mark.parametrize(
    ("suffix", "start"), [("csv", b"member,"), ("json", b"["), ("xlsx", b"PK")]
)
def test_output_goes_to_a_file_in_the_format_of_its_name(desk, suffix, start):
    hold(desk, (5, 1, 0))
    file = desk.folder / f"out.{suffix}"
    assert desk.run("positions", "--as-of", "2024-03-01", "--output", file)[:2] == (0, "")
    assert file.read_bytes().startswith(start)


def test_an_output_that_cannot_be_written_stops_a_command_before_it_writes(desk):
    desk.announce(split(1, "2024-03-18", 2))
    assert desk.run("apply", "OCC-1", "--output", desk.folder / "none" / "out.csv").code == 2
    assert desk.run("status", "--output", desk.location, "--format", "csv").code == 2
    assert desk.actions()[0].status == "ready"


def test_every_bad_row_is_reported_in_one_run_and_nothing_is_written(desk):
    rows = [
        f"2024-03-01,EURONEXT,ABC,{CALL},10,{ISIN},100,EUR",
        f"2024-03-01,EURONEXT,ABC,{CALL},11,{ISIN[:-1]}1,100,EUR",
        f"2024-03-01,EURONEXT,ABC,{CALL},-12,{ISIN},100,EUR",
    ]
    file = desk.file("\n".join([HEADERS["contracts"], *rows]))
    result = desk.run("load", "contracts", file, desk.folder / "absent.csv")
    assert result.code == 2
    assert re.search(
        r"file1.csv, line 3: .*check digit.*\n.*line 4: .*strike.*\n.*absent", result.err
    )
    assert not (desk.folder / "ledger.db").exists()


@pytest.mark.parametrize(
    ("text", "suffix", "cause"),
    [
        (euronext("CA1", "2024-03-18", ratio="0"), ".toml", "ratio"),
        ("Minutes of the meeting\nNothing was decided.\n", ".txt", "not recognised"),
    ],
)
def test_one_bad_notice_keeps_the_others_out_too(desk, text, suffix, cause):
    result = desk.run("notice", "add", VOLVO, desk.file(text, suffix))
    assert (result.code, cause in result.err) == (2, True)
    assert not (desk.folder / "ledger.db").exists()


def test_a_notice_is_recorded_whatever_its_status_and_a_blocked_apply_exits_1(desk):
    added = desk.run("notice", "add", VOLVO, "--format", "json")
    (row,) = added.rows
    assert (added.code, row["id"], row["status"]) == (0, "CA200306DE1", "needs_review")
    assert {"code", "severity", "line", "message"} <= row["findings"][0].keys()
    blocked = desk.run("apply", "CA200306DE1")
    assert blocked.code == 1
    assert re.search(r"volvo.txt, line \d+: .*7\.50.*7\.00", blocked.err)
    assert desk.run("apply", "--due", "2020-04-09").code == 1


def test_terms_written_by_notice_read_can_be_added(desk):
    terms = exdate("notice", "read", DATA / "notices" / "tomra.txt", "--format", "toml").out
    assert desk.announce(terms).status == "ready"
    assert "already recorded" in desk.run("notice", "add", DATA / "notices" / "tomra.txt").err


def test_notice_show_gives_terms_findings_versions_and_source(desk):
    desk.add_notices(VOLVO)
    shown = desk.run("notice", "show", "ca200306de1").out
    assert re.search(r"(?s)needs_review.*Findings.*Terms.*Versions.*Source of CA200306DE1", shown)
    (detail,) = desk.run("notice", "show", "CA200306DE1", "--format", "json").rows
    assert detail["notices"][0]["text"] == VOLVO.read_text()
    assert desk.run("notice", "source", "CA200306DE1").out == VOLVO.read_text()


def test_the_history_names_who_acted(desk):
    desk.run("notice", "add", VOLVO, "--user", "night desk")
    entries = csv.DictReader(io.StringIO(desk.run("history", "--format", "csv").out))
    assert {entry["user"] for entry in entries} == {"night desk"}


@pytest.mark.parametrize(
    "arguments",
    [
        "positions --as-of 18/03/2024",
        "positions --known-at 9999",
        "positions --known-at 2999-01-01",
        "notice show OCC-2",
        "notice amend OCC-1 --set ratio --reason why",
        "apply",
        "apply OCC-1 --accept no_such_code --reason why",
        "explain --account A --symbol XYZ --strike many",
        "replay --known-at 1",
    ],
)
def test_bad_usage_exits_2_with_a_message(desk, arguments):
    desk.announce(split(1, "2024-03-18", 2))
    result = desk.run(*arguments.split())
    assert (result.code, result.out, bool(result.err)) == (2, "", True)


def test_the_demo_runs_twice_and_its_suggestions_work(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("EXDATE_DB", "real.db")
    first, second = exdate("demo"), exdate("demo")
    assert (first.code, second.code, first.out) == (0, 0, second.out)
    assert all(fact in first.out for fact in ("needs_review", "0.93975904", "ccp_not_adjusted"))
    assert not (tmp_path / "real.db").exists()
    *commands, last = re.findall(r"(?m)^ +exdate (.*)", first.out)
    assert last.startswith("serve")
    assert [exdate(*shlex.split(command)).code for command in commands] == [0] * len(commands)


def test_the_demo_leaves_another_ledger_alone(desk):
    hold(desk, (5, 1, 0))
    assert desk.run("demo").code == 2
    assert desk.held("2024-03-01") == ["A XYZ 5 1/0 100 XYZ"]
