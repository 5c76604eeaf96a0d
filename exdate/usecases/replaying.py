"""Rebuilding projections from the log, in place or in a copy."""

from contextlib import closing

from adapters.store import log, schema
from adapters.store.database import Database
from adapters.store.head import head
from adapters.store.writer import Writer
from domain.errors import InputError, LedgerError
from exdate.usecases.results import Replayed
from exdate.usecases.session import KnownAt, Session, collector_paused
from projections import history


def replay(session: Session, into: str | None = None, known_at: KnownAt | None = None) -> Replayed:
    if into is None and known_at is not None:
        raise InputError("--known-at needs --into NEW: a ledger is never cut back in place")
    with collector_paused():
        return _rebuild(session) if into is None else _copy(session, into, known_at)


def _rebuild(session: Session) -> Replayed:
    """In one transaction, so that readers get the old projections until the new ones are whole."""
    with session.database.write() as connection:
        if schema.events.name in schema.missing_tables(connection):
            raise LedgerError("the ledger is damaged: its log is gone. Restore it from a backup")
        last = head(connection)
        schema.create_projections(connection)
        if history.last_sequence(connection) > last.sequence:
            raise LedgerError(
                f"the ledger is damaged: its log ends at event {last.sequence}, before its "
                "projections do. Restore it from a backup, or copy what is left with replay --into"
            )
        schema.empty_projections(connection)
        writer = Writer(session.database.backend, connection)
        for _, recorded in log.walk(connection, last.sequence):
            writer.project(recorded)
            session.progress("Replaying", recorded.sequence, last.sequence)
        writer.flush()
    return Replayed(*last)


def _copy(session: Session, into: str, known_at: KnownAt | None) -> Replayed:
    until = None
    if known_at is not None:
        with session.reading(known_at=known_at) as view:
            until = view.sequence
    with session.database.read() as source, closing(Database(into)) as target:
        if target.exists():
            raise InputError(f"there is a ledger at {target.name} already: name a new one")
        until = head(source).sequence if until is None else until
        with target.write(create=True) as connection:
            writer = Writer(target.backend, connection)
            for stored, recorded in log.walk(source, until):
                writer.store(stored)
                writer.project(recorded)
                session.progress("Copying", recorded.sequence, until)
            writer.flush()
            return Replayed(*head(connection))
