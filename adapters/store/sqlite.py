"""A ledger in one SQLite file, with a write-ahead log that is synced at every commit."""

import sqlite3
import time
from itertools import chain
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Table, create_engine
from sqlalchemy.pool import QueuePool

from domain.errors import InputError, LedgerError
from projections.tables import series

_ROWS_A_STATEMENT = 250
_CACHE_KIB = 65_536
_CACHE_KIB_FOR_SERIES = 458_752
"""Their ids are hashes, so a large file changes every page of their table again and again."""
_PAGE_BYTES = 16_384


class Sqlite:
    errors: type[Exception] = sqlite3.Error

    def __init__(self, path: str, lock_seconds: float) -> None:
        if path in ("", ":memory:"):
            raise InputError("a ledger needs a file: name one with --db or EXDATE_DB")
        self.name, self._path, self._lock_seconds = path, Path(path).absolute(), lock_seconds
        self.engine = create_engine(
            "sqlite://", creator=self._connect, poolclass=QueuePool, max_overflow=-1
        )

    def _connect(self) -> sqlite3.Connection:
        connection = sqlite3.connect(
            self._path, timeout=self._lock_seconds, isolation_level=None, check_same_thread=False
        )
        try:
            connection.execute("PRAGMA synchronous = FULL")
            connection.execute("PRAGMA secure_delete = OFF")  # Only derived rows are ever deleted.
        except sqlite3.Error:
            connection.close()
            raise
        return connection

    def may_exist(self) -> bool:
        return self._path.exists()

    def check_new(self, connection: Connection) -> None:
        """SQLite holds any text."""

    def begin(self, connection: Connection, *, write: bool) -> None:
        if self._path.stat().st_size % _PAGE_BYTES:
            self._refuse_part_of_a_page(connection)
        _driver(connection).execute(f"PRAGMA cache_size = -{_CACHE_KIB}")
        if write:
            self._switch_to_wal(connection)
        connection.exec_driver_sql("BEGIN IMMEDIATE" if write else "BEGIN")

    def _refuse_part_of_a_page(self, connection: Connection) -> None:
        """SQLite would read the rest of a cut page as zeros, and a file of one byte as empty.

        A write-ahead log with content makes up for the page that a checkpoint left unfinished.
        """
        pages = connection.exec_driver_sql("PRAGMA page_count").scalar_one()
        page_bytes = connection.exec_driver_sql("PRAGMA page_size").scalar_one()
        log, size = Path(f"{self._path.resolve()}-wal"), self._path.stat().st_size
        if not pages and size == 1:
            raise LedgerError(f"{self.name} is not an Exdate ledger")
        if pages and size % page_bytes and not (log.exists() and log.stat().st_size):
            raise LedgerError(f"{self.name} is damaged: it is cut short. Restore it from a backup")

    def _switch_to_wal(self, connection: Connection) -> None:
        """SQLite does not wait for the lock that this takes, when two writers begin a ledger."""
        deadline = time.monotonic() + self._lock_seconds
        _driver(connection).execute(f"PRAGMA page_size = {_PAGE_BYTES}")
        while True:
            try:
                _driver(connection).execute("PRAGMA journal_mode = WAL").fetchall()
                return
            except sqlite3.OperationalError as error:
                if _code(error) != "SQLITE_BUSY" or time.monotonic() > deadline:
                    raise
                time.sleep(0.02)

    def insert(self, connection: Connection, table: Table, rows: list[tuple[Any, ...]]) -> None:
        """Many rows to a statement go in twice as fast as one.

        OR FAIL spares SQLite a journal for each statement. A failure undoes the whole command.
        """
        row_marks = f"({','.join('?' * len(table.c))})"
        statement = f"INSERT OR FAIL INTO {table.name} VALUES "
        whole = len(rows) - len(rows) % _ROWS_A_STATEMENT
        if whole and table is series:
            _driver(connection).execute(f"PRAGMA cache_size = -{_CACHE_KIB_FOR_SERIES}")
        if whole:
            groups = [
                tuple(chain.from_iterable(rows[start : start + _ROWS_A_STATEMENT]))
                for start in range(0, whole, _ROWS_A_STATEMENT)
            ]
            marks = ",".join([row_marks] * _ROWS_A_STATEMENT)
            _driver(connection).executemany(statement + marks, groups)
        if rows[whole:]:
            _driver(connection).executemany(statement + row_marks, rows[whole:])

    def update_statistics(self, connection: Connection) -> None:
        """SQLite picks the right indexes without any."""

    def damage(self, connection: Connection) -> str | None:
        verdict = connection.exec_driver_sql("PRAGMA integrity_check(1)").scalar()
        return None if verdict == "ok" else str(verdict)

    def is_lock_timeout(self, error: BaseException) -> bool:
        return _code(error) in ("SQLITE_BUSY", "SQLITE_LOCKED")

    def explain(self, error: BaseException) -> str:
        code = _code(error)
        if code == "SQLITE_NOTADB":
            return f"{self.name} is not an Exdate ledger, or its first bytes are damaged"
        if code == "SQLITE_CORRUPT":
            return f"{self.name} is damaged ({error}). Restore it from a backup"
        if code in ("SQLITE_FULL", "SQLITE_IOERR"):
            return (
                f"{self.name} could not be written or read ({error}). Nothing was changed. "
                "See that the disk has space, and try again"
            )
        if code in ("SQLITE_CANTOPEN", "SQLITE_READONLY", "SQLITE_PERM"):
            return (
                f"{self.name} could not be opened ({error}). It must be a file, in a folder that "
                "exists and that you may write to"
            )
        return f"{self.name} is damaged ({error}). Run `exdate verify`"


def _driver(connection: Connection) -> Any:
    return connection.connection.driver_connection


def _code(error: BaseException | None) -> str:
    """The primary result code: SQLITE_IOERR for SQLITE_IOERR_WRITE."""
    return "_".join(getattr(error, "sqlite_errorname", "").split("_")[:2])
