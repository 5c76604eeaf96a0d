from hashlib import sha256
from pathlib import Path

import pytest

from tests.scenarios.terms import hold, split


def test_a_token_is_kept_only_as_a_hash_which_no_listing_shows(desk):
    (user,) = desk.run("user", "add", "auditor", "--role", "viewer", "--format", "json").rows
    digest = sha256(user["token"].encode()).hexdigest()
    stored = b"".join(
        path.read_bytes() for path in desk.folder.glob(f"{Path(desk.location).name}*")
    )
    assert user["token"].encode() not in stored
    assert digest.encode() in stored
    assert digest[:12] not in desk.run("history").out + desk.run("user", "list").out


def test_users_and_four_eyes_are_events_that_replay(any_desk):
    any_desk.run("user", "add", "auditor", "--role", "viewer", "--member", "M1")
    for _ in range(2):
        assert any_desk.run("user", "revoke", "Auditor").code == 0
        assert any_desk.run("four-eyes", "on").code == 0
    any_desk.replay()
    assert [(entry.event, entry.detail) for entry in any_desk.history()] == [
        ("UserAdded", "auditor, as viewer for M1"),
        ("UserRevoked", "auditor"),
        ("FourEyesSwitched", "on"),
    ]
    assert any_desk.run("user", "list", "--format", "json").rows == [
        {"name": "auditor", "role": "viewer", "member": "M1", "status": "revoked"}
    ]
    assert any_desk.run("four-eyes", "--format", "json").rows == [{"four_eyes": "on"}]
    assert any_desk.verify().ok


@pytest.mark.parametrize(
    "arguments",
    [
        ("add", "AUDITOR", "--role", "approver"),
        ("add", " ", "--role", "viewer"),
        ("add", "a\nb", "--role", "viewer"),
        ("add", "clerk", "--role", "viewer", "--member", ""),
        ("revoke", "nobody"),
    ],
)
def test_a_taken_or_unfit_name_is_refused(desk, arguments):
    desk.run("user", "add", "auditor", "--role", "viewer")
    assert desk.run("user", *arguments).code == 2
    assert len(desk.history()) == 1


def test_under_four_eyes_nobody_who_touched_the_terms_can_apply_them(desk):
    hold(desk, (50, 5, 0))
    desk.run("four-eyes", "on")
    desk.announce(split(1, "2024-03-18", 2))
    desk.run("notice", "amend", "OCC-1", "--set", "company=X", "--reason", "r", "--user", "clerk")
    for user in ("analyst", "ANALYST", "Clerk"):
        assert desk.run("apply", "OCC-1", "--user", user).code == 1
    assert desk.run("apply", "--due", "2024-03-18").code == 1
    assert desk.held("2024-03-18") == ["A XYZ 50 5/0 100 XYZ"]
    assert desk.run("apply", "OCC-1", "--user", "supervisor").code == 0
    assert desk.run("apply", "OCC-1").code == 0


def test_with_four_eyes_off_again_one_person_may_do_both(desk):
    for switch in ("on", "off"):
        desk.run("four-eyes", switch)
    assert desk.adjust(split(1, "2024-03-18", 2)).status == "applied"
