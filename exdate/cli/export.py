"""The `export` command."""

from pathlib import Path
from typing import Annotated

import typer

from exdate.cli.front import Front, KnownAt, command

app = typer.Typer()


@command(app, "export")
def _export(
    front: Front,
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="A new or empty folder.")],
    known_at: KnownAt = None,
) -> None:
    """Write the events, and the contracts and positions with their dates, as Parquet."""
    from exdate.usecases.exporting import export
    from exdate.usecases.results import Exported

    front.emit_rows(Exported, export(front.session, folder, known_at))
