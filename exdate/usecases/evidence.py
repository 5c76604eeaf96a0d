"""The auditor's pack for a day: one zip, with a readable index and a manifest of hashes."""

import datetime
import io
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from hashlib import sha256
from itertools import count
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO, Any, TextIO

from adapters.files.writing import replacing, write_csv
from adapters.limits import MIB
from adapters.store import log
from adapters.store.head import head
from adapters.store.mapper import kinds_of
from domain.actions.events import NoticeFiled
from domain.books.close_of_day import RunFile
from domain.books.narration import narrate
from domain.books.postings import Postings
from domain.calendar import DAY
from domain.events import Batch
from domain.instruments.events import SeriesChanged
from domain.positions.events import CashBooked, OrdersCancelled, PositionsMoved
from exdate.usecases import breaks
from exdate.usecases.access import action_for, member_for
from exdate.usecases.actions import events_of
from exdate.usecases.days import Days
from exdate.usecases.restated import known_at
from exdate.usecases.session import KnownAt, Session
from exdate.usecases.sign_offs import open_breaks, show_day
from projections import history, holdings
from projections.contracts import SeriesIndex
from projections.rows import queries, results
from projections.rows.days import DayChange, Exhibit, OpenBreak, Run, SignOff
from projections.view import Filter, View

Render = Callable[..., str]
"""From a template's name and its values to a page that needs no other file."""

_OUTCOMES = kinds_of(SeriesChanged, PositionsMoved, OrdersCancelled, CashBooked)
_MANIFEST = "manifest.sha256"


def save_pack(
    session: Session,
    day: datetime.date,
    path: Path,
    render: Render,
    member: str | None = None,
    cut: KnownAt | None = None,
) -> list[Exhibit]:
    with session.reading(known_at=cut) as view, replacing(path) as file:
        return write_pack(view, day, member_for(session, view, member), file, render)


def write_pack(
    view: View, day: datetime.date, member: str | None, out: IO[bytes], render: Render
) -> list[Exhibit]:
    """The same day, member and sequence give the same files."""
    shown, own = show_day(view, day, member), Filter(member=member)
    eve = max(day, datetime.date.min + DAY) - DAY
    before, after = breaks.on_day(view, eve), breaks.on_day(view, day)
    details = [action_for(view, action.id, member) for action in shown.actions]
    with zipfile.ZipFile(out, "w") as archive:
        pack = _Pack(archive)
        for detail in details:
            _add_action(pack, after, detail, member)
        for name, then in (("before", before), ("after", after)):
            pack.positions(f"positions-{name}.csv", then, member)
        cash = (row for row in holdings.cash(after, own) if row.date == day)
        pack.table("cash.csv", "The day's payments", queries.Cash, cash)
        held_up = holdings.suspense(after, own)
        pack.table("suspense.csv", "Rows that could not be booked", queries.Suspended, held_up)
        if shown.files:
            pack.table("files.csv", "What the night's run found", RunFile, shown.files)
        pack.table("reconciliations.csv", "Each run, and what it covered", Run, shown.runs)
        pack.table("breaks.csv", "The open breaks", results.Break, breaks.breaks(after, own))
        pack.table("sign-offs.csv", "Who closed the day", SignOff, shown.sign_offs)
        for number, signed in enumerate(shown.sign_offs, start=1):
            about = f"The open breaks and their explanations, as {signed.user} signed them"
            found = open_breaks(known_at(view, signed.sequence, day), member)
            pack.table(f"sign-off-{number}-breaks.csv", about, OpenBreak, found)
        if shown.restated:
            changes = Days(view, member, day).restated(day)
            pack.table("restated.csv", "What has changed since the sign-off", DayChange, changes)
        index = render(
            "evidence",
            day=shown,
            member=member,
            head=head(view.connection, view.sequence),
            details=details,
            exhibits=pack.exhibits,
        )
        pack.file("index.html", "The day, for reading", index.encode())
        sums = "".join(f"{one.sha256}  {one.file}\n" for one in pack.exhibits)
        pack.file(_MANIFEST, "For `sha256sum --check`", sums.encode())
    return pack.exhibits


class _Pack:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive, self.exhibits = archive, list[Exhibit]()

    def file(self, name: str, about: str, content: bytes) -> None:
        self._add(name, about, io.BytesIO(content), None)

    def table(self, name: str, about: str, row: Any, found: Iterable[Sequence[object]]) -> None:
        counter = count()
        with _spool() as text:
            write_csv(row._fields, (one for one, _ in zip(found, counter, strict=False)), text)
            text.seek(0)
            self._add(name, about, text.buffer, next(counter))

    def positions(self, name: str, view: View, member: str | None) -> None:
        about = f"Positions at the close of {view.as_of}"
        if member is not None or not holdings.is_large(view):
            self.table(
                name, about, queries.Position, holdings.positions(view, Filter(member=member))
            )
            return
        from adapters.files.frame_writing import write_frames
        from adapters.store.held import listing

        with _spool() as text:
            write_frames(queries.Position._fields, listing(view), text)
            text.seek(0)
            self._add(name, about, text.buffer, None)

    def _add(self, name: str, about: str, content: IO[bytes], rows: int | None) -> None:
        entry, digest = zipfile.ZipInfo(name), sha256()
        entry.compress_type, entry.external_attr = zipfile.ZIP_DEFLATED, 0o644 << 16
        with self._archive.open(entry, "w", force_zip64=True) as file:
            while block := content.read(MIB):
                digest.update(block)
                file.write(block)
        self.exhibits.append(Exhibit(name, rows, about, digest.hexdigest()))


def _spool() -> TextIO:
    return io.TextIOWrapper(SpooledTemporaryFile(MIB), encoding="utf-8", newline="")


def _add_action(pack: _Pack, view: View, detail: results.ActionDetail, member: str | None) -> None:
    id = detail.action.id
    folder = f"actions/{_plain(id)}"
    for number, filed in enumerate(events_of(view, id, NoticeFiled), start=1):
        name = f"{folder}/notice-{number}-{_plain(filed.event.source.name)}"
        pack.file(name, f"A notice of {id}, byte for byte", filed.event.content)
    for name, about, row, found in (
        ("terms", "Its terms, and where each came from", results.Term, detail.terms),
        ("findings", "What the checks found", results.Finding, detail.action.findings),
        ("decisions", "Who decided what, when and why", results.Version, detail.versions),
        (
            "changes",
            "What it changed, before and after",
            results.Change,
            _changes(view, id, member),
        ),
    ):
        pack.table(f"{folder}/{name}.csv", about, row, found)


def _changes(view: View, action: str, member: str | None) -> Iterator[results.Change]:
    """The outcomes that stand, up to the view's date. For a member, in series that it has had."""
    events = log.read(
        view.connection, history.sequences_of(view, _OUTCOMES, view.notices.group(action))
    )
    batches: list[Any] = Postings.of_events(
        one for one in events if member is None or one.event.member in ("", member)
    ).of(Batch)
    theirs = {row.series for batch in batches if batch.member for row in batch.rows}
    for day in {row.date for batch in batches for row in batch.rows} if member else ():
        theirs |= holdings.series_held(breaks.on_day(view, day - DAY), Filter(member=member))
    index = SeriesIndex(view)
    for batch in batches:
        index.read(row.series for row in batch.rows)
        for row in batch.rows:
            if row.date <= view.as_of and (member is None or row.series in theirs):
                holder = batch.member, getattr(row, "account", "")
                name = index.on(row.series, row.date).name
                yield results.Change._make((row.date, batch.name, *holder, *name, *narrate(row)))


def _plain(name: str) -> str:
    """Safe as part of a path on any system."""
    return re.sub(r"[^A-Za-z0-9._-]|^\.", "_", name[-100:])
