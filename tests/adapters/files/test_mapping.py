import pytest

from tests.adapters.files.books import DAY, FUTURE

FILE = "Folio,Account,Ware,kind,expiry,Owned,short\n0042,Smith,AB6,F,2022-06-17,3,1\n"
MAPPING = """
[columns]
Folio = "account"
Ware = "symbol"
long = "Owned"
Account = "ignore"
Premie = "price"

[constants]
member = 77
date = 2022-05-23
short = 99

[accounts]
0042 = "HOUSE"

[members]
77 = "M1"
"""


@pytest.mark.parametrize("kind", ["positions", "report"])
def test_a_mapping_fits_columns_and_names_and_fills_only_what_the_file_lacks(folder, kind):
    (row,) = folder.rows(kind, FILE, mapping=MAPPING)
    assert row[1:7] == (DAY, FUTURE, "M1", "HOUSE", 3, 1)
    assert folder.warnings == []


@pytest.mark.parametrize(
    ("mapping", "cause"),
    [
        ("[columns", "not valid TOML"),
        ("[colums]", "'colums' is not one of the sections"),
        ('[columns]\nFolio = "acount"', "no column 'acount'"),
        ('[constants]\ndesk = "A"', "no column 'desk'"),
        ("[constants]\nmember = [1]", "give one text"),
        ('[accounts]\nA.1 = "B"', "in quotes"),
    ],
)
def test_a_bad_mapping_is_refused_under_its_own_name(folder, mapping, cause):
    (problem,) = folder.problems("positions", FILE, mapping=mapping)
    assert problem.file.endswith("map.toml")
    assert cause in problem.cause
