"""The end of the log."""

import re
import sys
from typing import NamedTuple

from sqlalchemy import Connection, LargeBinary, bindparam, cast, func, select

from adapters.store.schema import events
from domain.errors import InputError, LedgerError
from projections import prepared
from projections.history import last_sequence

HASH_STARTS = len(b'{"hash":"')
HASH_ENDS = HASH_STARTS + 64
GENESIS = "0" * 64

STATE = cast(events.c.state, LargeBinary)
"""Bytes, even if an edit in SQLite has turned them into text."""
_PREFIX = func.substr(STATE, 1, HASH_ENDS, type_=LargeBinary)
_LAST = (
    select(events.c.id, _PREFIX)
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
    found = prepared.rows(connection, _LAST, until=until)
    return Head(found[0][0], hash_in(found[0][1])) if found else Head(0, GENESIS)


def find_head(connection: Connection, wanted: str) -> Head | None:
    """The event with this hash. The search goes backwards, so that a recent one is found soon."""
    query = _LAST.where(_PREFIX.in_([b'{"hash":"' + wanted.encode()]))
    found = connection.scalar(query, {"until": sys.maxsize})
    return Head(found or 0, wanted) if found or wanted == GENESIS else None


def parse_hash(text: str) -> str:
    if not re.fullmatch(r"[0-9a-f]{64}", typed := text.strip().lower()):
        raise InputError("a head hash has 64 hexadecimal digits, as `exdate status` gives it")
    return typed


def checked_head(connection: Connection) -> Head:
    """The head, if the projections have come as far as the log and no further."""
    found, projected = head(connection), last_sequence(connection)
    if found.sequence != projected:
        raise LedgerError(
            f"the ledger is damaged: its log ends at event {found.sequence}, and its projections "
            f"at event {projected}. Run `exdate verify`"
        )
    return found
