import io
from contextlib import closing

import openpyxl
import pytest

from exdate.usecases.queries import QUERIES
from tests.exdate.web.office import (
    AFTER,
    API,
    BEFORE,
    CONTRADICTED,
    SPLIT,
    Office,
    add_user,
    csv_file,
    furnish,
)
from tests.scenarios.terms import CALL, split


def every_page(client, address):
    items = []
    while address:
        page = client.get(address).json()
        items, address = items + page["items"], page["next"]
    return items


@pytest.mark.parametrize("name", [*QUERIES, "breaks"])
def test_a_querys_pages_add_up_to_the_command_lines_rows(quiet_office, name):
    printed = quiet_office.desk.run(name, "--as-of", BEFORE, "--format", "json").rows
    limit = 9 if name == "history" else 2
    address = f"{API}/{name}?as_of={BEFORE}&limit={limit}"
    assert every_page(quiet_office.client("viewer"), address) == printed


def test_a_preview_is_paged_too(quiet_office):
    printed = quiet_office.desk.run("preview", SPLIT, "--format", "json").rows
    address = f"{API}/actions/{SPLIT}/preview?limit=5"
    assert every_page(quiet_office.client("viewer"), address) == printed


def test_a_write_between_two_pages_moves_no_row_on_either_database(any_desk):
    with closing(Office(any_desk, furnish(any_desk))) as office:
        client = office.client("approver")
        first = client.get(f"{API}/positions?as_of={AFTER}&member=M1&limit=2").json()
        assert client.post(f"{API}/actions/{SPLIT}/apply").json()["status"] == "applied"
        rows = first["items"] + every_page(client, first["next"])
        assert [(row["strike"], row["long"]) for row in rows] == [
            (strike, 5) for strike in ("40", "50", "60") * 2
        ]
        assert client.get(f"{API}/positions?as_of={AFTER}&download=csv").text.count(",10,0,") == 6


def test_breaks_can_be_narrowed_to_one_cause(quiet_office):
    rows = every_page(quiet_office.client("viewer"), f"{API}/breaks?cause=quantity_differs&limit=1")
    assert [(row["member"], row["ccp_long"], row["ccp_short"]) for row in rows] == [
        ("M1", 4, 0),
        ("RIVAL", 0, 8),
    ]


def test_a_download_has_every_row_and_keeps_formulas_inert(office):
    client = office.client("operator")
    rows = csv_file("positions", f"{BEFORE},M1,=1+1,XYZ,{CALL},50,1,0")
    assert client.post(f"{API}/loads/positions", files=rows).json()["items"][0]["new"] == 1
    address = f"{API}/positions?as_of={BEFORE}&limit=1&download="
    lines = client.get(f"{address}csv").text.splitlines()
    assert (len(lines), lines[1].split(",")[1]) == (10, "'=1+1")
    cell = openpyxl.load_workbook(io.BytesIO(client.get(f"{address}xlsx").content)).active["B2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_a_load_takes_a_mapping_and_corrections(office):
    mapping = {"mapping": ("names.toml", '[columns]\nlong = "bought"\n')}
    header = "date,member,account,symbol,kind,expiry,strike,bought,short"
    text = f"{header}\n2024-03-01,M1,A,XYZ,{CALL},50,7,0"
    files, client = {"file": ("rows.csv", text), **mapping}, office.client("operator")
    assert client.post(f"{API}/loads/positions", files=files).status_code == 422
    client.post(f"{API}/loads/positions", files=files, data={"correct": "true"})
    assert "A XYZ 50 7/0 100 XYZ" in office.desk.held(BEFORE)


def test_an_action_lives_its_life_under_the_names_of_the_tokens(office):
    operator, approver, action = (
        *map(office.client, ("operator", "approver")),
        f"{API}/actions/OCC-9",
    )
    terms = split(9, "2024-09-02", 5)
    added = operator.post(
        f"{API}/notices", files={"file": ("t.toml", terms)}, data={"set": "company=X"}
    )
    assert added.json()["items"][0]["company"] == "X"
    operator.post(f"{action}/amend", json={"settings": {"company": "Y"}, "reason": "typo"})
    assert approver.post(f"{action}/apply", json={"version": 3}).json()["positions"] == 7
    assert (
        approver.post(f"{action}/withdraw", json={"reason": "off"}).json()["status"] == "withdrawn"
    )
    users = [version["user"] for version in operator.get(action).json()["versions"]]
    assert users == ["operator"] * 3 + ["approver"] * 2
    assert operator.get(f"{action}/source").text == terms


def test_an_approval_of_terms_that_have_since_changed_fails(office):
    office.desk.amend(SPLIT, {"effective_date": "2024-03-19"}, reason="postponed")
    reply = office.client("approver").post(f"{API}/actions/{SPLIT}/apply", json={"version": 1})
    assert (reply.status_code, office.desk.action(SPLIT).action.status) == (409, "ready")


def test_a_blocked_apply_is_a_conflict_until_its_finding_is_accepted(office):
    client, address = office.client("approver"), f"{API}/actions/{CONTRADICTED}/apply"
    assert client.post(address).status_code == 409
    assert client.post(address, json={"accept": ["open_interest"]}).status_code == 422
    accepted = client.post(address, json={"accept": ["open_interest"], "reason": "checked"})
    assert accepted.json()["status"] == "applied"


def test_four_eyes_holds_between_the_command_line_and_the_api(office):
    office.desk.run("four-eyes", "on")
    office.tokens = {
        **office.tokens,
        "same": add_user(office.desk, "Analyst", "--role", "approver"),
    }
    address = f"{API}/actions/{SPLIT}/apply"
    assert office.client("same").post(address).status_code == 409
    assert office.client("approver").post(address).status_code == 200


def test_openapi_gives_the_columns_and_the_token_scheme(quiet_office):
    spec = quiet_office.client("viewer").get(f"{API}/openapi.json").json()
    columns = spec["components"]["schemas"]["Position"]["properties"]
    assert list(columns)[:3] == ["member", "account", "symbol"]
    assert columns["multiplier"]["type"] == "string"
    assert all(one["security"] for path in spec["paths"].values() for one in path.values())
