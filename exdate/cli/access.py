"""Commands about who may use the ledger: serve, user and four-eyes."""

from enum import StrEnum
from typing import Annotated, Any

import typer

from exdate.cli.front import Front, command, group

app = typer.Typer()
users = group("Add, list and revoke the users of the web console and the HTTP API.")
app.add_typer(users, name="user")


class _Role(StrEnum):
    viewer = "viewer"
    operator = "operator"
    approver = "approver"


class _Switch(StrEnum):
    on = "on"
    off = "off"


Name = Annotated[str, typer.Argument(metavar="NAME", help="As the audit trail names the person.")]


@command(app, "serve", rows=False)
def _serve(
    front: Front,
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="0 picks a free one.")
    ] = 8000,
    allow_host: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="The name that a proxy in front serves. Repeatable."),
    ] = None,
) -> None:
    """Start the web console and the HTTP API on 127.0.0.1."""
    from exdate.web.server import serve

    serve(front.session, port, allow_host or (), lambda line: print(line, flush=True))


@command(users, "add")
def _add(
    front: Front,
    name: Name,
    role: Annotated[
        _Role,
        typer.Option(help="Viewers read, operators also load and amend, approvers also apply."),
    ],
    member: Annotated[
        str | None, typer.Option(metavar="NAME", help="Tie the user to this member's rows.")
    ] = None,
) -> None:
    """Add a user, and print the token. It cannot be shown again."""
    from exdate.usecases.access import NewUser, add_user

    chosen: Any = role.value
    user = add_user(front.session, name, chosen, member)
    front.say("Hand the token over now: the ledger keeps only its hash.")
    if user.member and role != "viewer":
        front.say("A user who is tied to a member can read and reconcile its rows, but no more.")
    front.emit_rows(NewUser, [user])


@command(users, "list")
def _list(front: Front) -> None:
    """List the users, revoked ones too."""
    from exdate.usecases.access import ListedUser, list_users

    with front.session.reading() as view:
        front.emit_rows(ListedUser, list_users(view))


@command(users, "revoke")
def _revoke(front: Front, name: Name) -> None:
    """End a user's token, and every sign-in made with it."""
    from exdate.usecases.access import ListedUser, revoke_user

    user, message = revoke_user(front.session, name)
    front.say(f"{message}.")
    front.emit_rows(ListedUser, [user])


@command(app, "four-eyes")
def _four_eyes(
    front: Front,
    switch: Annotated[
        _Switch | None, typer.Argument(metavar="[on|off]", help="Without it, show which it is.")
    ] = None,
) -> None:
    """Keep whoever entered or amended an action's terms from applying them."""
    from exdate.usecases.access import access, switch_four_eyes

    if switch and not switch_four_eyes(front.session, switch == "on"):
        front.say(f"Four-eyes is {switch} already: nothing changed.")
    with front.session.reading() as view:
        front.emit(("four_eyes",), [("on" if access(view).four_eyes else "off",)])
