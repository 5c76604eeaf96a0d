"""Answers as files."""

import io
from collections.abc import Iterator
from contextlib import ExitStack
from tempfile import TemporaryFile
from typing import IO, Any
from urllib.parse import quote

from starlette.responses import Response, StreamingResponse

from adapters.files import writing
from adapters.limits import MIB
from exdate.usecases.notices import Document
from exdate.usecases.session import Session
from exdate.web.asking import Paged
from exdate.web.paging import Listing, Start, cut_of

_TEXT_WRITERS = {"csv": writing.write_csv, "json": writing.write_json}
_MEDIA_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def download(session: Session, listing: Listing, asked: Paged, name: str) -> Response:
    """Rows stream to a temporary file, and from there to the client.

    So the transaction stays on this thread and waits for no client, and a failure half way is an
    error rather than a short file.
    """
    form = asked.download or "csv"
    with ExitStack() as stack:
        file = stack.enter_context(TemporaryFile())
        with session.reading(*cut_of(asked)) as view:
            _write(
                writing.Sheet(name, listing.row._fields, listing.rows(view, Start())), form, file
            )
        headers = _attachment(f"{name}-{view.as_of}.{form}") | {"Content-Length": str(file.tell())}
        stack.pop_all()
    return StreamingResponse(_blocks(file), headers=headers, media_type=_MEDIA_TYPES[form])


def original(document: Document) -> Response:
    """Never as HTML, whatever the notice is."""
    headers = _attachment(document.name)
    return Response(document.content, headers=headers, media_type="application/octet-stream")


def _write(sheet: writing.Sheet, form: str, file: Any) -> None:
    if form == "xlsx":
        writing.write_xlsx([sheet], file)
    else:
        text = io.TextIOWrapper(file, encoding="utf-8", newline="")
        _TEXT_WRITERS[form](sheet.columns, sheet.rows, text)
        text.detach()


def _blocks(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        file.seek(0)
        while block := file.read(MIB):
            yield block


def _attachment(name: str) -> dict[str, str]:
    quoted = quote(name, safe="", errors="replace")
    return {"Content-Disposition": f"attachment; filename=\"{quoted}\"; filename*=UTF-8''{quoted}"}
