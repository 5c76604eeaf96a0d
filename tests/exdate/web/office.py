"""A served ledger with two members, a user of each kind, and something of everything."""

import re
import shutil

from starlette.testclient import TestClient

from exdate.usecases.session import Session
from exdate.web.app import create_app
from exdate.web.signins import SignIns
from tests.desk import HEADERS, Desk
from tests.scenarios.terms import CALL, ISIN, euronext, occ, split

API = "/api/v1"
BEFORE, AFTER = "2024-03-15", "2024-03-18"
USERS = {
    "viewer": ("--role", "viewer"),
    "operator": ("--role", "operator"),
    "approver": ("--role", "approver"),
    "tied-viewer": ("--role", "viewer", "--member", "M1"),
    "tied-operator": ("--role", "operator", "--member", "M1"),
    "tied-approver": ("--role", "approver", "--member", "M1"),
}
SPLIT, CASH_MERGER, CONTRADICTED = "OCC-1", "OCC-2", "CA1"


def csv_file(kind, *rows, name="rows.csv"):
    return {"file": (name, "\n".join([HEADERS[kind], *rows, ""]))}


def add_user(desk, name, *options):
    return desk.run("user", "add", name, *options, "--format", "json").rows[0]["token"]


def furnish(desk):
    """RIVAL's account is SECRET, and it alone holds ABC at 777. Gives each user's token."""
    desk.book(
        "contracts",
        *(f"2024-03-01,OCC,XYZ,{CALL},{strike},XYZ,100,USD" for strike in (40, 50, 60)),
        f"2024-03-01,OCC,QRS,{CALL},10,QRS,100,USD",
        f"2024-03-01,EURONEXT,ABC,{CALL},777,{ISIN},100,EUR",
    )
    desk.book(
        "positions",
        *(f"2024-03-01,M1,{one},XYZ,{CALL},{k},5,0" for one in "AB" for k in (40, 50, 60)),
        f"2024-03-01,RIVAL,SECRET,XYZ,{CALL},50,0,10",
        f"2024-03-01,RIVAL,SECRET,ABC,{CALL},777,3,0",
    )
    for member, account in (("M1", "A"), ("RIVAL", "SECRET")):
        desk.book("orders", f"2024-03-04,O-{account},{member},{account},XYZ,{CALL},50,buy,1,2")
        desk.book("trades", f"2024-03-04,T-{account},{member},{account},NEW,{CALL},5,buy,1,2")
    desk.announce(split(1, AFTER, 2))
    desk.adjust(occ(2, AFTER, "QRS", deliverable="1200 USD"))
    no_interest = {"ratio": "0.5", "position_factor": 2, "open_interest.ABC": "no"}
    desk.announce(euronext(CONTRADICTED, AFTER, **no_interest))
    desk.amend(CONTRADICTED, {"company": "Abc"}, reason="RIVAL asked about it")
    report = csv_file(
        "positions", f"{BEFORE},M1,A,XYZ,{CALL},50,4,0", f"{BEFORE},RIVAL,SECRET,XYZ,{CALL},50,0,8"
    )
    desk.reconcile(desk.file(report["file"][1]))
    return {name: add_user(desk, name, *options) for name, options in USERS.items()}


class Office:
    def __init__(self, desk, tokens=None, hosts=()):
        self.desk, self.tokens = desk, tokens
        self.session = Session.open(desk.location, "analyst")
        self.sign_ins = SignIns(self.session)
        self.app = create_app(self.sign_ins, hosts)

    @classmethod
    def copy_of(cls, furnished, folder):
        path, tokens = furnished
        shutil.copy(path, folder / "ledger.db")
        return cls(Desk(folder), tokens)

    def close(self):
        self.session.database.close()
        self.desk.close()

    def client(self, user=None):
        """It sends the user's token with every request."""
        headers = {"Authorization": f"Bearer {self.tokens[user]}"} if user else {}
        return TestClient(self.app, "http://127.0.0.1", headers=headers, follow_redirects=False)

    def browser(self, user):
        """It has a cookie. Also gives the hidden field that its forms carry."""
        client = self.client()
        client.post("/sign-in", data={"token": self.tokens[user]})
        return client, {"csrf": re.search(r'name="csrf" value="(.+?)"', client.get("/").text)[1]}

    def break_of(self, member):
        return self.desk.breaks(member=member)[0].id
