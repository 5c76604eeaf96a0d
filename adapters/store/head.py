"""The end of the log."""

import sys
from typing import NamedTuple

from sqlalchemy import Connection, LargeBinary, bindparam, cast, func, select

from adapters.store.schema import events
from domain.errors import LedgerError
from projections.history import last_sequence

HASH_STARTS = len(b'{"hash":"')
HASH_ENDS = HASH_STARTS + 64
GENESIS = "0" * 64

STATE = cast(events.c.state, LargeBinary)
"""Bytes, even if an edit in SQLite has turned them into text."""
_LAST = (
    select(events.c.id, func.substr(STATE, 1, HASH_ENDS, type_=LargeBinary))
    .where(events.c.id <= bindparam("until"))
    .order_by(events.c.id.desc())
    .limit(1)
)


class Head(NamedTuple):
    sequence: int
    hash: str


def hash_in(state: bytes) -> str:
    return state[HASH_STARTS:HASH_ENDS].decode(errors="replace")


def head(connection: Connection, until: int = sys.maxsize) -> Head:
    row = connection.execute(_LAST, {"until": until}).first()
    return Head(row[0], hash_in(row[1])) if row else Head(0, GENESIS)


def checked_head(connection: Connection) -> Head:
    """The head, if the projections have come as far as the log and no further."""
    found, projected = head(connection), last_sequence(connection)
    if found.sequence != projected:
        raise LedgerError(
            f"the ledger is damaged: its log ends at event {found.sequence}, and its projections "
            f"at event {projected}. Run `exdate verify`"
        )
    return found
