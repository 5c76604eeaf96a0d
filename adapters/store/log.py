"""The log of events, as the eventsourcing library's recorder, in the caller's transaction."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NoReturn
from uuid import UUID

from eventsourcing.application import LocalNotificationLog
from eventsourcing.persistence import ApplicationRecorder, Notification, StoredEvent
from sqlalchemy import Connection, bindparam, cast, select

from adapters.store.chain import BrokenChainError, Link, opened, unseal
from adapters.store.head import GENESIS, STATE, head
from adapters.store.schema import events
from adapters.store.writer import Writer
from domain.events import Recorded
from projections import history, prepared
from projections.view import View, chunks

_EVENTS_A_QUERY = 500
_EVENTS_A_SECTION = 32
_ALL = select(
    cast(events.c.originator_id, events.c.originator_id.type),
    events.c.originator_version,
    events.c.topic,
    STATE,
    events.c.id,
).order_by(events.c.id)
_SOME = _ALL.where(events.c.id.in_(bindparam("ids", expanding=True)))
_EARLY = select(events.c.id).where(events.c.id < 1).limit(1)
_SECTION = _ALL.where(events.c.id.between(bindparam("start"), bindparam("stop"))).limit(
    bindparam("most")
)


class LogRecorder(ApplicationRecorder):
    """An aggregate's events are found through the history, which can be rebuilt.

    So aggregates can be drawn anew, as format 2 did, and no stored event has to change.
    """

    def __init__(self, view: View, writer: Writer | None = None) -> None:
        self._view, self._writer = view, writer
        self._expected: dict[str, list[Notification]] = {}

    def insert_events(self, stored_events: Sequence[StoredEvent], **options: Any) -> list[int]:
        assert self._writer, "these books are only for reading"
        is_native = self._view.connection.dialect.name == "postgresql"
        for one in stored_events:
            aggregate, sequence = UUID(str(one.originator_id)), one.originator_version
            row = sequence, aggregate if is_native else aggregate.bytes, sequence, one.topic
            self._writer.add(events, [(*row, one.state)], len(one.state))
        return [one.originator_version for one in stored_events]

    def expect(self, after: Mapping[str, int]) -> None:
        """Fetch several aggregates' events at once, each after the sequence given."""
        streams = history.in_streams(self._view, after)
        wanted = (sequence for own in streams.values() for sequence in own)
        found = {one.id: one for one in _fetch(self._view.connection, wanted)}
        self._expected = {name: [found[at] for at in sorted(own)] for name, own in streams.items()}

    def select_events(
        self, originator_id: UUID | str, *, gt: int | None = None, **cut: Any
    ) -> list[Notification]:
        """Up to the view's sequence."""
        if originator_id not in self._expected:
            self.expect({str(originator_id): gt or 0})
        return self._expected.pop(str(originator_id))

    def select_notifications(
        self, start: int | None, limit: int, stop: int | None = None, *topics: Any, **more: Any
    ) -> list[Notification]:
        view = self._view
        rows = view.rows(_SECTION, start=start or 1, stop=stop or view.sequence, most=limit)
        return list(map(_notification, rows))

    def max_notification_id(self) -> int:
        return head(self._view.connection).sequence

    def subscribe(self, gt: int | None = None, topics: Sequence[str] = ()) -> NoReturn:
        raise NotImplementedError("projections follow the log in the writer's own transaction")


def read(connection: Connection, sequences: Iterable[int]) -> Iterator[Recorded[Any]]:
    """These events, in order. Each is checked against its hash."""
    return map(unseal, _fetch(connection, sequences))


def walk(
    view: View, after: int = 0, previous: str = GENESIS
) -> Iterator[tuple[Notification, Link]]:
    """The notification log up to the view, checking that each event follows from the last."""
    if not after and (early := view.connection.scalar(_EARLY)) is not None:
        unseal(next(_fetch(view.connection, [early])))
    notifications = LocalNotificationLog(LogRecorder(view), _EVENTS_A_SECTION)
    while section := notifications.select(after + 1, _EVENTS_A_SECTION):
        for stored in section:
            if stored.id > (after := after + 1):
                raise BrokenChainError(after, "is missing")
            yield stored, (link := opened(stored, previous))
            previous = link.hash


def _fetch(connection: Connection, sequences: Iterable[int]) -> Iterator[Notification]:
    for ids in chunks(sorted(set(sequences)), _EVENTS_A_QUERY):
        rows = {row[-1]: row for row in prepared.rows(connection, _SOME, ids=ids)}
        for sequence in ids:
            if sequence not in rows:
                raise BrokenChainError(sequence, "is missing")
            yield _notification(rows.pop(sequence))


def _notification(row: Any) -> Notification:
    originator, *rest = row
    try:
        return Notification(
            originator if isinstance(originator, UUID) else UUID(bytes=originator), *rest
        )
    except ValueError:
        raise BrokenChainError(row[-1], "has a damaged aggregate id") from None
