"""The hash chain. Each stored event holds the hash of the one before it.

A stored state is `{"hash":"H",REST`, where H is the SHA-256 of the aggregate's id, the topic and
REST, joined by line feeds. A long REST is stored as a Zstandard frame, and hashed as it was before.
"""

from datetime import datetime
from functools import lru_cache
from hashlib import sha256
from typing import Any, NamedTuple
from uuid import NAMESPACE_URL, UUID, uuid5

import msgspec
import zstandard
from eventsourcing.persistence import Mapper, StoredEvent

from adapters.store import mapper
from adapters.store.head import GENESIS, HASH_ENDS, HASH_STARTS, hash_in
from domain.errors import LedgerError
from domain.events import Event, Recorded

_REST_STARTS = HASH_ENDS + len(b'",')
_LONGEST_PLAIN = 4096
_DOES_NOT_FOLLOW = "does not follow from the event before it"


class _Envelope(msgspec.Struct):
    previous: str
    sequence: int
    command: int
    recorded_at: datetime
    user: str
    event: msgspec.Raw


class BrokenChainError(LedgerError):
    def __init__(self, sequence: int, fault: str) -> None:
        self.sequence, self.finding = sequence, f"event {sequence} {fault}"
        super().__init__(f"the ledger is damaged: {self.finding}. Restore it from a backup")


_envelopes = msgspec.json.Decoder(_Envelope)


class Link(NamedTuple):
    """An event's hash, with all that it was made from."""

    sequence: int
    command: int
    recorded_at: datetime
    user: str
    aggregate: str
    topic: str
    data: bytes
    previous: str
    hash: str

    def checked(self, previous: str) -> "Link":
        """For one that was not read from the ledger."""
        if self.hash != _hash(
            self.aggregate, self.topic, _rest(self.previous, self[:4], self.data)
        ):
            raise BrokenChainError(self.sequence, f"({self.topic}) does not match its hash")
        if self.previous != previous:
            raise BrokenChainError(self.sequence, _DOES_NOT_FOLLOW)
        return self

    def recorded(self) -> Recorded[Event]:
        try:
            return Recorded(*self[:4], mapper.decode(self.topic, self.data))
        except msgspec.DecodeError as error:
            raise BrokenChainError(
                self.sequence, f"({self.topic}) cannot be read: {error}"
            ) from None


class ChainMapper(Mapper[str]):
    """Seals each event to the one before it, and checks each that it reads against its hash."""

    def __init__(self, head: str = GENESIS) -> None:
        self.head = head

    def to_stored_event(self, domain_event: Any) -> StoredEvent:
        stored = seal(domain_event, self.head)
        self.head = hash_in(stored.state)
        return stored

    def to_domain_event(self, stored_event: StoredEvent) -> Recorded[Event]:
        return unseal(stored_event)


def seal(recorded: Recorded[Event], previous: str) -> StoredEvent:
    topic, state = mapper.encode(recorded.event)
    aggregate = uuid5(NAMESPACE_URL, f"exdate:{recorded.event.aggregate}")
    rest = _rest(previous, recorded[:4], state)
    digest = _hash(aggregate, topic, rest).encode()
    if len(rest) > _LONGEST_PLAIN:
        rest = zstandard.compress(rest, level=1)
    return StoredEvent(aggregate, recorded.sequence, topic, b'{"hash":"%s",%s' % (digest, rest))


def unseal(stored: StoredEvent, previous: str | None = None) -> Recorded[Event]:
    if previous is None and not stored.state.startswith(zstandard.FRAME_HEADER, _REST_STARTS):
        return _remembered(stored)
    return opened(stored, previous).recorded()


@lru_cache(maxsize=512)
def _remembered(stored: StoredEvent) -> Recorded[Event]:
    """A command reads an action's few short events many times. The key is all that is stored."""
    return opened(stored).recorded()


def opened(stored: StoredEvent, previous: str | None = None) -> Link:
    """Raises BrokenChainError if the event was changed, or does not follow the `previous` hash."""
    state, sequence = stored.state, getattr(stored, "id", stored.originator_version)
    rest = state[_REST_STARTS:]
    try:
        if rest.startswith(zstandard.FRAME_HEADER):
            rest = zstandard.ZstdDecompressor().decompressobj().decompress(rest)
        is_sound = hash_in(state) == _hash(stored.originator_id, stored.topic, rest)
    except zstandard.ZstdError:
        is_sound = False
    if not is_sound or state[:HASH_STARTS] + state[HASH_ENDS:_REST_STARTS] != b'{"hash":"",':
        raise BrokenChainError(sequence, f"({stored.topic}) does not match its hash")
    try:
        found = _envelopes.decode(b"{" + rest)
    except msgspec.DecodeError as error:
        raise BrokenChainError(sequence, f"({stored.topic}) cannot be read: {error}") from None
    if not found.sequence == sequence == stored.originator_version:
        raise BrokenChainError(sequence, f"was recorded as event {found.sequence}")
    if previous not in (None, found.previous):
        raise BrokenChainError(sequence, _DOES_NOT_FOLLOW)
    about = sequence, found.command, found.recorded_at, found.user, str(stored.originator_id)
    return Link(*about, stored.topic, bytes(found.event), found.previous, hash_in(state))


def _rest(previous: str, heading: tuple[int, int, datetime, str], data: bytes) -> bytes:
    return msgspec.json.encode(_Envelope(previous, *heading, msgspec.Raw(data)))[1:]


def _hash(aggregate: UUID | str, topic: str, rest: bytes) -> str:
    digest = sha256(f"{aggregate}\n{topic}\n".encode())
    digest.update(rest)
    return digest.hexdigest()
