"""Each aggregate's latest snapshot, so that a new day need not read the old ones.

They are derived, like the projections. An aggregate without one is folded from its events.
A member's positions may have a second row, with only what has moved since the first was taken.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from functools import reduce
from typing import Any
from uuid import UUID
from zlib import crc32

import msgspec
from attrs import frozen
from eventsourcing.persistence import AggregateRecorder, Mapper, StoredEvent
from sqlalchemy import Connection, LargeBinary, bindparam, cast, select

from adapters.calendars import CALENDAR
from adapters.store import mapper
from adapters.store.schema import snapshots
from domain.errors import LedgerError
from domain.instruments.instrument import Instrument
from domain.positions.accounts import Accounts
from domain.positions.member_positions import MemberPositions
from projections.view import View, chunks

_STREAMS_A_QUERY = 5000
_RECENT = "+"
_LIMITS = range(5, 13)
"""The recent layer is merged once the whole snapshot is only so many times its size."""
_positions = msgspec.msgpack.Decoder(tuple[str, dict[str, bytes]])
_events = msgspec.msgpack.Decoder(list[tuple[str, bytes]])
_KEPT = select(snapshots.c.stream, snapshots.c.sequence)
_ALL = _KEPT.add_columns(cast(snapshots.c.state, LargeBinary))
_OF_STREAMS = snapshots.c.stream.in_(bindparam("streams", expanding=True))
_SOME = _ALL.where(_OF_STREAMS, snapshots.c.sequence <= bindparam("known"))
_DELETE = snapshots.delete().where(_OF_STREAMS)


@frozen
class Snapshot:
    originator_id: str
    originator_version: int
    state: MemberPositions | Instrument


@dataclass(frozen=True)
class Layers(StoredEvent):
    """A whole snapshot, and perhaps what has moved since. The version is the later one's."""

    recent: bytes = b""

    def positions(self) -> MemberPositions:
        with _unless_damaged():
            member, earlier = _positions.decode(self.state)
            recent = _positions.decode(self.recent)[1] if self.recent else {}
        return MemberPositions(member, Accounts(recent, earlier))


class SnapshotMapper(Mapper[str]):
    def __init__(self) -> None:
        pass

    def to_stored_event(self, domain_event: Any) -> StoredEvent:
        stream, state = domain_event.originator_id, domain_event.state
        content: object
        if isinstance(state, Instrument):
            content = [mapper.encode(one) for one in state.as_events()]
        elif _has_outgrown(stream, state.holdings):
            content = state.member, state.holdings.merged().earlier
        else:
            stream, content = stream + _RECENT, (state.member, state.holdings.recent)
        packed = msgspec.msgpack.encode(content)
        return StoredEvent(stream, domain_event.originator_version, "", packed)

    def to_domain_event(self, stored_event: Any) -> Snapshot:
        stream, version = stored_event.originator_id, stored_event.originator_version
        if stream.startswith(MemberPositions.__name__):
            return Snapshot(stream, version, stored_event.positions())
        with _unless_damaged():
            folded = (mapper.decode(*one) for one in _events.decode(stored_event.state))
            state = reduce(Instrument.evolve, folded, Instrument.unlisted(CALENDAR))
        return Snapshot(stream, version, state)


class SnapshotRecorder(AggregateRecorder):
    """A snapshot that is later than the view is passed over."""

    def __init__(self, view: View) -> None:
        self._view = view
        self._expected: dict[str, list[StoredEvent]] = {}

    def insert_events(self, stored_events: Sequence[StoredEvent], **options: Any) -> None:
        rows = [
            {"stream": one.originator_id, "sequence": one.originator_version, "state": one.state}
            for one in stored_events
        ]
        replaced = _with_layers(str(one.originator_id) for one in stored_events)
        self._view.connection.execute(_DELETE, {"streams": replaced})
        self._view.connection.execute(snapshots.insert(), rows)

    def expect(self, streams: Collection[str]) -> dict[str, int]:
        """Fetch several at once. Gives each one's sequence, or 0."""
        self._expected, found = {stream: [] for stream in streams}, dict.fromkeys(streams, 0)
        for stream, layers in latest(self._view, streams).items():
            self._expected[stream], found[stream] = [layers], layers.originator_version
        return found

    def select_events(self, originator_id: UUID | str, **cut: Any) -> list[StoredEvent]:
        if originator_id not in self._expected:
            self.expect([str(originator_id)])
        return self._expected.pop(str(originator_id))


def latest(view: View, streams: Iterable[str]) -> dict[str, Layers]:
    """Of the aggregates that have one, as far as the view."""
    found = {}
    for chunk in chunks(streams, _STREAMS_A_QUERY):
        rows = {row[0]: row[1:] for row in view.rows(_SOME, streams=_with_layers(chunk))}
        for stream in filter(rows.__contains__, chunk):
            (sequence, state), (later, recent) = rows[stream], rows.get(stream + _RECENT, (0, b""))
            recent = recent if later > sequence else b""
            found[stream] = Layers(stream, max(sequence, later), "", state, recent)
    return found


def each(connection: Connection) -> Iterator[Layers]:
    """Every state that is kept. A recent layer is no use without a whole snapshot before it."""
    for name, sequence in connection.execute(_KEPT).all():
        view = View(connection, date.max, sequence)
        yield from latest(view, [name.removesuffix(_RECENT)]).values()


def _with_layers(streams: Iterable[str]) -> list[str]:
    return [name for stream in streams for name in (stream, stream + _RECENT)]


def _has_outgrown(stream: str, holdings: Accounts) -> bool:
    """Each aggregate has a limit of its own, so that they are not all merged on one day."""
    recent, earlier = (sum(map(len, one.values())) for one in (holdings.recent, holdings.earlier))
    return recent * _LIMITS[crc32(stream.encode()) % len(_LIMITS)] >= earlier


@contextmanager
def _unless_damaged() -> Iterator[None]:
    try:
        yield
    except (msgspec.DecodeError, UnicodeDecodeError):
        raise LedgerError("the ledger has a damaged snapshot. Run `exdate replay`") from None
