"""Beyond a limit the refusal is clear, in a process with little memory and processor time."""

import gzip
import io
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from adapters import limits
from tests.adapters.files.books import TABLES, as_text, as_xlsx

CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (400 * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
from pathlib import Path
from adapters.files.options import ReadOptions
from adapters.reports.reading import open_report
from domain.errors import InputError
try:
    print(sum(1 for _ in open_report(Path(sys.argv[1]), ReadOptions()).rows()), "rows")
except InputError as error:
    print(error.problems[-1])
"""
CLEAN = as_text(TABLES["report"])
LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))


def capped(path):
    command = [sys.executable, "-c", CAPPED, str(path)]
    done = subprocess.run(command, cwd=Path(__file__).parents[3], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def swollen_workbook():
    out = io.BytesIO(as_xlsx(Data=TABLES["report"]))
    with zipfile.ZipFile(out, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", b" " * (40 * limits.MIB))
    return out.getvalue()


BEYOND = {
    "gzip": (lambda: gzip.compress(b"\n" * limits.MIB) * 3000, "unpacks to more than the limit"),
    "xlsx": (swollen_workbook, "unpacks to more than the limit"),
    "far cell": (
        lambda: as_xlsx(lambda sheet: sheet.cell(1_048_576, 16_384, 1), Data=TABLES["report"]),
        "spans more than the limit",
    ),
    "cell": (lambda: CLEAN.replace("007", "7" * 10_001), "line 2: account: the cell is longer"),
    "ignored cell": (
        lambda: CLEAN.replace("\n", f",{'x' * 10_001}\n"),
        "line 3: the cell is longer",
    ),
    "line": (lambda: CLEAN + "," * 20_000_000, "line 4: the line is longer"),
    "open quote": (lambda: CLEAN + '"' + CLEAN * 10_000, "line 4: a cell is longer"),
    "problems": (lambda: CLEAN + "x\n" * 3_000_000, "limit of 100,000 problems"),
    "depth": (lambda: "<FIXML>" + "<a>" * 1_000_000, "deeper than the limit of 64"),
    "tag": (lambda: '<FIXML a="' + "x" * 20_000_000, "a tag is longer"),
    "comment": (lambda: "<FIXML><!--" + ">" * 20_000_000, "a tag is longer"),
    "entities": (
        lambda: (
            f'<!DOCTYPE FIXML [<!ENTITY e0 "ha">{LAUGHS}]><FIXML><PosRpt Acct="&e10;"/></FIXML>'
        ),
        "entities are never expanded",
    ),
    "message": (lambda: "8=FIX.4.4|9=5|58=" + "x" * 20_000_000, "a message is longer"),
}


@pytest.mark.parametrize("limit", BEYOND)
def test_a_file_beyond_a_limit_is_refused_by_name(folder, limit):
    content, cause = BEYOND[limit]
    assert cause in capped(folder.save(content()))


def test_a_file_that_is_too_large_is_refused_unread(tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    assert "larger than the limit of 2,048 MiB" in capped(tmp_path / "huge")


def test_a_large_file_within_the_limits_is_read_under_the_same_cap(folder):
    titles, _, rows = CLEAN.partition("\n")
    assert capped(folder.save(f"{titles}\n{rows * 50_000}")) == "100000 rows\n"
