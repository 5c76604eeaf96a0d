"""The command line. Each command imports what it needs when it runs, so that queries start fast."""

import io
import os
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from adapters.files.writing import printable
from domain.errors import BlockedError, ExdateError
from exdate.cli import access, audit, books, demo, export, notices, queries, reconciliation
from exdate.cli.front import Db, User, group

_INTERRUPTED = 130

app = group(
    "The book of record for what corporate actions do to listed equity options and futures.\n\n"
    "Begin with `exdate demo`. Exit 0: done. 1: a person is needed. 2: bad input or usage, and "
    "nothing was written."
)
app.add_typer(demo.app)
app.add_typer(books.app)
app.add_typer(notices.app, name="notice")
app.add_typer(queries.app)
app.add_typer(reconciliation.app)
app.add_typer(audit.app)
app.add_typer(export.app)
app.add_typer(access.app)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"exdate {version('exdate')}")
        raise typer.Exit


@app.callback()
def _shared_options(
    db: Db = None,
    user: User = None,
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """They may stand before the command as well as after it."""


def run(arguments: Sequence[str]) -> int:
    """Run one command, and give its exit code."""
    try:
        app(list(arguments), prog_name="exdate")
    except SystemExit as done:
        if done.code == _INTERRUPTED:
            _complain("Interrupted. A command is recorded whole or not at all: run it again.")
        return done.code if isinstance(done.code, int) else 0
    except BlockedError as error:
        _complain(str(error))
        return 1
    except ExdateError as error:
        _complain(str(error))
    except MemoryError:
        _complain("There is not enough memory. Nothing was written.")
    except OSError as error:
        _complain(f"{error.filename or 'The output'}: {error.strerror or error}")
    except Exception as error:
        if os.environ.get("EXDATE_DEBUG"):
            raise
        _complain(f"This is a fault in Exdate: {error!r}. EXDATE_DEBUG=1 shows where.")
    return 2


def _complain(message: str) -> None:
    print(printable(message), file=sys.stderr)


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Files and pipes get UTF-8 whatever the locale. A terminal gets what it can show.
        encoding = sys.stdout.encoding if sys.stdout.isatty() else "utf-8"
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")
    sys.exit(run(sys.argv[1:]))
