"""A ledger in a PostgreSQL database, for teams on several machines."""

from typing import Any
from urllib.parse import quote

from sqlalchemy import Connection, Table, create_engine, func, make_url, select
from sqlalchemy.exc import ArgumentError

from adapters.store.schema import events
from domain.errors import InputError, LedgerError

_CONNECT_SECONDS = 10
_LOCK_NOT_AVAILABLE = "55P03"
_LOCK_CLASS = 0x45584454  # "EXDT"


class Postgres:
    def __init__(self, location: str, lock_seconds: float) -> None:
        try:
            import psycopg
        except ImportError:
            raise LedgerError(
                'PostgreSQL needs the postgres extra: pip install ".[postgres]"'
            ) from None
        try:
            url = make_url(location)
        except (ArgumentError, ValueError):
            raise InputError(
                "the ledger's URL is not like postgresql://user@host:5432/name"
            ) from None
        given = (url.password, *url.normalized_query.get("password", ()))
        self._secrets = {form for secret in given if secret for form in (secret, quote(secret))}
        self.name = url.difference_update_query(["password"]).render_as_string(hide_password=True)
        self.errors: type[Exception] = psycopg.Error
        self._lock_seconds = lock_seconds
        self.engine = create_engine(
            url.set(drivername="postgresql+psycopg"),
            pool_pre_ping=True,
            max_overflow=-1,
            connect_args={"connect_timeout": url.query.get("connect_timeout", _CONNECT_SECONDS)},
        )

    def may_exist(self) -> bool:
        return True

    def begin(self, connection: Connection, *, write: bool) -> None:
        """A writer must see what was committed while it waited for the lock."""
        mode = "READ COMMITTED" if write else "REPEATABLE READ READ ONLY"
        connection.exec_driver_sql(f"SET TRANSACTION ISOLATION LEVEL {mode}")
        connection.exec_driver_sql(
            f"SET LOCAL lock_timeout = {max(1, round(self._lock_seconds * 1000))}; "
            "SET LOCAL DateStyle = 'ISO'"
        )
        if write:
            schema = func.hashtext(func.current_schema())
            connection.execute(select(func.pg_advisory_xact_lock(_LOCK_CLASS, schema)))

    def insert(self, connection: Connection, table: Table, rows: list[tuple[Any, ...]]) -> None:
        driver: Any = connection.connection.driver_connection
        with driver.cursor() as cursor, cursor.copy(f"COPY {table.name} FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)

    def number_events_from(self, connection: Connection, sequence: int) -> None:
        counter = func.pg_get_serial_sequence(events.name, events.c.id.name)
        connection.execute(select(func.setval(counter, sequence, False)))

    def damage(self, connection: Connection) -> str | None:
        """The server's own pages are its operator's to check."""
        return None

    def explain(self, error: BaseException) -> str:
        if getattr(error, "sqlstate", None) == _LOCK_NOT_AVAILABLE:
            return (
                f"another command has held the lock on {self.name} for {self._lock_seconds:g} "
                "seconds. Nothing was written. Try again, or raise EXDATE_LOCK_TIMEOUT"
            )
        cause = " ".join(str(error).split())
        for secret in self._secrets:
            cause = cause.replace(secret, "***")
        return f"{self.name}: {cause}. A command is recorded whole or not at all: run it again"
