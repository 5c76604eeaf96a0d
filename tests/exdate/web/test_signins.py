from contextlib import closing

import pytest

from exdate.web import signins
from tests.exdate.web.office import API, SPLIT, Office, add_user


@pytest.fixture
def new_office(desk):
    with closing(Office(desk, hosts=["Books.example"])) as office:
        yield office


def test_revoking_a_user_ends_the_token_and_its_cookies_for_good(office):
    bearer, (browser, _) = office.client("viewer"), office.browser("viewer")
    assert [one.get("/").status_code for one in (bearer, browser)] == [200, 200]
    office.desk.run("user", "revoke", "VIEWER")
    assert [one.get("/").status_code for one in (bearer, browser)] == [401, 401]
    add_user(office.desk, "viewer", "--role", "viewer")
    assert [one.get("/").status_code for one in (bearer, browser)] == [401, 401]


def test_a_cookie_is_dead_after_signing_out_and_after_its_time(quiet_office, monkeypatch):
    (browser, form), (other, _) = quiet_office.browser("viewer"), quiet_office.browser("viewer")
    cookie = f"{signins.COOKIE}={browser.cookies[signins.COOKIE]}"
    browser.post("/sign-out", data=form)
    assert quiet_office.client().get("/", headers={"Cookie": cookie}).status_code == 401
    later = signins.time.time() + signins.SIGN_IN_SECONDS + 1
    assert other.get("/").status_code == 200
    monkeypatch.setattr(signins.time, "time", lambda: later)
    assert other.get("/").status_code == 401


def test_the_link_signs_in_once_even_before_there_is_a_ledger(new_office):
    link = f"/sign-in?code={new_office.sign_ins.new_link_code()}"
    first, second = new_office.client(), new_office.client()
    assert second.get("/sign-in?code=guess").status_code == 401
    assert first.get(link).status_code == 303
    assert "There is no ledger" in first.get("/").text
    assert [second.get(address).status_code for address in (link, "/")] == [401, 401]


def test_the_link_and_its_cookie_die_once_there_has_been_a_user(new_office):
    signed_in = new_office.client()
    signed_in.get(f"/sign-in?code={new_office.sign_ins.new_link_code()}")
    unused = f"/sign-in?code={new_office.sign_ins.new_link_code()}"
    add_user(new_office.desk, "auditor", "--role", "viewer")
    new_office.desk.run("user", "revoke", "auditor")
    assert signed_in.get("/").status_code == 401
    assert new_office.client().get(unused).status_code == 401


@pytest.mark.parametrize(
    ("target", "reached"),
    [("/books/cash?symbol=XYZ",) * 2, ("//other.example", "/"), ("/\\other.example", "/")],
)
def test_signing_in_leads_only_to_an_address_of_the_console(quiet_office, target, reached):
    form = {"token": quiet_office.tokens["viewer"], "target": target}
    reply = quiet_office.client().post("/sign-in", data=form)
    assert reply.headers["location"] == reached
    assert "HttpOnly" in reply.headers["set-cookie"]


def test_only_the_hosts_named_are_served_and_https_gets_a_secure_cookie(new_office):
    form = {"token": add_user(new_office.desk, "auditor", "--role", "viewer")}
    client = new_office.client()
    for host in ("other.example", "127.0.0.1.other.example", "[", ""):
        assert client.post("/sign-in", data=form, headers={"Host": host}).status_code == 403
    assert "Secure" in client.post("https://books.example/sign-in", data=form).headers["set-cookie"]


@pytest.mark.parametrize(
    "headers",
    [{"Origin": "https://other.example"}, {"Origin": "null"}, {"Sec-Fetch-Site": "same-site"}],
)
def test_a_form_from_another_site_is_refused(quiet_office, headers):
    form = {"token": quiet_office.tokens["viewer"]}
    assert quiet_office.client().post("/sign-in", data=form, headers=headers).status_code == 403


def test_a_cookie_reads_the_api_but_does_not_write_through_it(quiet_office):
    browser, _ = quiet_office.browser("approver")
    assert browser.get(f"{API}/positions?download=csv").status_code == 200
    assert browser.post(f"{API}/actions/{SPLIT}/apply").status_code == 403


def test_every_reply_forbids_scripts_frames_and_caches(quiet_office):
    for reply in (quiet_office.client().get("/"), quiet_office.client("viewer").get("/")):
        assert reply.headers["content-security-policy"].startswith("default-src 'none';")
        assert "frame-ancestors 'none'" in reply.headers["content-security-policy"]
        assert reply.headers["cache-control"] == "no-store"
