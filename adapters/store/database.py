"""Transactions on a ledger, whichever database holds it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError

from adapters.store import schema
from adapters.store.backend import Backend
from domain.errors import InputError, LedgerError

DEFAULT_LOCK_SECONDS = 60.0
_LONGEST_LOCK_SECONDS = 2_000_000.0
"""23 days. Both databases hold the wait as milliseconds, in 31 bits."""


class Database:
    def __init__(self, location: str) -> None:
        self._lock_seconds = _lock_seconds()
        self.backend = _backend(location, self._lock_seconds)
        self.name = self.backend.name

    def close(self) -> None:
        self.backend.engine.dispose()

    def exists(self) -> bool:
        return bool(self._format())

    @contextmanager
    def read(self, *, upgrade: bool = True) -> Iterator[Connection]:
        if not self.backend.may_exist():
            raise self._missing()
        with self._transaction(write=False) as connection:
            if not (version := schema.format_of(connection, self.name)):
                raise self._missing()
            if version == schema.FORMAT or not upgrade:
                yield connection
                return
        self._upgrade()
        with self._transaction(write=False) as connection:
            yield connection

    @contextmanager
    def write(self, *, create: bool = False) -> Iterator[Connection]:
        """Commits unless the block raises."""
        version = self._format()
        if not (version or create):
            raise self._missing()
        if 0 < version < schema.FORMAT:
            self._upgrade()
        with self._transaction(write=True) as connection:
            if not schema.format_of(connection, self.name):
                self.backend.check_new(connection)
                schema.create(connection)
            yield connection
            self.backend.update_statistics(connection)
            connection.commit()

    def bring_up_to_date(self) -> None:
        with self.read():
            pass

    def wait_for_writers(self) -> None:
        with self._transaction(write=True):
            pass

    def _format(self) -> int:
        if not self.backend.may_exist():
            return 0
        with self._transaction(write=False) as connection:
            return schema.format_of(connection, self.name)

    def _upgrade(self) -> None:
        """In one transaction, so that a kill leaves the ledger as it was."""
        from adapters.store.chain import BrokenChainError
        from adapters.store.rebuilding import upgrade

        try:
            with self._transaction(write=True) as connection:
                if schema.format_of(connection, self.name) < schema.FORMAT:
                    upgrade(self.backend, connection)
                    self.backend.update_statistics(connection)
                    connection.commit()
        except BrokenChainError:
            raise
        except LedgerError as error:
            raise LedgerError(
                f"{self.name} is from an earlier release, and is upgraded by the first command of "
                f"someone who may write to it. That failed, and it is unchanged: {error}"
            ) from None

    @contextmanager
    def _transaction(self, *, write: bool) -> Iterator[Connection]:
        try:
            with self.backend.engine.connect() as connection:
                self.backend.begin(connection, write=write)
                yield connection
        except DBAPIError as error:
            raise self._failure(error.orig or error) from None
        except self.backend.errors as error:
            raise self._failure(error) from None

    def _failure(self, error: BaseException) -> LedgerError:
        if not self.backend.is_lock_timeout(error):
            return LedgerError(self.backend.explain(error))
        return LedgerError(
            f"another command has held the lock on {self.name} for {self._lock_seconds:g} "
            "seconds. Nothing was written. Try again, or raise EXDATE_LOCK_TIMEOUT"
        )

    def _missing(self) -> LedgerError:
        return LedgerError(
            f"there is no ledger at {self.name}. Name one with --db or EXDATE_DB, or begin one "
            "with `exdate load` or `exdate notice add`"
        )


def _backend(location: str, lock_seconds: float) -> Backend:
    scheme, is_url, path = location.partition("://")
    if is_url and scheme.partition("+")[0] in ("postgresql", "postgres"):
        from adapters.store.postgres import Postgres

        return Postgres(location, lock_seconds)
    if is_url and scheme != "sqlite":
        raise InputError(f"a ledger is a file or a postgresql:// URL, not a {scheme}:// URL")
    from adapters.store.sqlite import Sqlite

    return Sqlite(path.removeprefix("/") if is_url else location, lock_seconds)


def _lock_seconds() -> float:
    given = os.environ.get("EXDATE_LOCK_TIMEOUT", "")
    if given and not given.replace(".", "", 1).isdecimal():
        raise InputError(f"EXDATE_LOCK_TIMEOUT must be a number of seconds, not {given!r}")
    return min(float(given or DEFAULT_LOCK_SECONDS), _LONGEST_LOCK_SECONDS)
