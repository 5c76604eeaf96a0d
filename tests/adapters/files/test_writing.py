import csv
import io
import json
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import NamedTuple

import openpyxl
import pytest

from adapters import limits
from adapters.files.writing import (
    Sheet,
    printable,
    replacing,
    write_csv,
    write_json,
    write_table,
    write_xlsx,
)
from domain.errors import InputError
from tests.adapters.files.books import CALL_CELLS, DAY, TABLES


class Note(NamedTuple):
    code: str
    amount: Decimal | None


COLUMNS = ["text", "count", "flag", "amount", "day", "at", "nothing", "notes"]
MOMENT = datetime(2022, 5, 23, 9, 30, tzinfo=UTC)
NOTES = (Note("a", Decimal("1E+2")), Note("b", None))
ROW = ("007", -3, True, Decimal("-1.0E-7"), DAY, MOMENT, None, NOTES)
FORMULAS = ["=1+1", "+A1", "-A1", "@SUM(A1)", "{=1}", "<r>x</r>"]


def written(write, columns, rows):
    write(columns, iter(rows), out := io.StringIO())
    return out.getvalue()


def workbook(*sheets):
    write_xlsx(sheets, out := io.BytesIO())
    return out.getvalue()


def test_csv_has_iso_dates_and_no_exponents():
    line = "007,-3,true,-0.00000010,2022-05-23,2022-05-23T09:30:00+00:00,,a 100; b"
    assert written(write_csv, COLUMNS, [ROW]).splitlines() == [",".join(COLUMNS), line]


def test_json_has_decimals_as_strings_and_nested_objects():
    notes = [{"code": "a", "amount": "100"}, {"code": "b", "amount": None}]
    values = [
        "007",
        -3,
        True,
        "-0.00000010",
        "2022-05-23",
        "2022-05-23T09:30:00+00:00",
        None,
        notes,
    ]
    expected = dict(zip(COLUMNS, values, strict=True))
    assert json.loads(written(write_json, COLUMNS, [ROW, ROW])) == [expected, expected]
    assert json.loads(written(write_json, COLUMNS, [])) == []


def test_csv_text_is_never_a_formula():
    rows = [(text,) for text in ["=1+1", " @A1", "-2+3", "-2.5", "a-b"]]
    cells = [cell for (cell,) in csv.reader(io.StringIO(written(write_csv, ["a"], rows)))]
    assert cells == ["a", "'=1+1", "' @A1", "'-2+3", "-2.5", "a-b"]


@pytest.mark.parametrize("write", [write_csv, write_json, write_table])
def test_no_escape_code_reaches_a_terminal(write):
    text = written(write, ["a"], [("\x1b[31m\x9b\r\u202e",)])
    assert text.replace("\n", "").isprintable()


def test_a_message_keeps_its_lines_and_letters():
    assert printable("Børs\n\x1b[2J") == "Børs\n\\x1b[2J"


def test_a_table_aligns_figures_right_and_drops_empty_columns():
    rows = [("東京", None, 5), ("HOUSE", "", Decimal("1200.5"))]
    assert written(write_table, ["account", "note", "long"], rows).splitlines() == [
        "account    long",
        "東京          5",
        "HOUSE    1200.5",
    ]


def test_a_table_never_drops_a_column_that_fills_late():
    rows = [(1, None)] * 2000 + [(2, "late")]
    assert written(write_table, ["n", "note"], rows).endswith("2  late\n")


def test_a_workbook_has_real_values_a_frozen_header_and_filters():
    content = workbook(Sheet("a/b", COLUMNS, [ROW]), Sheet("Empty", ["n"], []))
    book = openpyxl.load_workbook(io.BytesIO(content))
    sheet = book["a b"]
    moments = [datetime(2022, 5, 23), datetime(2022, 5, 23, 9, 30)]
    assert [cell.value for cell in sheet[2]] == ["007", -3, True, -1e-7, *moments, None, "a 100; b"]
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", "A1:H2")
    assert sheet.column_dimensions["E"].width > len("2022-05-23")
    assert list(book["Empty"].values) == [("n",)]


def test_workbook_text_is_never_a_formula_and_long_figures_keep_their_digits():
    rows = [(text,) for text in [*FORMULAS, Decimal("1234567890.1234567")]]
    sheet = openpyxl.load_workbook(io.BytesIO(workbook(Sheet("S", ["a"], rows)))).active
    assert [cell.value for cell in sheet["A"]] == ["a", *FORMULAS, "1234567890.1234567"]
    assert {cell.data_type for cell in sheet["A"]} == {"s"}


def test_our_own_positions_load_back_even_past_the_end_of_a_sheet(folder, monkeypatch):
    monkeypatch.setattr(limits, "SHEET_ROWS", 4)
    accounts = [*FORMULAS, "007", 'A "B", C']
    titles = TABLES["positions"][0]
    rows = [(date(2022, 5, 23), "M1", account, *CALL_CELLS, 1, 0) for account in accounts]
    content = workbook(Sheet("Book", titles, rows))
    assert openpyxl.load_workbook(io.BytesIO(content)).sheetnames == [
        "Book",
        "Book (2)",
        "Book (3)",
    ]
    for saved in (content, written(write_csv, titles, rows)):
        loaded = [(row.line, row.account) for row in folder.rows("positions", saved)]
        assert loaded == list(enumerate(accounts, 2))


def test_a_file_is_replaced_whole_or_not_at_all(folder):
    path = folder.save("old")

    def fail_half_way():
        with replacing(path) as out:
            out.write(b"half")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fail_half_way()
    assert (path.read_text(), list(folder.path.iterdir())) == ("old", [path])
    with replacing(path) as out, io.TextIOWrapper(out) as text:
        text.write("new")
    assert (path.read_text(), list(folder.path.iterdir())) == ("new", [path])


def test_a_place_that_cannot_be_written_is_named(tmp_path):
    with pytest.raises(InputError, match="folder does not exist"), replacing(tmp_path / "no" / "f"):
        pass
    with pytest.raises(InputError, match="cannot be written"), replacing(tmp_path):
        pass
