"""The `demo` command."""

import os

import typer

from exdate.cli.front import Front, command

app = typer.Typer()


@command(app, "demo", rows=False)
def _demo(front: Front) -> None:
    """Tell the whole story on a bundled book, in exdate-demo.db, which is left to explore."""
    from exdate.demo import tell

    # Never EXDATE_DB: that is someone's real ledger.
    tell(front.db or "exdate-demo.db", os.environ.get("EXDATE_PROGRAM") or "exdate")
