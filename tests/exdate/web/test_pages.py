import html
import re
import sqlite3
from contextlib import closing
from decimal import Decimal
from typing import NamedTuple

from exdate.web.pages.tables import lay_out
from tests.exdate.web.office import API, BEFORE, CONTRADICTED, SPLIT, csv_file
from tests.scenarios.terms import CALL, split


def links(page):
    return [html.unescape(href) for href in re.findall(r'href="([^"]+)"', page)]


def test_every_link_within_reach_of_today_leads_to_a_page_or_a_line(quiet_office):
    """One link of each shape is followed."""
    waiting, shapes = ["/"], set()
    with quiet_office.client("approver") as client:
        while waiting:
            reply = client.get(address := waiting.pop(), follow_redirects=True)
            assert reply.status_code == 200, address
            for link in links(reply.text) if "html" in reply.headers["content-type"] else ():
                path, _, anchor = link.partition("#")
                shape = re.sub(r"B\d+-\d+|(?<==)[^&]*|&.*", "", path)
                if not path:
                    assert f'id="{anchor}"' in reply.text, (address, link)
                elif shape not in shapes:
                    shapes.add(shape)
                    waiting.append(path)
    assert {"/books/explain?member=", "/reconciliation/", f"/notices/{SPLIT}"} <= shapes


def test_markup_in_a_notice_or_a_file_is_shown_as_text(office):
    client, markup = office.client("operator"), "<img src=x onerror=alert(1)>"
    terms = split(9, "2024-09-02", 5, company=markup)
    client.post("/notices", files={"file": (f"{markup}.toml", terms)})
    rows = csv_file("positions", f"{BEFORE},M1,{markup},XYZ,{CALL},50,1,0")
    client.post("/loads", data={"kind": "positions"}, files=rows)
    for address in (
        "/notices",
        "/notices/OCC-9",
        f"/books/positions?as_of={BEFORE}",
        f"/notices/{markup}",
    ):
        page = client.get(address).text.lower()
        assert "&lt;img src=x" in page
        assert "<img src=x" not in page
    original = client.get(f"{API}/actions/OCC-9/source").headers
    assert original["content-type"] == "application/octet-stream"


def test_an_empty_book_offers_the_days_that_have_something(quiet_office):
    page = quiet_office.client("viewer").get("/books/positions?as_of=2030-01-02").text
    assert "/books/positions?as_of=2024-03-01" in links(page)


def test_a_refused_amendment_keeps_what_was_typed(quiet_office):
    browser, form = quiet_office.browser("operator")
    typed = {"set": "ratoi=2", "reason": "as published"}
    reply = browser.post(f"/notices/{CONTRADICTED}/amend", data=form | typed)
    assert reply.status_code == 422
    assert all(text in reply.text for text in ("did you mean ratio", *typed.values()))


def test_a_stale_approval_shows_the_new_terms_and_applies_nothing(office):
    browser, form = office.browser("approver")
    assert 'name="version" value="1"' in browser.get(f"/notices/{SPLIT}").text
    office.desk.amend(SPLIT, {"effective_date": "2024-03-19"}, reason="postponed")
    reply = browser.post(f"/notices/{SPLIT}/apply", data=form | {"version": 1})
    assert (reply.status_code, office.desk.action(SPLIT).action.status) == (409, "ready")
    assert "Apply version 2" in reply.text


def test_a_finding_is_accepted_and_the_action_withdrawn_through_forms(office):
    (browser, form), address = office.browser("approver"), f"/notices/{CONTRADICTED}"
    accepting = {"version": 2, "accept": "open_interest", "reason": "checked"}
    browser.post(f"{address}/apply", data=form | accepting)
    assert f"{CONTRADICTED} is applied." in browser.get(address).text
    browser.post(f"{address}/withdraw", data=form | {"reason": "called off"})
    assert "is withdrawn, and reversed" in browser.get(address).text


def test_the_history_page_shows_what_verify_finds(office):
    client = office.client("viewer")
    assert "The ledger is sound" in client.post("/history/verify").text
    with closing(sqlite3.connect(office.desk.location, isolation_level=None)) as connection:
        connection.execute("UPDATE movements SET long = 6 WHERE long = 5")
    assert "Verification failed" in client.post("/history/verify").text


def test_figures_keep_every_digit_and_line_up_on_the_point():
    class Row(NamedTuple):
        amount: Decimal
        cusip: None = None

    table = lay_out([Row(Decimal(text)) for text in ("1234567.125", "-0.5", "80")])
    assert [column.name for column in table.columns] == ["amount"]
    assert [cell.text for (cell,) in table.rows] == [
        "1,234,567.125",
        "-0.5\u2007\u2007",
        "80\u2008\u2007\u2007\u2007",
    ]
