"""Each aggregate's latest snapshot, so that a new day need not read the old ones.

They are derived, like the projections. An aggregate without one is folded from its events.
"""

from collections.abc import Collection, Iterator, Sequence
from functools import reduce
from typing import Any
from uuid import UUID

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
_positions = msgspec.msgpack.Decoder(tuple[str, dict[str, bytes]])
_events = msgspec.msgpack.Decoder(list[tuple[str, bytes]])
_ALL = select(snapshots.c.stream, snapshots.c.sequence, cast(snapshots.c.state, LargeBinary))
_OF_STREAMS = snapshots.c.stream.in_(bindparam("streams", expanding=True))
_SOME = _ALL.where(_OF_STREAMS, snapshots.c.sequence <= bindparam("known"))
_DELETE = snapshots.delete().where(_OF_STREAMS)


@frozen
class Snapshot:
    originator_id: str
    originator_version: int
    state: MemberPositions | Instrument


class SnapshotMapper(Mapper[str]):
    def __init__(self) -> None:
        pass

    def to_stored_event(self, domain_event: Any) -> StoredEvent:
        stream, state = domain_event.originator_id, domain_event.state
        if isinstance(state, MemberPositions):
            packed = msgspec.msgpack.encode((state.member, state.holdings.packed))
        else:
            packed = msgspec.msgpack.encode([mapper.encode(one) for one in state.as_events()])
        return StoredEvent(stream, domain_event.originator_version, "", packed)

    def to_domain_event(self, stored_event: StoredEvent) -> Snapshot:
        stream, packed = str(stored_event.originator_id), stored_event.state
        state: MemberPositions | Instrument
        try:
            if stream.startswith(MemberPositions.__name__):
                member, accounts = _positions.decode(packed)
                state = MemberPositions(member, Accounts(accounts))
            else:
                folded = (mapper.decode(*one) for one in _events.decode(packed))
                state = reduce(Instrument.evolve, folded, Instrument.unlisted(CALENDAR))
        except (msgspec.DecodeError, UnicodeDecodeError):
            raise LedgerError("the ledger has a damaged snapshot. Run `exdate replay`") from None
        return Snapshot(stream, stored_event.originator_version, state)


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
        self._view.connection.execute(_DELETE, {"streams": [row["stream"] for row in rows]})
        self._view.connection.execute(snapshots.insert(), rows)

    def expect(self, streams: Collection[str]) -> dict[str, int]:
        """Fetch several at once. Gives each one's sequence, or 0."""
        self._expected, found = {stream: [] for stream in streams}, dict.fromkeys(streams, 0)
        for chunk in chunks(streams, _STREAMS_A_QUERY):
            for stream, sequence, state in self._view.rows(_SOME, streams=chunk):
                self._expected[stream] = [StoredEvent(stream, sequence, "", state)]
                found[stream] = sequence
        return found

    def select_events(self, originator_id: UUID | str, **cut: Any) -> list[StoredEvent]:
        if originator_id not in self._expected:
            self.expect([str(originator_id)])
        return self._expected.pop(str(originator_id))


def each(connection: Connection) -> Iterator[StoredEvent]:
    with connection.execute(_ALL.execution_options(yield_per=16)) as rows:
        yield from (StoredEvent(stream, sequence, "", state) for stream, sequence, state in rows)
